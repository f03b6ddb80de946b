package match

import (
	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// A cutter cuts the lines of a base into pieces, and makes a link for each
// piece that is the first along its course.
type cutter struct {
	*Base
	vertices []orb.Point
	// walks has the vertex at each position of each line.
	walks  flat.Lists
	isNode []bool
	// joined unites the vertices of one node, where a dead end only comes near.
	joined flat.Sets
	// darts finds a dart by its first two vertices, after which it cannot fork.
	darts map[[2]int32]int32
	chain []int32
}

func newCutter(b *Base, points []orb.Point, start []int32, landings []landing) *cutter {
	given := len(points)
	for _, l := range landings {
		points = append(points, l.end, l.vertex)
	}
	vertices, numbers := plane.Distinct(points)
	c := &cutter{
		Base: b, vertices: vertices, walks: flat.Lists{Start: start, Items: numbers},
		isNode: make([]bool, len(vertices)), joined: flat.Count(len(vertices)), darts: map[[2]int32]int32{},
	}
	for i := given; i < len(numbers); i += 2 {
		c.isNode[numbers[i]], c.isNode[numbers[i+1]] = true, true
		c.joined.Unite(numbers[i], numbers[i+1])
	}
	c.findNodes()
	return c
}

// findNodes marks the vertices where a line ends or turns back, or ways fork.
func (c *cutter) findNodes() {
	neighbours := flat.Filled(len(c.vertices), [2]int32{none, none})
	meet := func(v, neighbour int32) {
		switch known := &neighbours[v]; {
		case known[0] == none || known[0] == neighbour:
			known[0] = neighbour
		case known[1] == none || known[1] == neighbour:
			known[1] = neighbour
		default:
			c.isNode[v] = true
		}
	}
	for line := range int32(c.walks.Len()) {
		walk := c.walks.At(line)
		if len(walk) == 0 {
			continue
		}
		before, here := int32(none), walk[0]
		for _, next := range walk {
			if next != here {
				meet(here, next)
				meet(next, here)
				c.isNode[here] = c.isNode[here] || before == none || before == next
				before, here = here, next
			}
		}
		c.isNode[here] = c.isNode[here] || before != none
	}
}

// cut adds the pieces of a line. Repeated positions stay in them.
func (c *cutter) cut(line Piece, walk []int32) {
	coords, stride := line.Line.Coords, line.Line.Layout.Stride()
	pieces, first := len(c.Pieces), 0
	c.chain = c.chain[:0]
	for i, v := range walk {
		if i+1 < len(walk) && walk[i+1] == v {
			continue
		}
		if c.chain = append(c.chain, v); len(c.chain) > 1 && c.isNode[v] {
			line.Line.Coords, line.dart = coords[first*stride:(i+1)*stride:(i+1)*stride], c.dartOfChain()
			c.Pieces = append(c.Pieces, line)
			c.chain, first = append(c.chain[:0], v), i
		}
	}
	if len(c.Pieces) == pieces {
		line.dart = none
		c.Pieces = append(c.Pieces, line)
	}
}

// dartOfChain returns the dart along the chain, and adds its link if it is new.
func (c *cutter) dartOfChain() int32 {
	chain, last := c.chain, len(c.chain)-1
	if dart, ok := c.darts[[2]int32{chain[0], chain[1]}]; ok {
		return dart
	}
	dart, along := int32(len(c.node)), 0.0
	c.darts[[2]int32{chain[0], chain[1]}], c.darts[[2]int32{chain[last], chain[last-1]}] = dart, dart+1
	c.node = append(c.node, c.joined.Find(chain[0]), c.joined.Find(chain[last]))
	for i, v := range chain {
		along += c.Metric.Distance(c.vertices[chain[max(i-1, 0)]], c.vertices[v])
		c.points, c.link, c.along = append(c.points, c.vertices[v]), append(c.link, dart/2), append(c.along, along)
	}
	c.start = append(c.start, int32(len(c.points)))
	return dart
}

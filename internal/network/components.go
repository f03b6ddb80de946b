package network

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// A component is a largest connected part of a graph.
type component struct {
	edges  []int32
	length float64
	// west is its least node, which does not depend on the order of the features.
	west orb.Point
}

// components returns them all, the longest first. The others are islands.
func (g *Graph) components() (all []component) {
	sets := flat.NewSets[int32](len(g.darts))
	order := g.ordered()
	for _, e := range order {
		sets.Unite(g.node[2*e], g.node[2*e+1])
	}
	index := flat.Filled[int32](len(g.darts), none)
	for _, e := range order {
		root := sets.Find(g.node[2*e])
		if index[root] == none {
			index[root], all = int32(len(all)), append(all, component{west: g.from(2*e, 0)})
		}
		c := &all[index[root]]
		c.edges, c.length = append(c.edges, e), c.length+g.edges[e].Length
		for _, p := range [...]orb.Point{g.from(2*e, 0), g.from(2*e+1, 0)} {
			if plane.Compare(p, c.west) < 0 {
				c.west = p
			}
		}
	}
	for i := range all {
		all[i].length = rounded(all[i].length)
	}
	slices.SortFunc(all, func(a, b component) int {
		return cmp.Or(cmp.Compare(b.length, a.length), plane.Compare(a.west, b.west))
	})
	return all
}

// islands returns the components that are shorter than a length, but never the longest.
func (g *Graph) islands(shorterThan float64) []component {
	if shorterThan == 0 {
		return nil
	}
	all := g.components()
	return slices.DeleteFunc(all[min(1, len(all)):], func(c component) bool { return c.length >= shorterThan })
}

// Islands returns the changes that DropIslands would make.
func (g *Graph) Islands(shorterThan float64) (changes []Change) {
	for _, c := range g.islands(shorterThan) {
		changes = append(changes, g.dropping(c))
	}
	return changes
}

// DropIslands removes those that are shorter than a length.
func (g *Graph) DropIslands(shorterThan float64) (changes []Change) {
	for _, c := range g.islands(shorterThan) {
		changes = append(changes, g.dropping(c))
		for _, e := range c.edges {
			g.remove(e)
		}
	}
	return changes
}

func (g *Graph) dropping(c component) Change {
	change := Change{Kind: Dropped, Features: g.features(c.edges...), Size: c.length, At: g.unwrap(c.west)}
	change.Line = geo.Geometry{Type: geo.MultiLineString, Parts: make([]geo.Geometry, len(c.edges))}
	for i, e := range c.edges {
		change.Line.Parts[i].Type = geo.LineString
		extendLine(&change.Line.Parts[i], &g.edges[e].Line, false)
	}
	return change
}

// PseudoNodes returns, as changes that dissolving would make, the nodes at which
// just two edges of one group meet.
func (g *Graph) PseudoNodes() (found []Change) {
	for v, darts := range g.darts {
		if g.isPseudoNode(int32(v)) {
			a, b := darts[0]/2, darts[1]/2
			found = append(found, Change{Features: g.features(a, b), Size: rounded(g.edges[a].Length + g.edges[b].Length), At: g.unwrap(g.at(int32(v)))})
		}
	}
	return found
}

func (g *Graph) isPseudoNode(v int32) bool {
	darts := g.darts[v]
	return len(darts) == 2 && darts[0]/2 != darts[1]/2 && g.edges[darts[0]/2].Group == g.edges[darts[1]/2].Group
}

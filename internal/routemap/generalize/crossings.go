package generalize

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/paper"
)

// nodeSlack is how near a node, in gaps, a link is not cut.
const nodeSlack = 0.05

// addCrossings puts a node wherever links have come to cross, which makes the graph plane again.
func (g *graph) addCrossings() {
	type segment struct {
		*link
		index int
		along float64
	}
	var segments []segment
	for _, l := range g.links {
		along := 0.0
		for i := 1; i < len(l.path); i++ {
			segments = append(segments, segment{l, i, along})
			along += plane.Distance(l.path[i-1], l.path[i])
		}
	}
	box := func(i int32) orb.Bound { return paper.Box(0, segments[i].path[segments[i].index-1:][:2]...) }
	index := plane.NewIndex(len(segments), box)
	type crossing struct {
		links [2]*link
		along [2]float64
		order [2]int32
	}
	var crossings []crossing
	for i, s := range segments {
		a, b := s.path[s.index-1], s.path[s.index]
		index.Search(box(int32(i)), func(j int32) bool {
			t := segments[j]
			if c, d := t.path[t.index-1], t.path[t.index]; int(j) > i && plane.Cross(point(a), point(b), point(c), point(d)) {
				if u, v := paper.Meet(a, plane.Heading(a, b), c, plane.Heading(c, d)); u >= 0 && v >= 0 {
					crossings = append(crossings, crossing{[2]*link{s.link, t.link}, [2]float64{s.along + u, t.along + v}, [2]int32{int32(i), j}})
				}
			}
			return true
		})
	}
	slices.SortFunc(crossings, func(a, b crossing) int { return slices.Compare(a.order[:], b.order[:]) })
	var pairs [][2]*node
	for _, c := range crossings {
		pairs = append(pairs, [2]*node{g.nodeAt(c.links[0], c.along[0]), g.nodeAt(c.links[1], c.along[1])})
	}
	for _, pair := range pairs {
		p := pair[0].current()
		g.unite(p, pair[1].current())
		for _, d := range p.darts {
			course := slices.Clone(d.course())
			course[0] = p.at
			g.setCourse(d, course)
		}
	}
	g.chain()
}

func point(v plane.Vec) orb.Point { return orb.Point{v.X, v.Y} }

// nodeAt returns a node so far along a link, which may have been split but not moved.
func (g *graph) nodeAt(l *link, along float64) *node {
	for _, d := range appendCurrent(nil, dart{l, 0}) {
		if along < nodeSlack {
			return d.from()
		} else if along < d.length-nodeSlack {
			first, _ := g.split(d, along)
			return first.to()
		}
		along -= d.length
	}
	return l.ends[1].current()
}

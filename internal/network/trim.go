package network

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/plane"
)

// An overshoot is a dead end that runs a little past a line.
type overshoot struct {
	excess float64
	// junction is where it passes the line. If that is none, they cross with no
	// node, at own on the dead end's side and at other on the line's.
	junction   int32
	own, other spot
}

// findOvershoot walks back from a dead end to the first line that it has passed.
func (g *Graph) findOvershoot(end deadEnd, limit float64) (overshoot, bool) {
	walked := 0.0
	for dart := g.darts[end.node][0]; dart != none && walked < limit; dart = g.onward(dart ^ 1) {
		for step := 0; step < g.segments(dart/2); step++ {
			length := g.metric.Distance(g.from(dart, step), g.from(dart, step+1))
			if over, along, ok := g.firstCrossing(end, dart, step); ok {
				over.excess = walked + along*length
				return over, over.excess <= limit
			}
			if walked += length; walked > limit {
				return overshoot{}, false
			}
		}
		if v := g.node[dart^1]; len(g.darts[v]) > 2 {
			return overshoot{excess: walked, junction: v}, g.runsThrough(dart ^ 1)
		}
	}
	return overshoot{}, false
}

// firstCrossing returns where a line first crosses the segment that is some steps from a dart.
func (g *Graph) firstCrossing(end deadEnd, dart int32, step int) (first overshoot, least float64, found bool) {
	e, a, b := dart/2, g.from(dart, step), g.from(dart, step+1)
	for s := range g.segmentsIn(end, g.edges[e].Group, plane.Box(a, b)) {
		// A shared vertex is no crossing: it is a node, or the line's own.
		if s.a == a || s.a == b || s.b == a || s.b == b {
			continue
		}
		if along, share, ok := meeting(a, b, s); ok && (!found || along < least) {
			first, least, found = overshoot{junction: none, own: spot{e, step, along}, other: spot{s.edge, s.index, share}}, along, true
		}
	}
	if dart%2 == 1 {
		first.own = spot{e, g.segments(e) - 1 - step, 1 - least}
	}
	return first, least, found
}

// straightOn is the cosine of the greatest turn, 30°, of a street that runs on through a junction.
var straightOn = math.Cos(math.Pi / 6)

// runsThrough reports whether the edge of a dart goes on from another at its
// junction. One that does not is a side street, however short.
func (g *Graph) runsThrough(dart int32) bool {
	own := &g.edges[dart/2]
	return slices.ContainsFunc(g.darts[g.node[dart]], func(other int32) bool {
		sameFeature := func(p attr.Pass) bool {
			return slices.ContainsFunc(own.Passes, func(q attr.Pass) bool { return p.Feature == q.Feature })
		}
		return other != dart && (g.heading(dart).Dot(g.heading(other)) <= -straightOn || slices.ContainsFunc(g.edges[other/2].Passes, sameFeature))
	})
}

// heading returns the direction on the ground in which a dart leaves its node.
func (g *Graph) heading(dart int32) plane.Vec {
	from := g.from(dart, 0)
	unit, _ := g.metric.Scale(from).Step(from, g.from(dart, 1)).Unit()
	return unit
}

// trim takes an overshoot away, and leaves a junction with the line that it passed.
func (g *Graph) trim(end deadEnd, over overshoot, slack float64) Change {
	change := Change{Kind: Trimmed, Size: rounded(over.excess), At: g.unwrap(g.at(end.node)), Line: geo.Geometry{Type: geo.LineString}}
	stop, junction, third := over.junction, over.junction, int32(none)
	if junction == none {
		var p orb.Point
		p, third = g.settle(end, over.other, slack)
		stop, junction = g.cutBoth(over.own, over.other, p)
	}
	for v := end.node; v != stop && len(g.darts[v]) == 1; {
		dart := g.darts[v][0]
		extendLine(&change.Line, &g.edges[dart/2].Line, dart%2 == 1)
		change.Features, v = append(change.Features, g.features(dart/2)...), g.node[dart^1]
		g.remove(dart / 2)
	}
	g.fuse(stop, junction)
	g.fuse(third, junction)
	g.restore(junction)
	for _, dart := range g.darts[junction] {
		change.Features = append(change.Features, g.features(dart/2)...)
	}
	return change
}

// cutBoth returns a node for each of two spots at p.
func (g *Graph) cutBoth(own, other spot, p orb.Point) (ownNode, otherNode int32) {
	// A cut leaves the spots before it as they were, also on the same edge.
	if own.segment > other.segment {
		ownNode = g.cut(own, p)
		return ownNode, g.cut(other, p)
	}
	otherNode = g.cut(other, p)
	return g.cut(own, p), otherNode
}

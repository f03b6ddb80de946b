package network

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

const (
	// detour is how many times its gap a dead end must be from a line along the
	// network. Any nearer, and it merely hangs from that line.
	detour = 3
	// behind is the cosine past which a line lies behind a dead end, a degree past abreast.
	behind = -0.02
	// straightGain is how many times the shortest gap a dead end will go, to keep its course.
	straightGain = 2
	// nodeShare is the part of the limit by which it will miss, to meet at a node
	// that is there. Two side streets then make one crossroads.
	nodeShare = 0.1
)

// An undershoot is a dead end that stops a little short of a line.
type undershoot struct {
	gap    float64
	target spot
}

// findUndershoot returns where a dead end should meet a line: straight ahead,
// unless another line or a node is much nearer.
func (g *Graph) findUndershoot(end deadEnd, limit float64) (undershoot, bool) {
	if limit == 0 {
		return undershoot{}, false
	}
	dart := g.darts[end.node][0]
	tip, forward := g.metric.Frame(g.at(end.node)), g.heading(dart).Times(-1)
	horizon := tip.Move(tip.At, forward.Times(limit))
	var around, inFront []undershoot
	for s := range g.segmentsIn(end, g.edges[dart/2].Group, g.metric.Pad(tip.At.Bound(), limit)) {
		if share, gap := tip.Project(s.a, s.b); gap <= limit {
			around = append(around, undershoot{gap, spot{s.edge, s.index, share}})
		}
		if along, share, ok := meeting(tip.At, horizon, s); ok {
			inFront = append(inFront, undershoot{along * limit, spot{s.edge, s.index, share}})
		}
	}
	nearest, ahead := g.nearestApart(end.node, around), g.nearestApart(end.node, inFront)
	if nearest.gap > limit {
		return nearest, false
	}
	isBehind := tip.Offset(g.spotPoint(nearest.target)).Dot(forward) < behind*nearest.gap
	if isBehind || ahead.gap <= straightGain*nearest.gap && !g.isDeadEnd(nearest.target) {
		nearest = ahead
	}
	if nearest.gap > limit {
		return nearest, false
	}
	for _, node := range g.endSpots(nearest.target.edge) {
		p := g.spotPoint(node)
		if gap := tip.Distance(p); p != tip.At && gap <= limit && g.metric.Distance(p, g.spotPoint(nearest.target)) <= nodeShare*limit {
			return undershoot{gap, node}, true
		}
	}
	return nearest, true
}

// nearestApart returns the nearest target that a dead end does not hang from, or one with an infinite gap.
func (g *Graph) nearestApart(tip int32, targets []undershoot) undershoot {
	slices.SortStableFunc(targets, func(a, b undershoot) int { return cmp.Compare(a.gap, b.gap) })
	var walks map[int32]float64
	searched := -1.0
	for _, u := range targets {
		if searched < detour*u.gap {
			searched = 2 * detour * u.gap // Enough for the next few too.
			walks = g.walksFrom(tip, searched)
		}
		isTip := u.target.edge == g.darts[tip][0]/2 && g.spotPoint(u.target) == g.at(tip)
		if !isTip && g.walkTo(walks, u.target) > detour*u.gap {
			return u
		}
	}
	return undershoot{gap: math.Inf(1)}
}

// endSpots returns those at an edge's first and last node.
func (g *Graph) endSpots(e int32) [2]spot { return [2]spot{{e, 0, 0}, {e, g.segments(e) - 1, 1}} }

func (g *Graph) isDeadEnd(s spot) bool {
	ends := g.endSpots(s.edge)
	side := slices.Index(ends[:], s)
	return side >= 0 && len(g.darts[g.node[2*s.edge+int32(side)]]) == 1
}

// walksFrom returns the distance along the network to each node within a limit.
// They are so few that a plain search will do.
func (g *Graph) walksFrom(start int32, limit float64) map[int32]float64 {
	walks := map[int32]float64{start: 0}
	for queue := []int32{start}; len(queue) > 0; queue = queue[1:] {
		for _, dart := range g.darts[queue[0]] {
			v, far := g.node[dart^1], walks[queue[0]]+g.edges[dart/2].Length
			if known, ok := walks[v]; far <= limit && (!ok || far < known) {
				walks[v], queue = far, append(queue, v)
			}
		}
	}
	return walks
}

// walkTo returns the distance along the network to a spot, or infinity if neither
// end of its edge was reached.
func (g *Graph) walkTo(walks map[int32]float64, s spot) float64 {
	toFirst, hasFirst := walks[g.node[2*s.edge]]
	toLast, hasLast := walks[g.node[2*s.edge+1]]
	least := math.Inf(1)
	if !hasFirst && !hasLast {
		return least
	}
	head := g.edges[s.edge].Line
	head.Coords = head.Coords[:(s.segment+1)*head.Layout.Stride()]
	along := length(g.metric, &head) + g.metric.Distance(g.point(s.edge, s.segment), g.spotPoint(s))
	if hasFirst {
		least = toFirst + along
	}
	if hasLast {
		least = min(least, toLast+g.edges[s.edge].Length-along)
	}
	return least
}

// extend runs a dead end on to its target, which becomes a node.
func (g *Graph) extend(end deadEnd, under undershoot, slack float64) Change {
	tip, target, from := end.node, under.target, g.at(end.node)
	to, third := g.settle(end, target, slack)
	change := Change{
		Kind: Extended, Features: g.features(g.darts[tip][0]/2, target.edge), Size: rounded(under.gap),
		At: g.unwrap(from), Line: lineThrough(g.unwrap(from), g.unwrap(to)),
	}
	junction := g.cut(target, to)
	dart := g.darts[tip][0] // The target may have been on the dead end's own edge.
	if gap := g.metric.Distance(from, to); gap <= slack && gap < g.metric.Distance(from, g.from(dart, 1)) {
		g.moveEnd(dart, g.unwrap(to))
	} else {
		g.lengthen(dart, g.unwrap(to))
	}
	g.attach(dart, junction)
	g.fuse(third, junction)
	return change
}

// lengthen adds a vertex beyond a dart, with the Z and M of the end that was there.
func (g *Graph) lengthen(dart int32, p orb.Point) {
	line := &g.edges[dart/2].Line
	if dart%2 == 0 {
		g.setCoords(dart/2, slices.Concat(between(line, 0, 0, p), line.Coords))
	} else {
		g.setCoords(dart/2, slices.Concat(line.Coords, between(line, line.Len()-1, 0, p)))
	}
}

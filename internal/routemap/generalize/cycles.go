package generalize

import (
	"cmp"
	"math"
	"slices"

	"github.com/unlap/unlap/internal/routemap/paper"
)

// cycleApart is the gaps across that a route's own loop needs, to read as one.
const cycleApart = 8.5

// breakLoops takes a route off one side of each loop of its own that is too small
// to read. Such a loop may enclose other routes' streets, and so be no thin face.
func (g *graph) breakLoops() {
	if !g.routes {
		return
	}
	for lane, walks := range g.cover() {
		slices.SortStableFunc(walks, func(a, b []dart) int { return cmp.Compare(length(a), length(b)) })
		for _, walk := range walks {
			if g.isNeedless(walk, int32(lane)) {
				for _, d := range walk {
					g.setLanes(d.link, slices.DeleteFunc(slices.Clone(d.lanes), func(l int32) bool { return l == int32(lane) }))
					if len(d.lanes) == 0 {
						g.replace(d)
					}
				}
			}
		}
	}
	g.chain()
	g.prune()
}

func length(walk []dart) (sum float64) {
	for _, d := range walk {
		sum += d.length
	}
	return sum
}

// isNeedless reports whether a route has another way between the ends of a walk, close by all along.
func (g *graph) isNeedless(walk []dart, lane int32) bool {
	const detour = 25 // the most gaps that the other way may be longer
	from, to := walk[0].from(), walk[len(walk)-1].to()
	if from.degree(lane) < 3 || to.degree(lane) < 3 {
		return false
	}
	other, ok := shortestWay(from, to, length(walk)+detour, func(d dart) bool {
		return d.has(lane) && d.link != walk[0].link && d.link != walk[len(walk)-1].link
	})
	return ok && isBeside(walk, from, other, cycleApart)
}

// isBeside reports whether a walk stays within a distance of another, which starts at a node.
func isBeside(walk []dart, start *node, other []dart, apart float64) bool {
	course := paper.Path{start.at, start.at}
	for _, d := range other {
		course = append(course, d.course()...)
	}
	for _, d := range walk {
		for _, p := range d.path.Divided(1 + int(d.length/2)) {
			if _, distance := course.Nearest(p); distance > apart {
				return false
			}
		}
	}
	return true
}

// A detour that stands less than leastDetour gaps out from its bundle, and is
// under longestDetour long, would show as little but two rows of crossings.
const leastDetour, longestDetour = 6, 40

// absorbDetours sends the lanes that leave a wider bundle, only to join it again, along with it.
func (g *graph) absorbDetours() {
	for _, l := range slices.SortedStableFunc(slices.Values(g.links), func(a, b *link) int { return cmp.Compare(a.length, b.length) }) {
		if l.length > longestDetour {
			break
		}
		d := dart{l, 0}
		bundle, ok := shortestWay(d.from(), d.to(), l.length+leastDetour, func(e dart) bool { return e.link != l && len(e.lanes) >= len(l.lanes) })
		if !ok || len(bundle) == 0 || !d.leaves(bundle[0]) || !d.back().leaves(bundle[len(bundle)-1].back()) ||
			!isBeside([]dart{d}, d.from(), bundle, bundle[0].half()+l.half()+leastDetour) {
			continue
		}
		for _, e := range bundle {
			g.setLanes(e.link, g.union(e.lanes, l.lanes))
		}
		g.replace(d, bundle...)
	}
	g.chain()
}

// leaves reports whether a dart's lanes come to its node together with those of another.
func (d dart) leaves(bundle dart) bool {
	return slices.ContainsFunc(d.from().darts, func(e dart) bool {
		return e != d && shared(e.link, d.link) > 0 && shared(e.link, bundle.link) > 0
	})
}

// shortestWay returns one that is no longer than a limit. Few nodes are that near.
func shortestWay(from, to *node, limit float64, isOpen func(dart) bool) (way []dart, ok bool) {
	type visit struct {
		*node
		distance float64
		by       dart
		before   int
	}
	visits, done := []visit{{node: from}}, map[*node]bool{}
	for {
		next, least := -1, math.Inf(1)
		for i, v := range visits {
			if !done[v.node] && v.distance < least {
				next, least = i, v.distance
			}
		}
		if least > limit {
			return nil, false
		}
		if done[visits[next].node] = true; done[to] {
			for i := next; i > 0; i = visits[i].before {
				way = append(way, visits[i].by)
			}
			slices.Reverse(way)
			return way, true
		}
		for _, d := range visits[next].darts {
			if isOpen(d) && !done[d.to()] {
				visits = append(visits, visit{d.to(), least + d.length, d, next})
			}
		}
	}
}

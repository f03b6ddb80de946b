package curves

import (
	"math"
	"slices"

	"github.com/unlap/unlap/internal/routemap/paper"
)

// A guide is the middle of a sheaf at its two mouths, with how far each lane is to its left there.
type guide struct {
	from, to pose
	offsets  [][2]float64
	// half is the largest offset, and change the most that one differs between the mouths.
	half, change float64
	swaps        bool
}

func (p *plan) guide(s *sheaf) guide {
	var mean [2]float64
	g := guide{offsets: make([][2]float64, len(s.lanes))}
	for i, legs := range s.lanes {
		g.offsets[i] = [2]float64{-p.offset(legs[0]), p.offset(legs[1])}
		for end := range 2 {
			mean[end] += g.offsets[i][end] / float64(len(s.lanes))
		}
	}
	for i := range g.offsets {
		o := &g.offsets[i]
		o[0], o[1] = o[0]-mean[0], o[1]-mean[1]
		g.half, g.change = max(g.half, math.Abs(o[0]), math.Abs(o[1])), max(g.change, math.Abs(o[1]-o[0]))
		g.swaps = g.swaps || slices.ContainsFunc(g.offsets[:i], func(q [2]float64) bool { return (q[0] < o[0]) != (q[1] < o[1]) })
	}
	g.from, g.to = s.from.out(s.from.setback).back().beside(mean[0]), s.to.out(s.to.setback).beside(mean[1])
	return g
}

// usualChange returns the median of how far the lanes move to the left of the guide.
func (g guide) usualChange() float64 {
	changes := make([]float64, len(g.offsets))
	for i, o := range g.offsets {
		changes[i] = o[1] - o[0]
	}
	slices.Sort(changes)
	return changes[len(changes)/2]
}

// radius returns the least that the guide should have. A slight bend gets a
// wide one, or it would look like a kink.
func (g guide) radius() float64 {
	const slight = 2.5
	return g.half + leastRadius + slight*max(0, g.from.way.Dot(g.to.way))
}

// changeLength returns the length in which lanes change their places: short
// where they swap, so that they cross at a clear angle.
func (g guide) changeLength() float64 {
	if g.swaps {
		return max(3*math.Sqrt(g.change), 1.5*g.change)
	}
	return 5 * math.Sqrt(g.change)
}

// edges returns the offsets of the outermost lanes, halfway.
func (g guide) edges() (right, left float64) {
	for _, o := range g.offsets {
		right, left = min(right, (o[0]+o[1])/2), max(left, (o[0]+o[1])/2)
	}
	return right, left
}

// course returns the guide with straights of some length at its ends, or nil if that leaves too tight a curve.
func (g guide) course(before, after float64) track {
	if before+after == 0 {
		return join(g.from, g.to, g.half)
	}
	from, to := g.from.ahead(before), g.to.ahead(-after)
	if first, last := curvatures(from, to, g.half); !(max(first, last) < 1/(g.half+tightRadius)) {
		return nil
	}
	t := join(from, to, g.half)
	if before > 0 {
		t = slices.Insert(t, 0, g.from)
	}
	return t.with(g.to)
}

// paths returns each lane of the sheaf along a course, from mouth to mouth. Any
// change of places comes at a share of the way.
func (g guide) paths(t track, share float64) []paper.Path {
	const step = 0.35
	done := make([]float64, len(t)) // the share of the change, at each pose
	if g.change > 1e-6 {
		r := newRuler(t)
		length := r.length()
		window := min(length, g.changeLength())
		n := max(int(length/step), 5) | 1
		t, done = make(track, n+1), make([]float64, n+1)
		for i := range t {
			along := length * float64(i) / float64(n)
			s := min(max((along-share*(length-window))/window, 0), 1)
			t[i], done[i] = r.pose(along), s*s*(3-2*s)
		}
	}
	paths := make([]paper.Path, len(g.offsets))
	for k, o := range g.offsets {
		paths[k] = t.lane(func(i int) float64 { return o[0] + (o[1]-o[0])*done[i] }).Simplified(chordError / 2)
	}
	return paths
}

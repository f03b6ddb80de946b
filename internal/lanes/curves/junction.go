package curves

import (
	"math"
	"slices"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/paper"
	"github.com/unlap/unlap/internal/plane"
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

// paths returns each lane of the sheaf, from mouth to mouth.
func (g guide) paths() []paper.Path {
	const step = 0.35
	t := join(g.from, g.to, g.half)
	done := make([]float64, len(t)) // the share of the change, at each pose
	if g.change > 1e-6 {
		r := newRuler(t)
		length := r.length()
		window := length
		if g.swaps {
			window = min(length, g.changeLength())
		}
		n := max(int(length/step), 5) | 1
		t, done = make(track, n+1), make([]float64, n+1)
		for i := range t {
			along := length * float64(i) / float64(n)
			s := min(max((along-length/2)/window+0.5, 0), 1)
			t[i], done[i] = r.pose(along), s*s*(3-2*s)
		}
	}
	paths := make([]paper.Path, len(g.offsets))
	for k, o := range g.offsets {
		paths[k] = t.lane(func(i int) float64 { return o[0] + (o[1]-o[0])*done[i] }).Simplified(chordError / 2)
	}
	return paths
}

// drawJunction fills in tails, which has for each leg the path from its vertex to its mouth.
func (p *plan) drawJunction(j *junction, tails []paper.Path) {
	through := map[cpipe.Dart]paper.Path{}
	var drawn []obstacle
	for _, s := range j.sheaves {
		for i, path := range p.guide(s).paths() {
			a, b := s.lanes[i][0], s.lanes[i][1]
			through[a], tails[a], tails[b] = path, path.Reversed(), path[len(path)-1:]
			drawn = append(drawn, newObstacle(path, p.d.DartVertex[a]))
		}
	}
	for _, s := range j.stars {
		a, b := s.through[0], s.through[1]
		if through[a] == nil {
			a, b = b, a
		}
		along, branches := p.branch(s, through[a], drawn)
		tails[a], tails[b] = through[a].Part(0, along).Reversed(), through[a].Part(along, math.Inf(1))
		for i, leg := range s.branches {
			tails[leg], drawn = branches[i], append(drawn, newObstacle(branches[i], p.d.DartVertex[a]))
		}
	}
}

// An obstacle is a path that is drawn already, with its vertex.
type obstacle struct {
	path   paper.Path
	vertex cpipe.Vertex
	lo, hi plane.Vec
}

func newObstacle(path paper.Path, v cpipe.Vertex) obstacle {
	box := paper.Box(0, path...)
	return obstacle{path, v, plane.Vec{X: box.Min[0], Y: box.Min[1]}, plane.Vec{X: box.Max[0], Y: box.Max[1]}}
}

// branch returns how far along its through lane a star's vertex is best put, and the branches from there.
func (p *plan) branch(s *star, through paper.Path, drawn []obstacle) (best float64, branches []paper.Path) {
	const step, mostSteps = 0.5, 16
	length, least := through.Length(), math.Inf(1)
	vertex := p.d.DartVertex[s.through[0]]
	steps := min(math.Ceil(length/step), mostSteps)
	for i := 0.0; i <= steps; i++ {
		along := length * (0.004 + 0.992*i/steps)
		at, way := through.At(along)
		var paths []paper.Path
		cost, obstacles := 0.0, slices.Clip(drawn)
		for _, leg := range s.branches {
			path, more := bestBranch(pose{at, way}, p.mouth(leg), vertex, obstacles, least-cost)
			if cost += more; path == nil {
				break
			}
			paths, obstacles = append(paths, path), append(obstacles, newObstacle(path, vertex))
		}
		if len(paths) == len(s.branches) {
			best, branches, least = along, paths, cost
		}
	}
	return best, branches
}

// bestBranch returns the path from a lane to a mouth that costs least, if that
// is under a limit. It leaves the lane like a railway's points, in either
// direction, or else squarely.
func bestBranch(from, to pose, vertex cpipe.Vertex, drawn []obstacle, limit float64) (best paper.Path, least float64) {
	const (
		opening = 0.08 // in radians, so that the two never coincide
		square  = 2.5  // the cost of a square join, in radians of turning
		tight   = 8.0  // that of a curve of half the least radius
	)
	least = limit
	chord := to.at.Sub(from.at)
	mirrored := turned(to.way, -2*paper.Turn(chord, to.way))
	for i, way := range []plane.Vec{from.way, from.way.Times(-1), mirrored} {
		cost := square
		if i < 2 {
			cost, way = 0, turned(way, math.Copysign(opening, way.Cross(chord)))
		}
		start := pose{from.at, way}
		a, b := paper.Turn(way, chord), paper.Turn(chord, to.way)
		sharpest := 2 * max(math.Abs(2*a-b), math.Abs(2*b-a)) / max(chord.Len(), 1e-9)
		if cost += math.Abs(a) + math.Abs(b) + math.Abs(a-b) + tight*max(0, sharpest*leastRadius-1) + sharpest; !(cost < least) {
			continue
		}
		path := cubic(start, to).lane(func(int) float64 { return 0 })
		path = slices.Concat(path[:1], path[1:].Simplified(chordError/2))
		if cost += crossingCost(path, vertex, drawn, least-cost); cost < least {
			best, least = path, cost
		}
	}
	return best, least
}

// crossingCost weighs a branch's crossings, in radians of turning, until they pass a limit.
func crossingCost(path paper.Path, vertex cpipe.Vertex, drawn []obstacle, limit float64) (cost float64) {
	const crossing, own, shallow, clearSine = 12.0, 100.0, 20.0, 0.6
	for _, o := range drawn {
		for i := 1; i < len(path) && cost < limit; i++ {
			a, b := path[i-1], path[i]
			if max(a.X, b.X) < o.lo.X || min(a.X, b.X) > o.hi.X || max(a.Y, b.Y) < o.lo.Y || min(a.Y, b.Y) > o.hi.Y {
				continue
			}
			u := b.Sub(a)
			for k := 1; k < len(o.path); k++ {
				c, d := o.path[k-1], o.path[k]
				if (u.Cross(c.Sub(a)) > 0) == (u.Cross(d.Sub(a)) > 0) {
					continue
				}
				if s, _ := paper.Meet(a, u, c, d.Sub(c)); !(s > 1e-6 && s <= 1) {
					continue
				} else if o.vertex == vertex {
					cost += own
				}
				cost += crossing + shallow*max(0, clearSine-math.Abs(paper.Heading(a, b).Cross(paper.Heading(c, d))))
			}
		}
	}
	return cost
}

package curves

import (
	"math"
	"slices"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/paper"
)

// Costs are in radians of turning.

// drawJunction fills in tails, which has for each leg the path from its vertex to its mouth.
func (p *plan) drawJunction(j *junction, tails []paper.Path) {
	if len(j.arms) == 1 && len(j.sheaves) == 0 {
		return
	}
	guides, paths := make([]guide, len(j.sheaves)), make([][]paper.Path, len(j.sheaves))
	for i, s := range j.sheaves {
		guides[i] = p.guide(s)
		paths[i] = guides[i].paths(guides[i].course(0, 0), 0.5)
	}
	var c *canvas
	ends := p.ends(j)
	if len(j.sheaves) > 1 || len(j.stars) > 0 || len(ends) > 0 {
		c = p.newCanvas(j)
		if left := p.untangle(j, c, guides, paths, sheafGain); left > laneGain {
			c = p.newCanvas(j)
			guides, paths = p.loosen(j, paths)
			p.untangle(j, c, guides, paths, laneGain)
		}
	}
	for i, s := range j.sheaves {
		for k, path := range paths[i] {
			tails[s.lanes[k][0]], tails[s.lanes[k][1]] = path.Reversed(), path[len(path)-1:]
		}
	}
	for _, s := range j.stars {
		a, b := s.through[0], s.through[1]
		if len(tails[a]) == 1 {
			a, b = b, a
		}
		through := tails[a].Reversed()
		along, branches := p.branch(s, through, c)
		tails[a], tails[b] = through.Part(0, along).Reversed(), through.Part(along, math.Inf(1))
		for i, leg := range s.branches {
			tails[leg] = branches[i]
			c.add(branches[i], p.d.DartVertex[a], nil)
		}
	}
	p.extend(ends, c, tails)
}

// ends returns the legs that stop at a junction, in groups that are side by side.
func (p *plan) ends(j *junction) (groups [][]cpipe.Dart) {
	for _, a := range j.arms {
		for i, leg := range a.legs {
			if p.dartsAt.Size(int32(p.d.DartVertex[leg])) > 1 || a.setback == 0 {
				continue
			}
			if last := len(groups) - 1; i > 0 && last >= 0 && slices.Contains(groups[last], a.legs[i-1]) {
				groups[last] = append(groups[last], leg)
			} else {
				groups = append(groups, []cpipe.Dart{leg})
			}
		}
	}
	return groups
}

// extend lets lanes that stop at a junction run on towards its middle, as far as all of a group are free to.
func (p *plan) extend(groups [][]cpipe.Dart, c *canvas, tails []paper.Path) {
	const step = 0.5
	for along := step; len(groups) > 0; along += step {
		groups = slices.DeleteFunc(groups, func(legs []cpipe.Dart) bool {
			if along > p.arm(legs[0]).setback || slices.ContainsFunc(legs, func(leg cpipe.Dart) bool {
				return !c.isFree(p.mouth(leg).ahead(-along).at, p.d.DartVertex[leg])
			}) {
				return true
			}
			for _, leg := range legs {
				mouth := p.mouth(leg)
				tails[leg] = paper.Path{mouth.ahead(-along).at, mouth.at}
				c.add(paper.Path{tails[leg][0], mouth.ahead(step - along).at}, p.d.DartVertex[leg], nil)
			}
			return false
		})
	}
}

// A sheaf takes another course for the first gain, and a lane leaves its sheaf for the second.
const sheafGain, laneGain = 0.5, 3

// loosen makes each lane a sheaf of its own.
func (p *plan) loosen(j *junction, paths [][]paper.Path) (guides []guide, each [][]paper.Path) {
	var singles []*sheaf
	for i, s := range j.sheaves {
		for k := range s.lanes {
			single := &sheaf{s.from, s.to, s.lanes[k : k+1]}
			singles, guides, each = append(singles, single), append(guides, p.guide(single)), append(each, paths[i][k:k+1])
		}
	}
	j.sheaves = singles
	return guides, each
}

// untangle gives each sheaf in turn the course that hides and crosses the others least, if
// that gains enough, and leaves all on the canvas. It returns the cost that is left.
func (p *plan) untangle(j *junction, c *canvas, guides []guide, paths [][]paper.Path, enough float64) (left float64) {
	const rounds, tighter = 2, 1.0
	draw := func(i int) {
		for k, path := range paths[i] {
			c.add(path, p.d.DartVertex[j.sheaves[i].lanes[k][0]], j.sheaves[i])
		}
	}
	// cost leaves out the crossings that the order of the mouths forces.
	cost := func(i int, paths []paper.Path, limit float64) (sum float64) {
		for k := 0; k < len(paths) && sum < limit; k++ {
			sum += c.cost(paths[k], cpipe.None, j.sheaves[i], true)
		}
		return sum
	}
	for i := range paths {
		draw(i)
	}
	for round, changed := 0, len(paths) > 1; round < rounds && changed; round++ {
		changed, left = false, 0
		for i, g := range guides {
			least, better := cost(i, paths[i], math.Inf(1)), false
			length := paper.Distance(g.from.at, g.to.at)
			for _, v := range variants {
				if least < enough {
					break
				}
				if t := g.course(v.before*length, v.after*length); t != nil && (v.share == 0.5 || g.change > 1e-6) {
					tried, extra := g.paths(t, v.share), tighter*(v.before+v.after)*float64(len(g.offsets))
					if sum := extra + cost(i, tried, least-extra); sum < least-sheafGain && (better || sum < least-enough) {
						paths[i], least, better = tried, sum, true
					}
				}
			}
			if left += least; better {
				c.erase(j.sheaves[i])
				draw(i)
				changed = true
			}
		}
	}
	return left
}

// variants are the other courses of a sheaf: the shares of its length that are
// straight before and after its curve, and where its lanes change places.
var variants = []struct{ before, after, share float64 }{
	{0, 0, 0.5}, {0, 0, 0}, {0, 0, 1},
	{0.25, 0, 0.5}, {0, 0.25, 0.5}, {0.2, 0.2, 0.5}, {0.5, 0, 0.5}, {0, 0.5, 0.5}, {0.35, 0.35, 0.5},
	{0.5, 0.2, 0.5}, {0.2, 0.5, 0.5}, {0.7, 0, 0.5}, {0, 0.7, 0.5},
}

// branch returns how far along its through lane a star's vertex is best put, and the branches from there.
func (p *plan) branch(s *star, through paper.Path, c *canvas) (best float64, branches []paper.Path) {
	const step, mostSteps, own = 0.5, 20, 100
	length, least := through.Length(), math.Inf(1)
	vertex := p.d.DartVertex[s.through[0]]
	steps := min(math.Ceil(length/step), mostSteps)
	for i := 0.0; i <= steps; i++ {
		along := length * (0.004 + 0.992*i/steps)
		at, way := through.At(along)
		var paths []paper.Path
		cost := 0.0
		for _, leg := range s.branches {
			path, more := bestBranch(pose{at, way}, p.mouth(leg), least-cost, func(path paper.Path) float64 {
				if slices.ContainsFunc(paths, func(other paper.Path) bool { return cross(path, other) }) {
					return own
				}
				return c.cost(path, vertex, nil, false)
			})
			if cost += more; path == nil {
				break
			}
			paths = append(paths, path)
		}
		if len(paths) == len(s.branches) {
			best, branches, least = along, paths, cost
		}
	}
	for _, leg := range s.branches[len(branches):] { // The costs were no numbers, for want of any room.
		branches = append(branches, paper.Path{through[0], p.mouth(leg).at})
	}
	return best, branches
}

// bestBranch returns the path from a lane to a mouth that costs least, if that
// is under a limit. It leaves the lane like a railway's points, in either
// direction, or else squarely.
func bestBranch(from, to pose, limit float64, clashes func(paper.Path) float64) (best paper.Path, least float64) {
	const (
		opening = 0.08 // in radians, so that the two never coincide
		square  = 2.5  // the cost of a square join
		tight   = 12.0 // that of a curve of half the least radius
		hook    = 10.0 // that of each radian beyond a right angle
	)
	least = limit
	chord := to.at.Sub(from.at)
	mirrored := turned(to.way, -2*paper.Turn(chord, to.way))
	for i, way := range []plane.Vec{from.way, from.way.Times(-1), mirrored} {
		cost := square
		if i < 2 {
			cost, way = 0, turned(way, math.Copysign(opening, way.Cross(chord)))
		}
		a, b := paper.Turn(way, chord), paper.Turn(chord, to.way)
		sharpest, turning := 2*max(math.Abs(2*a-b), math.Abs(2*b-a))/max(chord.Len(), 1e-9), math.Abs(a)+math.Abs(b)
		cost += turning + math.Abs(a-b) + hook*max(0, math.Abs(a+b)-math.Pi/2-opening) + tight*max(0, sharpest*leastRadius-1) + sharpest
		if !(cost < least) {
			continue
		}
		path := cubic(pose{from.at, way}, to).lane(func(int) float64 { return 0 })
		path = slices.Concat(path[:1], path[1:].Simplified(chordError/2))
		if cost += clashes(path); cost < least {
			best, least = path, cost
		}
	}
	return best, least
}

// cross reports whether two paths from one point cross elsewhere.
func cross(a, b paper.Path) bool {
	for i := 1; i < len(a); i++ {
		for k := 1; k < len(b); k++ {
			if i+k > 2 && crosses(a[i-1], a[i], b[k-1], b[k]) {
				return true
			}
		}
	}
	return false
}

func crosses(a, b, c, d plane.Vec) bool {
	u, v := b.Sub(a), d.Sub(c)
	return (u.Cross(c.Sub(a)) > 0) != (u.Cross(d.Sub(a)) > 0) && (v.Cross(a.Sub(c)) > 0) != (v.Cross(b.Sub(c)) > 0)
}

package curves

import (
	"math"
	"slices"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/paper"
)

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
	var figures []figure
	for i, s := range j.sheaves {
		for k, path := range paths[i] {
			a, b := s.lanes[k][0], s.lanes[k][1]
			vertex := p.d.DartVertex[a]
			figures = append(figures, figure{star: starThrough(p.dartsAt.At(int32(vertex)), a, b), vertex: vertex, lane: path})
		}
	}
	if c != nil {
		p.settle(figures, c)
	}
	for _, f := range figures {
		f.setTails(tails)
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
			sum += c.sheafPrice(paths[k], j.sheaves[i])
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
			length := plane.Distance(g.from.at, g.to.at)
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
// straight before and after its curve, and where its lanes change places. A
// fork, which takes much longer to judge, tries only some.
var variants = []struct {
	before, after, share float64
	forks                bool
}{
	{0, 0, 0.5, true}, {0, 0, 0, true}, {0, 0, 1, true},
	{0.25, 0, 0.5, false}, {0, 0.25, 0.5, false}, {0.2, 0.2, 0.5, false}, {0.5, 0, 0.5, true}, {0, 0.5, 0.5, true}, {0.35, 0.35, 0.5, false},
	{0.5, 0.2, 0.5, false}, {0.2, 0.5, 0.5, false}, {0.7, 0, 0.5, false}, {0, 0.7, 0.5, false},
}

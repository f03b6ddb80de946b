package curves

import (
	"math"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/paper"
)

// Lengths are in gaps.
const (
	// leastRadius is that of the innermost lane of a bend.
	leastRadius = 1.8
	// leastRun is what is left of a run between two junctions that both want more.
	leastRun = 0.1
	// setbackStep is how fast junctions grow, so that two which share a run get a fair share each.
	setbackStep = 0.3
)

// growJunctions sets the arms back until their bundles are clear of each other,
// and each lane has room for its curve.
func (p *plan) growJunctions() {
	for _, j := range p.junctions {
		for _, a := range j.arms {
			if a.setback = 0; len(j.arms) > 1 {
				a.setback = min(setbackStep, a.ruler.length()/4)
			}
		}
	}
	growing := append([]*junction(nil), p.junctions...)
	for len(growing) > 0 {
		still := growing[:0]
		for _, j := range growing {
			if p.grow(j) {
				still = append(still, j)
			}
		}
		growing = still
	}
}

// grow sets back the arms that need it by one step, and reports whether any could be.
func (p *plan) grow(j *junction) (grown bool) {
	widest := 0.0
	for _, a := range j.arms {
		widest = max(widest, a.half())
	}
	most := 3*widest + 8
	wanted := map[*arm]bool{}
	canGrow := func(a *arm) bool {
		return a.setback < most && a.ruler.length()-a.arms[0].setback-a.arms[1].setback >= leastRun+setbackStep
	}
	for i, a := range j.arms {
		if b := j.arms[(i+1)%len(j.arms)]; a != b {
			short, other := overlap(a, b)
			wanted[a], wanted[b] = wanted[a] || short, wanted[b] || other
		}
	}
	// Where the end with the tighter curve can go no further, the other may help.
	want := func(a, b *arm, first, last, limit float64) {
		if first < last {
			a, b, first, last = b, a, last, first
		}
		if first > limit {
			wanted[a], wanted[b] = true, wanted[b] || last > 0.95*first || !canGrow(a) && last > limit/2
		}
	}
	for _, s := range j.sheaves {
		if s.from == s.to {
			continue
		}
		g := p.guide(s)
		first, last := curvatures(g.from, g.to)
		want(s.from, s.to, first, last, 1/g.radius())
		if paper.Distance(g.from.at, g.to.at) < g.changeLength() {
			wanted[s.from], wanted[s.to] = true, true
		}
	}
	for _, s := range j.stars {
		for _, leg := range s.branches {
			if trunk := p.trunk(s, leg); p.arm(trunk) != p.arm(leg) {
				first, last := curvatures(p.mouth(trunk).back(), p.mouth(leg))
				want(p.arm(trunk), p.arm(leg), first, last, 1/leastRadius)
			}
		}
	}
	for _, a := range j.arms {
		if wanted[a] && canGrow(a) {
			a.setback, grown = a.setback+setbackStep, true
		}
	}
	return grown
}

// trunk returns the leg of a star's through lane that a branch is straighter on from.
func (p *plan) trunk(s *star, branch cpipe.Dart) cpipe.Dart {
	if way := p.mouth(branch).way; way.Dot(p.mouth(s.through[0]).way) > way.Dot(p.mouth(s.through[1]).way) {
		return s.through[1]
	}
	return s.through[0]
}

// overlap reports whether the mouth of an arm, and that of the next to its left,
// lie on the other's bundle or within a gap of it.
func overlap(right, left *arm) (bool, bool) {
	const clear = 0.95
	a, b := right.out(right.setback).beside(right.half()), left.out(left.setback).beside(-left.half())
	if a.way.Cross(b.way) < -0.5 && a.way.Dot(b.way) < 0.5 {
		return false, false // They meet round the back.
	}
	across := b.at.Sub(a.at)
	// Each corner must be beside the other's bundle, or behind its mouth.
	aInside := b.way.Cross(across) < clear && b.way.Dot(across) < 0.1
	bInside := a.way.Cross(across) < clear && a.way.Dot(across) > -0.1
	if math.Abs(a.way.Cross(b.way)) < 0.5 && a.way.Dot(b.way) < 0 {
		return a.way.Dot(across) > -0.1, b.way.Dot(across) < 0.1
	}
	return aInside, bInside
}

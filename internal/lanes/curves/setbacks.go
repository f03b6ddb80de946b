package curves

import (
	"math"
	"slices"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/paper"
)

// Lengths are in gaps.
const (
	// leastRadius is that of the innermost lane of a bend.
	leastRadius = 1.8
	// ease is how much wider it is in a junction that has room.
	ease = 1.2
	// tightRadius is what it may be where that avoids worse.
	tightRadius = 1.2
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
	p.enlargeJunctions(0)
}

// enlargeJunctions grows them for curves that are some gaps wider than they need
// be. Those take only what the runs can well spare.
func (p *plan) enlargeJunctions(ease float64) {
	var growing []*growth
	for _, j := range p.junctions {
		growing = append(growing, &growth{junction: j, ease: ease, least: math.Inf(1), best: make([]float64, len(j.arms)), wanted: make([]bool, len(j.arms))})
	}
	for len(growing) > 0 {
		growing = slices.DeleteFunc(growing, func(g *growth) bool { return !p.grow(g) })
	}
}

// A growth is a junction that is being enlarged, with the best setbacks that it has had.
type growth struct {
	*junction
	ease  float64
	best  []float64
	least float64
	// wanted marks the arms that should go further back, and faults is how badly.
	wanted []bool
	faults float64
}

func (g *growth) want(a *arm, fault float64) {
	if fault > 0 {
		g.wanted[slices.Index(g.arms, a)], g.faults = true, g.faults+fault
	}
}

func (g *growth) canGrow(a *arm) bool {
	widest := 0.0
	for _, a := range g.arms {
		widest = max(widest, a.half())
	}
	return a.setback < 3*widest+8 && a.ruler.length()-a.arms[0].setback-a.arms[1].setback >= leastRun+setbackStep+3*g.ease
}

// grow sets back the arms that need it by one step. If none can go, it returns
// to the best state, since growth that cured nothing only takes a neighbour's room.
func (p *plan) grow(g *growth) (grown bool) {
	const size = 0.05 // the cost of a gap of setback, against faults
	clear(g.wanted)
	g.faults = 0
	p.findOverlaps(g)
	p.findTightCurves(g)
	if len(g.arms) > 2 {
		p.findOverruns(g)
	}
	for _, a := range g.arms {
		g.faults += size * a.setback
	}
	isBest := g.faults < g.least
	for i, a := range g.arms {
		if isBest {
			g.best[i], g.least = a.setback, g.faults
		}
		if g.wanted[i] && g.canGrow(a) {
			a.setback, grown = a.setback+setbackStep, true
		}
	}
	for i := 0; i < len(g.arms) && !grown; i++ {
		g.arms[i].setback = g.best[i]
	}
	return grown
}

// findOverlaps looks for mouths that lie on the next bundle.
func (p *plan) findOverlaps(g *growth) {
	const grave = 20
	for i, a := range g.arms {
		if b := g.arms[(i+1)%len(g.arms)]; a != b {
			first, second := overlap(a, b)
			g.want(a, grave*first)
			g.want(b, grave*second)
		}
	}
}

func (p *plan) findTightCurves(g *growth) {
	// Where the end with the tighter curve can go no further, the other may help.
	judge := func(a, b *arm, from, to pose, half, radius float64) {
		const worst = 5
		first, last := curvatures(from, to, half)
		if first < last {
			a, b, first, last = b, a, last, first
		}
		if excess := min(first*radius-1, worst); excess > 0 {
			if g.want(a, excess*(3+2*half)); last > 0.95*first || !g.canGrow(a) {
				g.want(b, 1e-6)
			}
		}
	}
	for _, s := range g.sheaves {
		if guide := p.guide(s); s.from != s.to {
			judge(s.from, s.to, guide.from, guide.to, guide.half, guide.radius()+g.ease)
			short := guide.changeLength() - plane.Distance(guide.from.at, guide.to.at)
			g.want(s.from, short/2)
			g.want(s.to, short/2)
		}
	}
	for _, s := range g.stars {
		for _, leg := range s.branches {
			if trunk := p.trunk(s, leg); p.arm(trunk) != p.arm(leg) {
				judge(p.arm(trunk), p.arm(leg), p.mouth(trunk).back(), p.mouth(leg), 0, leastRadius+g.ease)
			}
			// A branch from the side should be able to run straight on to its lane.
			for _, end := range s.through {
				const ahead, aside = 0.5, 0.6 // gaps in front of the mouth, and the cosine of 53°
				if in, mouth := p.mouth(leg).back(), p.mouth(end); math.Abs(in.way.Dot(mouth.way)) < aside {
					behind, _ := paper.Meet(mouth.at, mouth.way, in.at, in.way)
					g.want(p.arm(end), 2*(behind+ahead))
				}
			}
		}
	}
}

// findOverruns looks for bundles that the curve of other lanes would run over.
func (p *plan) findOverruns(g *growth) {
	const clear, step = 0.8, 1.5
	mouths := make([]pose, len(g.arms))
	for i, a := range g.arms {
		mouths[i] = a.out(a.setback)
	}
	for _, s := range g.sheaves {
		guide := p.guide(s)
		r := newRuler(guide.course(0, 0))
		right, left := guide.edges()
		for along := 0.0; along < r.length(); along += step {
			here := r.pose(along)
			for i, a := range g.arms {
				for _, offset := range [2]float64{right, left} {
					if way := here.beside(offset).at.Sub(mouths[i].at); a != s.from && a != s.to {
						g.want(a, min(mouths[i].way.Dot(way)+clear/2, a.half()+clear-math.Abs(mouths[i].way.Cross(way))))
					}
				}
			}
		}
	}
}

// trunk returns the leg of a star's through lane that a branch is straighter on from.
func (p *plan) trunk(s star, branch cpipe.Dart) cpipe.Dart {
	if way := p.mouth(branch).way; way.Dot(p.mouth(s.through[0]).way) > way.Dot(p.mouth(s.through[1]).way) {
		return s.through[1]
	}
	return s.through[0]
}

// overlap returns how far the mouth of an arm, and that of the next to its left,
// are from being a gap clear of the other's bundle.
func overlap(right, left *arm) (float64, float64) {
	const clear, apart = 0.95, 0.1
	a, b := right.out(right.setback).beside(right.half()), left.out(left.setback).beside(-left.half())
	across := b.at.Sub(a.at)
	// Each corner must be behind the other's mouth, or beside its bundle.
	first, second := apart-b.way.Dot(across), apart+a.way.Dot(across)
	switch sin, cos := a.way.Cross(b.way), a.way.Dot(b.way); {
	case math.Abs(sin) < 0.5 && cos < 0:
		return second, first
	case sin < -0.5 && cos < 0.5: // They meet round the back.
		return 0, 0
	}
	return min(first, clear-b.way.Cross(across)), min(second, clear-a.way.Cross(across))
}

package curves

import (
	"context"
	"math"
	"slices"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/routemap/paper"
	"github.com/unlap/unlap/reduce"
)

// Reorder returns ranks with no more crossings, in which fewer lanes swap places as
// they run on side by side, and which then agree with a model and keep kindred lanes together as far as they can.
func Reorder(ctx context.Context, d *reduce.Drawing, rank []int32, j paper.Projection, model Model) []int32 {
	const mostRounds, mostSlide = 40, 12
	r := &reorderer{
		plan: newPlan(d, rank, j), rank: slices.Clone(rank),
		strains: map[cpipe.Dart][]float64{}, through: map[cpipe.Vertex][2]cpipe.Dart{}, bends: map[cpipe.Vertex]float64{},
		runsOf: map[int32][]int{}, affinities: map[[2]int32]float64{},
	}
	for i, run := range r.runs {
		for _, leg := range run.arms[0].legs {
			if known := r.runsOf[r.feature(leg)]; len(known) == 0 || known[len(known)-1] != i {
				r.runsOf[r.feature(leg)] = append(known, i)
			}
		}
	}
	r.shapeRuns()
	r.growJunctions()
	for _, j := range r.junctions {
		r.gather(j)
		for _, s := range j.sheaves {
			for _, legs := range s.lanes {
				r.through[d.DartVertex[legs[0]]], r.bends[d.DartVertex[legs[0]]] = legs, r.bend(legs[0], legs[1])
			}
		}
	}
	if model != nil {
		r.findStrains(model)
	}
	for round, swapped := 0, true; swapped && round < mostRounds; round++ {
		swapped = false
		for _, run := range r.runs {
			legs := run.arms[0].legs
			for i := 1; i < len(legs) && ctx.Err() == nil; i++ {
				if p := (pair{legs[i-1], legs[i]}); (r.gain(p) > 0 || r.clashes(p) > 0) && r.slide(p[0], 1, 1) {
					swapped = true
				}
			}
			for i := 0; i < len(legs) && ctx.Err() == nil; i++ {
				if leg := legs[i]; r.crossesTwice(leg) && (r.slide(leg, 1, mostSlide) || r.slide(leg, -1, mostSlide)) {
					swapped = true
				}
			}
		}
	}
	return r.rank
}

type reorderer struct {
	*plan
	rank []int32
	// strains has, for each leg at the start of a run, how badly each slot would suit the model.
	strains map[cpipe.Dart][]float64
	// through has the two legs of each vertex that will be drawn as one lane, and bends how far that turns.
	through map[cpipe.Vertex][2]cpipe.Dart
	bends   map[cpipe.Vertex]float64
	// runsOf has the numbers of each feature's runs, ascending, and affinities what is known of two features.
	runsOf     map[int32][]int
	affinities map[[2]int32]float64
}

// A pair is two legs that are next to each other in one arm.
type pair [2]cpipe.Dart

// far returns the leg at the other end of a leg's run.
func (p *plan) far(leg cpipe.Dart) cpipe.Dart {
	span := 2*cpipe.Dart(p.arm(leg).pipes) - 1
	if leg&1 == 1 {
		return leg - span
	}
	return leg + span
}

// atStart returns a pair as it is at the start of its run, from right to left.
func (r *reorderer) atStart(p pair) pair {
	if r.arm(p[0]).end == 1 {
		p = pair{r.far(p[0]), r.far(p[1])}
	}
	if r.slot[p[0]] > r.slot[p[1]] {
		return pair{p[1], p[0]}
	}
	return p
}

// crossesTwice reports whether a lane forks at an end of its run so that it crosses another of the run twice there.
func (r *reorderer) crossesTwice(leg cpipe.Dart) bool {
	for _, end := range [2]cpipe.Dart{leg, r.far(leg)} {
		if fork := r.legsWith(end); len(fork) > 2 && slices.ContainsFunc(r.arm(end).legs, func(other cpipe.Dart) bool {
			return !slices.Contains(fork, other) && r.leastCrossings(fork, r.legsWith(other)) > 1
		}) {
			return true
		}
	}
	return false
}

// slide takes a leg at the start of its run past some of its neighbours on one
// side. It keeps the best of these steps, and reports whether that is any.
func (r *reorderer) slide(leg cpipe.Dart, side int32, most int) bool {
	const leastGain = 3
	var done []pair
	legs, kept := r.arm(leg).legs, 0
	for sum, best := 0.0, float64(leastGain); most > 0 && sum > -crossingWeight/2; most-- {
		next := r.slot[leg] + side
		if next < 0 || int(next) == len(legs) {
			break
		}
		swaps, gain := r.swapAlong(r.atStart(pair{leg, legs[next]}))
		if done, sum = append(done, swaps...), sum+gain; sum > best {
			best, kept = sum, len(done)
		}
	}
	for _, p := range slices.Backward(done[kept:]) {
		r.swapSlots(p)
	}
	for _, p := range done[:kept] {
		for step := range cpipe.Dart(r.arm(p[0]).pipes) {
			a, b := p[0]/2+step*(1-2*(p[0]&1)), p[1]/2+step*(1-2*(p[1]&1))
			r.rank[a], r.rank[b] = r.rank[b], r.rank[a]
		}
	}
	return kept > 0
}

// swapAlong swaps two lanes along one run, and then along whichever next run gains most
// while they are neighbours. It keeps the best of these steps, and returns them with their gain.
func (r *reorderer) swapAlong(first pair) (done []pair, best float64) {
	const mostRuns = 48
	frontier, kept, best := []pair{first}, 0, math.Inf(-1)
	for sum := 0.0; len(frontier) > 0 && len(done) < mostRuns; {
		next, most := 0, math.Inf(-1)
		for i, p := range frontier {
			gain := r.gain(p) + r.clashes(p)
			r.swapSlots(p)
			if gain -= r.clashes(p); gain > most {
				next, most = i, gain
			}
			r.swapSlots(p)
		}
		p := frontier[next]
		r.swapSlots(p)
		if done, sum = append(done, p), sum+most; sum > best {
			best, kept = sum, len(done)
		}
		frontier = slices.DeleteFunc(r.appendOnward(frontier, p), func(q pair) bool { return slices.ContainsFunc(done, q.sharesLeg) })
	}
	for _, p := range done[kept:] {
		r.swapSlots(p)
	}
	return done[:kept], best
}

func (p pair) sharesLeg(q pair) bool {
	return p[0] == q[0] || p[0] == q[1] || p[1] == q[0] || p[1] == q[1]
}

func (r *reorderer) bothEnds(p pair) [2]pair { return [2]pair{p, {r.far(p[0]), r.far(p[1])}} }

// appendOnward appends the pairs in which two lanes run on as neighbours from the ends of a run.
func (r *reorderer) appendOnward(pairs []pair, p pair) []pair {
	for _, q := range r.bothEnds(p) {
		for _, a := range r.legsWith(q[0]) {
			for _, b := range r.legsWith(q[1]) {
				if apart := r.slot[a] - r.slot[b]; r.arm(a) == r.arm(b) && apart*apart == 1 && !slices.Contains(pairs, r.atStart(pair{a, b})) {
					pairs = append(pairs, r.atStart(pair{a, b}))
				}
			}
		}
	}
	return pairs
}

func (r *reorderer) swapSlots(p pair) {
	for _, q := range r.bothEnds(p) {
		legs := r.arm(q[0]).legs
		r.slot[q[0]], r.slot[q[1]] = r.slot[q[1]], r.slot[q[0]]
		legs[r.slot[q[0]]], legs[r.slot[q[1]]] = q[0], q[1]
	}
}

// The weights of a crossing in a turn, of a second in one junction, of a swap of two lanes
// that run on side by side, and of any crossing. Each outweighs all those before it.
const turningWeight, againWeight, swapWeight, crossingWeight = 100, 1 << 16, 1 << 24, 1 << 32

// clashes weighs how two lanes cross at the ends of a run, against strain.
func (r *reorderer) clashes(p pair) (cost float64) {
	ends := r.bothEnds(p)
	for i, q := range ends {
		u, v := r.d.DartVertex[q[0]], r.d.DartVertex[q[1]]
		if first := [2]cpipe.Vertex{r.d.DartVertex[p[0]], r.d.DartVertex[p[1]]}; u == v || i == 1 && (first == [2]cpipe.Vertex{u, v} || first == [2]cpipe.Vertex{v, u}) {
			continue
		}
		n := r.leastCrossings(r.legsWith(q[0]), r.legsWith(q[1]))
		if cost += crossingWeight * float64(n); n == 0 {
			continue
		}
		// A crossing is clearest where both lanes run straight.
		cost += turningWeight*float64(n)*(r.bends[u]*r.bends[u]+r.bends[v]*r.bends[v]) + againWeight*float64(n-1)
		// The sheaves list the legs of each lane in the same order of arms.
		if a, b := r.through[u], r.through[v]; r.arm(a[0]) == r.arm(b[0]) && r.arm(a[1]) == r.arm(b[1]) && r.leastCrossings(a[:], b[:]) > 0 {
			cost += swapWeight
		}
	}
	return cost
}

// leastCrossings returns those of two vertices of a junction, with their legs. The legs of one cut the
// junction into sectors. The other lies in one of these, and each of its legs goes round the shorter way.
func (p *plan) leastCrossings(a, b []cpipe.Dart) int {
	least := math.MaxInt
	for home := range a {
		sum := 0
		for _, leg := range b {
			sector := 0
			for _, other := range a {
				if p.place(other) < p.place(leg) {
					sector++
				}
			}
			steps := (sector + len(a) - home) % len(a)
			sum += min(steps, len(a)-steps)
		}
		least = min(least, sum)
	}
	return least
}

// place counts the legs of a junction that come before one, counterclockwise.
func (p *plan) place(leg cpipe.Dart) int { return p.arm(leg).before + int(p.slot[leg]) }

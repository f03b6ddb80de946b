package curves

import (
	"math"
	"slices"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/paper"
	"github.com/unlap/unlap/reduce"
)

// A Model is another drawing of the same features, whose order from left to right is to be kept.
type Model struct {
	// Paths has those of each feature.
	Paths [][]paper.Path
	// Slack is the gaps by which two must be apart for their order to count.
	Slack float64
}

// Reorder returns an order that agrees with a model wherever swapping neighbours
// gets there with no more crossings.
func Reorder(d *reduce.Drawing, order *cpipe.Solution, j paper.Projection, model Model) *cpipe.Solution {
	const mostRounds = 40
	changed := *order
	changed.Rank, changed.Root = slices.Clone(order.Rank), slices.Clone(order.Root)
	r := &reorderer{plan: newPlan(d, order, j), order: &changed, slack: model.Slack, sides: map[cpipe.Dart][]float64{}, firstOf: map[*arm]int{}}
	for _, j := range r.junctions {
		first := 0
		for _, a := range j.arms {
			r.firstOf[a], first = first, first+len(a.legs)
		}
	}
	r.findSides(model)
	for round, swapped := 0, true; swapped && round < mostRounds; round++ {
		swapped = false
		for _, run := range r.runs {
			legs := run.arms[0].legs
			for i := 1; i < len(legs); i++ {
				if p := (pair{legs[i-1], legs[i]}); r.gain(p) > 0 && (r.try(p, false) || r.try(p, true)) {
					swapped = true
				}
			}
		}
	}
	return r.order
}

type reorderer struct {
	*plan
	order *cpipe.Solution
	slack float64
	// sides has, for each leg at the start of a run, how far to the left the model has it at even steps along the run.
	sides map[cpipe.Dart][]float64
	// firstOf counts the legs of a junction that come before an arm's.
	firstOf map[*arm]int
}

// A pair is two legs that are next to each other in one arm.
type pair [2]cpipe.Dart

func (r *reorderer) findSides(model Model) {
	const step, mostSteps, reach = 6, 8, 8
	indexes := map[int32]*paper.Lanes{}
	for _, run := range r.runs {
		if run.half() == 0 {
			continue
		}
		length := run.path.Length()
		steps := min(math.Ceil(length/step), mostSteps)
		for i := 0.5; i < steps; i++ {
			at, way := run.path.At(length * i / steps)
			for _, leg := range run.arms[0].legs {
				feature := r.d.Lines[r.lineOf[leg/2]].Feature
				if indexes[feature] == nil {
					indexes[feature] = paper.IndexLanes(model.Paths[feature : feature+1])
				}
				r.sides[leg] = append(r.sides[leg], side(indexes[feature], at, way, run.half()+reach))
			}
		}
	}
}

// side returns how far to the left of a point some lanes pass, on average, or NaN if they do not.
func side(lanes *paper.Lanes, at, way plane.Vec, reach float64) float64 {
	var sum, count float64
	lanes.Any(paper.Box(reach, at), func(s paper.Segment) bool {
		if offset, share := paper.Meet(at, way.Left(), s.A, s.B.Sub(s.A)); share >= 0 && share < 1 && math.Abs(offset) < reach {
			sum, count = sum+offset, count+1
		}
		return false
	})
	return sum / count
}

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

// gain returns the length along which swapping a pair at the start of its run would agree with the model, less that where it would not.
func (r *reorderer) gain(p pair) float64 {
	votes := 0.0
	for i, right := range r.sides[p[0]] {
		if apart := right - r.sides[p[1]][i]; math.Abs(apart) > r.slack {
			votes += math.Copysign(1, apart)
		}
	}
	if votes == 0 {
		return 0
	}
	return votes * r.arm(p[0]).path.Length() / float64(len(r.sides[p[0]]))
}

// try swaps two lanes as far as they are neighbours and would gain, or for all
// that way, if that is a gain and costs no crossing.
func (r *reorderer) try(first pair, all bool) bool {
	const leastGain = 3
	pairs, gain := []pair{first}, 0.0
	var meetings [][2]cpipe.Vertex
	for i := 0; i < len(pairs); i++ {
		gain += r.gain(pairs[i])
		for _, p := range [2]pair{pairs[i], {r.far(pairs[i][0]), r.far(pairs[i][1])}} {
			u, v := r.d.DartVertex[p[0]], r.d.DartVertex[p[1]]
			if u == v {
				return false
			}
			if m := [2]cpipe.Vertex{min(u, v), max(u, v)}; !slices.Contains(meetings, m) {
				meetings = append(meetings, m)
			}
			for _, a := range r.dartsAt.At(int32(u)) {
				for _, b := range r.dartsAt.At(int32(v)) {
					if apart := r.slot[a] - r.slot[b]; r.arm(a) == r.arm(b) && apart*apart == 1 {
						if next := r.atStart(pair{a, b}); !slices.Contains(pairs, next) && (all || r.gain(next) > 0) {
							pairs = append(pairs, next)
						}
					}
				}
			}
		}
	}
	if gain < leastGain || overlapping(pairs) {
		return false
	}
	before, untidy := r.crossings(meetings)
	r.swap(pairs)
	if after, still := r.crossings(meetings); after <= before && still <= untidy {
		r.order.Crossings += after - before
		r.giveRoots(meetings)
		return true
	}
	r.swap(pairs)
	return false
}

// overlapping reports whether a lane is in two pairs, so that they cannot both be swapped.
func overlapping(pairs []pair) bool {
	var legs []cpipe.Dart
	for _, p := range pairs {
		legs = append(legs, p[:]...)
	}
	slices.Sort(legs)
	return len(slices.Compact(legs)) < 2*len(pairs)
}

func (r *reorderer) swap(pairs []pair) {
	for _, p := range pairs {
		for _, q := range [2]pair{p, {r.far(p[0]), r.far(p[1])}} {
			legs := r.arm(q[0]).legs
			r.slot[q[0]], r.slot[q[1]] = r.slot[q[1]], r.slot[q[0]]
			legs[r.slot[q[0]]], legs[r.slot[q[1]]] = q[0], q[1]
		}
		for step := range cpipe.Dart(r.arm(p[0]).pipes) {
			a, b := p[0]/2+step*(1-2*(p[0]&1)), p[1]/2+step*(1-2*(p[1]&1))
			r.order.Rank[a], r.order.Rank[b] = r.order.Rank[b], r.order.Rank[a]
		}
	}
}

// root returns the leg from which chords run to the others of a vertex.
func (r *reorderer) root(v cpipe.Vertex) cpipe.Dart {
	if r.order.Root != nil && r.order.Root[v] != cpipe.None {
		return r.order.Root[v]
	}
	return r.dartsAt.At(int32(v))[0]
}

// giveRoots records those of the stars that may now be crossed.
func (r *reorderer) giveRoots(meetings [][2]cpipe.Vertex) {
	for _, m := range meetings {
		for _, v := range m {
			if count, _ := r.crossings([][2]cpipe.Vertex{m}); count > 0 && r.dartsAt.Size(int32(v)) > 2 {
				r.order.Root[v] = r.root(v)
			}
		}
	}
}

// crossings counts the pairs of chords that cross, between the two vertices of each
// meeting, and those among them that go the same way and so cross in mid-bundle.
func (r *reorderer) crossings(meetings [][2]cpipe.Vertex) (count, swaps int) {
	place := func(leg cpipe.Dart) int { return r.firstOf[r.arm(leg)] + int(r.slot[leg]) }
	for _, m := range meetings {
		a, c := place(r.root(m[0])), place(r.root(m[1]))
		for _, mine := range r.dartsAt.At(int32(m[0])) {
			for _, theirs := range r.dartsAt.At(int32(m[1])) {
				if b, d := place(mine), place(theirs); ((a < c) != (b < c)) != ((a < d) != (b < d)) {
					count++
					if from, to := r.arm(r.root(m[0])), r.arm(mine); [2]*arm{from, to} == [2]*arm{r.arm(r.root(m[1])), r.arm(theirs)} ||
						[2]*arm{to, from} == [2]*arm{r.arm(r.root(m[1])), r.arm(theirs)} {
						swaps++
					}
				}
			}
		}
	}
	return count, swaps
}

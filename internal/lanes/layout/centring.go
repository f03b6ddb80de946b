package layout

import (
	"math"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/flat"
)

// offsets says where each strand would lie if nothing were in the way.
type offsets struct {
	*bundles
	// shift is how far each pipe's bundle is to the left, seen from its even port.
	shift []float32
}

// A bundle's outermost lanes use at most bundleShare of the largest shift, or
// shiftedShare if it is off centre. The rest is for junctions.
const bundleShare, shiftedShare = 0.95, 0.8

// spacing returns the distance between a port's lanes: a gap, if they fit.
func (b *bundles) spacing(p cpipe.Port) float64 {
	return min(1, 2*bundleShare*b.MaxShift/float64(b.width(p)-1))
}

// of returns how far a leg is to the left of its pipe, as one looks out.
func (o *offsets) of(leg cpipe.Dart) float64 {
	p := o.DartPort[leg]
	return o.fromMiddle(leg)*o.spacing(p) + float64(o.shift[p/2])*sign(p)
}

func sign(p cpipe.Port) float64 { return float64(1 - 2*(p&1)) }

// A run is a chain of thick pipes that carry the same lanes.
type run struct {
	shift, limit, weight float64
	changes              []laneChange
}

// A laneChange is count lines that go straight on to another run, and keep
// their lanes if this run's shift is at + sign × the other's.
type laneChange struct {
	other           int32
	at, sign, count float64
}

// centringCost is the lane length, in gaps, over which lying one gap off the
// street is as bad as one line changing by one lane.
const centringCost = 600

// newOffsets shifts each run sideways so that lines keep their lane when a
// neighbour joins; centring every pipe would move them all by half a gap.
func newOffsets(b *bundles) *offsets {
	o := &offsets{b, make([]float32, len(b.PortCluster)/2)}
	runs, runOf, turn := o.findRuns()
	for p := range cpipe.Port(len(b.PortCluster)) {
		if runOf[p/2] == 0 || b.kind[b.PortCluster[p]] != junction {
			continue
		}
		r, k := &runs[runOf[p/2]], b.ScaleAt(b.Points[b.PortCluster[p]])
		out, _ := b.heading(p, k)
		for _, leg := range b.legsAt(p) {
			mate := b.mate(leg)
			if mate == none || runOf[b.DartPort[mate]/2] == runOf[p/2] {
				continue
			}
			q := b.DartPort[mate]
			if back, _ := b.heading(q, k); -out.Dot(back) < straightTurn {
				continue
			}
			mine, theirs := sign(p)*float64(turn[p/2]), sign(q)*float64(turn[q/2])
			change := laneChange{runOf[q/2], -mine * (o.of(leg) + o.of(mate)), -mine * theirs, 1}
			if last := len(r.changes) - 1; last >= 0 && r.changes[last].other == change.other && r.changes[last].at == change.at {
				r.changes[last].count++
			} else {
				r.changes = append(r.changes, change)
			}
		}
	}
	shiftRuns(runs)
	for pipe, r := range runOf {
		o.shift[pipe] = float32(runs[r].shift) * float32(turn[pipe])
	}
	return o
}

// Changes of lane smaller than the blur count as their square. It falls slowly
// from half a lane to what cannot be seen.
const firstBlur, lastBlur, blurDecay = 0.5, 0.002, 0.9

// shiftRuns tends to the least absolute changes of lane, by reweighted least squares.
func shiftRuns(runs []run) {
	for blur := firstBlur; blur > lastBlur; blur *= blurDecay {
		for i := range runs {
			r := &runs[i]
			if len(r.changes) == 0 {
				continue
			}
			sum, weight := 0.0, 2*r.weight
			for _, c := range r.changes {
				want := c.at + c.sign*runs[c.other].shift
				w := c.count / max(math.Abs(want-r.shift), blur)
				sum, weight = sum+w*want, weight+w
			}
			r.shift = min(max(sum/weight, -r.limit), r.limit)
		}
	}
}

// findRuns returns the runs, with each pipe's run and its direction in it. Run
// 0 has the thin pipes, and stays where it is.
func (o *offsets) findRuns() (runs []run, runOf []int32, turn []int8) {
	runs, runOf, turn = make([]run, 1), make([]int32, len(o.shift)), make([]int8, len(o.shift))
	for first := cpipe.Port(0); int(first) < len(o.PortCluster); first += 2 {
		if o.width(first) < 2 || runOf[first/2] != 0 {
			continue
		}
		half := float64(o.width(first)-1) / 2 * o.spacing(first)
		r := run{limit: max(0, min(half, shiftedShare*o.MaxShift-half))}
		for _, p := range [2]cpipe.Port{first, o.onward(first)} {
			for way := int8(1 - 2*flat.Bit(p != first)); p != none && runOf[p/2] == 0; p = o.onward(p ^ 1) {
				from := o.Points[o.PortCluster[p]]
				runOf[p/2], turn[p/2] = int32(len(runs)), way*int8(sign(p))
				r.weight += o.ScaleAt(from).Step(from, o.Points[o.PortCluster[p^1]]).Len() * float64(o.width(p)) / centringCost
			}
		}
		runs = append(runs, r)
	}
	return runs, runOf, turn
}

// onward returns the other port of p's cluster that has just the same lanes, or none.
func (o *offsets) onward(p cpipe.Port) cpipe.Port {
	q := cpipe.Port(none)
	for _, leg := range o.legsAt(p) {
		mate := o.mate(leg)
		if mate == none || q != none && o.DartPort[mate] != q {
			return none
		}
		q = o.DartPort[mate]
	}
	if q == none || q == p || o.width(q) != o.width(p) {
		return none
	}
	return q
}

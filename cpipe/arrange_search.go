package cpipe

import (
	"context"
	"slices"
)

const (
	// The lines of a disc are tried for so many rounds after a gain there.
	explorePatience = 3
	tidyPatience    = 2
	// A search may look at baseSteps legs, and stepsPerStrand more for each
	// strand: a limit in steps gives the same result on every machine.
	baseSteps      = 40_000_000
	stepsPerStrand = 60
	// moveSteps bounds one move, and so the wait for a cancelled search.
	moveSteps = 20_000_000
)

// searchScratch holds the buffers of search.
type searchScratch struct {
	round, patience int32
	traced          []int32 // for each strand, the last round that tried it
	inRun           []bool  // for each pipe
	moving          []bool  // for each strand
	line            []Dart
	old             []int32
}

// search re-routes lines in rounds, until none has gained for a while or the
// steps run out. It starts from the discs of the strands that wake picks.
// While exploring only crossings count, so that lines can wander among equally
// good routes and make way for each other.
func (r *router) search(ctx context.Context, exploring bool, wake func(Dart) bool) error {
	r.exploring, r.midway, r.patience, r.steps = exploring, priceMidway, tidyPatience, 0
	if exploring {
		r.midway, r.patience = 0, explorePatience
	}
	r.round += explorePatience
	for d := range Dart(len(r.port)) {
		if !r.fixed[d>>1] && wake(d) {
			r.discOf(d).gained = r.round
		}
	}
	budget := baseSteps + stepsPerStrand*len(r.fixed)
	for busy := true; busy; {
		r.round++
		busy = false
		for b := range int32(r.legs.Len()) {
			if legs := r.legs.At(b); len(legs) > 2 && r.awake(legs[0]) && r.steps < budget && ctx.Err() == nil {
				r.chooseRoot(b)
				r.chooseMate(b)
			}
		}
		for s := range Dart(len(r.fixed)) {
			if r.fixed[s] || r.traced[s] == r.round || !r.awake(2*s) && !r.awake(2*s+1) {
				continue
			}
			if err := ctx.Err(); err != nil || r.steps >= budget {
				return err
			}
			busy = true
			line := r.trace(2*s + Dart(r.round&1))
			r.reroute(line)
			if r.runLength(line) == len(line) {
				continue
			}
			for len(line) > 0 && r.steps < budget && ctx.Err() == nil {
				n := r.runLength(line)
				r.reroute(line[:n])
				line = line[n:]
			}
		}
	}
	return ctx.Err()
}

func (r *router) awake(d Dart) bool { return r.round-r.discOf(d).gained <= r.patience }

// chooseMate lets one line pass through a star, along a chord picked by chance.
func (r *router) chooseMate(block int32) {
	legs := r.legs.At(block)
	for _, d := range legs {
		r.mate[d] = None
	}
	root, other := legs[0], legs[1+r.random.Uint64()%uint64(len(legs)-1)]
	r.mate[root], r.mate[other] = other, root
}

// trace returns the longest chain of movable strands through d.
func (r *router) trace(d Dart) []Dart {
	r.line = r.line[:0]
	follow := func(d Dart) {
		for ; d != None && !r.fixed[d>>1] && r.traced[d>>1] != r.round; d = r.mate[d^1] {
			r.traced[d>>1] = r.round
			r.line = append(r.line, d)
		}
	}
	follow(d ^ 1)
	slices.Reverse(r.line)
	for i := range r.line {
		r.line[i] ^= 1
	}
	follow(r.mate[d^1])
	return r.line
}

// runLength is how far a line goes before it repeats a pipe.
func (r *router) runLength(line []Dart) int {
	n := 0
	for ; n < len(line) && !r.inRun[r.port[line[n]]>>1]; n++ {
		r.inRun[r.port[line[n]]>>1] = true
	}
	for _, d := range line[:n] {
		r.inRun[r.port[d]>>1] = false
	}
	return n
}

// reroute takes a line out and inserts it again. That is not exact where the
// line meets itself, so true costs decide whether the result stays.
func (r *router) reroute(line []Dart) {
	work := 0
	for _, d := range line {
		work += len(r.seated(d)) * (1 + len(r.partners(d)) + len(r.partners(d^1)))
	}
	if r.steps += len(line); work > moveSteps {
		return
	}
	r.steps += work
	before := r.costOf(line)
	if r.exploring && before.crossings == 0 || !r.exploring && before.taste == 0 {
		return
	}
	r.old = r.old[:0]
	for _, d := range line {
		r.old = append(r.old, r.leave(d))
	}
	for rest := line; len(rest) > 0; {
		n := r.runLength(rest)
		r.insert(rest[:n])
		rest = rest[n:]
	}
	switch after := r.costOf(line); {
	case after.less(before):
		for _, d := range line {
			r.discOf(d).gained, r.discOf(d^1).gained = r.round, r.round
		}
	case before.less(after):
		for _, d := range line {
			r.leave(d)
		}
		for i, d := range slices.Backward(line) {
			r.sit(d, r.old[i])
		}
	}
}

// A lineCost is twice what a set of strands adds to the cost of the whole.
type lineCost struct{ crossings, taste int64 }

func (a lineCost) less(b lineCost) bool {
	return a.crossings < b.crossings || a.crossings == b.crossings && a.taste < b.taste
}

func (r *router) costOf(line []Dart) (cost lineCost) {
	for _, d := range line {
		r.moving[d>>1] = true
	}
	for _, d := range line {
		for _, end := range [2]Dart{d, d ^ 1} {
			if disc := r.discOf(end); int(disc.end-disc.first) == len(r.legs.At(int32(r.block[end]))) {
				continue // A block that is alone in its disc crosses nothing.
			}
			for _, target := range r.partners(end) {
				if !r.moving[target>>1] || end < target {
					r.addCrossings(&cost, end, target)
				}
			}
		}
		if r.exploring {
			continue
		}
		for _, x := range r.seated(d) {
			if r.seat[x] < r.seat[d] {
				cost.taste += r.share(x, x) * r.wrongSide(x, d)
			} else {
				cost.taste += r.share(x, x) * r.wrongSide(d, x)
			}
		}
	}
	for _, d := range line {
		r.moving[d>>1] = false
	}
	return cost
}

// share is 1 for a chord of the moving line, since what lies between two of
// those is met from both, and 2 for any other.
func (r *router) share(x, y Dart) int64 {
	if r.moving[x>>1] || r.moving[y>>1] {
		return 1
	}
	return 2
}

// addCrossings adds the crossings of chord ab, found along its shorter arc.
// Those with chords that share no port with it are left out: no order changes them.
func (r *router) addCrossings(cost *lineCost, a, b Dart) {
	if r.seat[a] > r.seat[b] {
		a, b = b, a
	}
	disc, low, high := r.discOf(a), r.seat[a], r.seat[b]
	inside := 2*(high-low) <= disc.end-disc.first
	arcs := [2][]Dart{r.seats[low+1 : high]}
	if !inside {
		arcs = [2][]Dart{r.seats[disc.first:low], r.seats[high+1 : disc.end]}
	}
	var crossings int64
	from, to := r.port[a], r.port[b]
	for _, arc := range arcs {
		r.steps += len(arc)
		for _, x := range arc {
			if r.block[x] == r.block[a] {
				continue
			}
			for _, y := range r.partners(x) {
				if (low < r.seat[y] && r.seat[y] < high) == inside {
					continue
				}
				p, q := r.port[x], r.port[y]
				if p == from || p == to || q == from || q == to {
					crossings += r.share(x, y)
				}
				if p == from && q == to || p == to && q == from {
					cost.taste += r.share(x, y) * r.midway
				}
			}
		}
	}
	cost.crossings += crossings
	cost.taste += crossings * (r.priceIn(r.port[a]) - priceCrossing)
}

package cpipe

import (
	"slices"

	"github.com/unlap/unlap/cpipe/internal/planar"
)

// What a route pays, each far above the next.
const (
	priceCrossing = 1 << 36
	// priceSide is for a pair of opposite strands on the wrong sides of one pipe.
	priceSide = 1 << 10
	// priceMidway is for a crossing of two lines that go on side by side, and
	// priceNoJunction for one in a disc of fewer than three pipes.
	priceMidway     = 1
	priceNoJunction = 2
	// priceNoise bounds the random price of a slot, which breaks ties.
	priceNoise = 1 << 8
)

// routeScratch holds the buffers of plan.
type routeScratch struct {
	cost, next []int64
	from       []int32 // for each slot after a disc, the best slot before it
	slots      []int32
	stairs     staircase
}

// insert seats a path of absent strands, all in different pipes, at least cost.
// Each strand is given by the dart at which the path enters it.
func (r *router) insert(path []Dart) {
	if r.mate[path[0]] == path[len(path)-1]^1 {
		// A ring has no end to start from. Going round twice finds a seat that
		// suits the strands both before and after it.
		r.sit(path[0], r.plan(slices.Concat(path, path))[len(path)])
		if path = path[1:]; len(path) == 0 {
			return
		}
	}
	for i, slot := range r.plan(path) {
		r.sit(path[i], slot)
	}
}

// plan returns the best slot for each dart of a path: a shortest path whose
// states are the slots of each pipe. Slot i of a port is before its leg i.
func (r *router) plan(path []Dart) []int32 {
	r.from = r.from[:0]
	for i, d := range path {
		if n := len(r.seated(d)) + 1; i == 0 {
			r.cost = planar.Zeroed(r.cost, n)
		} else {
			r.crossDisc(path[i-1]^1, d)
		}
		r.addChords(d)
		r.addTaste(d)
		slices.Reverse(r.cost) // Counterclockwise at one port is clockwise at the other.
		r.addChords(d ^ 1)
	}
	r.slots = planar.Zeroed(r.slots, len(path))
	slot, from := int32(slices.Index(r.cost, slices.Min(r.cost))), r.from
	for i, d := range slices.Backward(path) {
		n := len(r.seated(d))
		r.slots[i] = int32(n) - slot
		if i > 0 {
			slot, from = from[len(from)-1-int(slot)], from[:len(from)-1-n]
		}
	}
	return r.slots
}

// addChords adds to each slot of d's port the crossings of the chords from d,
// up to a constant. An absent leg counts as being somewhere in its port, so
// chords that go to the port of d's absent partner are left to crossDisc.
func (r *router) addChords(d Dart) {
	legs, port, block := r.seated(d), r.port[d], r.block[d]
	crossing := r.priceIn(port)
	for _, target := range r.partners(d) {
		targetPort, targetAbsent, targetSeat := r.port[target], r.absent[target>>1], r.seat[target]
		if targetAbsent && targetPort == port {
			continue
		}
		r.steps += len(legs)
		var sum int64
		for i, x := range legs {
			if r.block[x] != block {
				for _, y := range r.partners(x) {
					price := crossing
					if r.port[y] == targetPort {
						if targetAbsent || r.absent[y>>1] {
							continue
						}
						price += r.midway
					} else if r.port[y] == port && r.absent[y>>1] {
						continue
					}
					// Passing x undoes a crossing if the target is on the way from x to y.
					if uint32(targetSeat-r.seat[x]) < uint32(r.seat[y]-r.seat[x]) {
						price = -price
					}
					sum += price
				}
			}
			r.cost[i+1] += sum
		}
	}
}

// addTaste adds to each slot of d's port what decides between equal numbers of
// crossings: chance while exploring, and the sides afterwards.
func (r *router) addTaste(d Dart) {
	if r.exploring {
		for i := range r.cost {
			r.cost[i] += int64(r.random.Uint64() % priceNoise)
		}
		return
	}
	var sum int64
	for i, x := range r.seated(d) {
		sum += r.wrongSide(x, d) - r.wrongSide(d, x)
		r.cost[i+1] += sum
	}
}

// wrongSide is the price of leg a coming before leg b in one port.
func (r *router) wrongSide(a, b Dart) int64 {
	return priceSide * int64(max(0, min(-r.flow[a], r.flow[b])))
}

// priceIn is the price of a crossing in the disc of a port.
func (r *router) priceIn(p Port) int64 {
	if r.exploring || r.discs[r.ports[p].disc].junction {
		return priceCrossing
	}
	return priceCrossing + priceNoJunction
}

// crossDisc carries the costs from the slots of in's port to those of out's,
// adding the crossings with the chords that join the same two ports.
func (r *router) crossDisc(in, out Dart) {
	price, block := r.priceIn(r.port[in])+r.midway, r.block[in]
	first, legs := r.ports[r.port[in]].first, r.seated(out)
	parallel := func(y Dart) bool { return r.port[y] == r.port[in] && !r.absent[y>>1] }

	// From slot 0 of out's port, such a chord is crossed by the slots before it.
	r.next = planar.Zeroed(r.next, len(r.cost))
	for _, x := range legs {
		for _, y := range r.partners(x) {
			if parallel(y) && r.block[x] != block {
				r.next[r.seat[y]-first+1] -= price
			}
		}
	}
	var sum int64
	for i := range r.cost {
		sum += r.next[i]
		r.cost[i] += sum
	}
	r.stairs.reset(r.cost)

	// Passing its other end makes those slots cheaper, and the others dearer.
	r.cost = append(r.cost[:0], 0)
	r.from = append(r.from, r.stairs.lowest)
	sum = 0
	for _, x := range legs {
		for _, y := range r.partners(x) {
			if parallel(y) && r.block[x] != block {
				sum += r.stairs.raise(r.seat[y]-first+1, 2*price) - price
			}
		}
		r.cost = append(r.cost, sum)
		r.from = append(r.from, r.stairs.lowest)
	}
}

// A staircase keeps the minimum of a row of values while suffixes of the row
// rise. A value no lower than an earlier one stays so and is dropped, which
// makes a whole sweep nearly linear.
type staircase struct {
	drop   []int64 // how far each kept value lies below the one before; 0 if dropped
	ahead  []int32 // union-find links to the next kept value
	lowest int32
}

func (s *staircase) reset(values []int64) {
	s.drop, s.ahead, s.lowest = planar.Zeroed(s.drop, len(values)), planar.Zeroed(s.ahead, len(values)), 0
	for i, v := range values {
		s.ahead[i] = int32(i) + 1
		if v < values[s.lowest] {
			s.drop[i], s.lowest = values[s.lowest]-v, int32(i)
		}
	}
}

// raise adds to the values from index i on, i > 0, and returns how far the
// minimum rose.
func (s *staircase) raise(i int32, by int64) (rise int64) {
	for rise < by && i <= s.lowest {
		for s.drop[i] == 0 {
			next := s.ahead[i]
			if s.drop[next] == 0 {
				s.ahead[i] = s.ahead[next]
			}
			i = next
		}
		step := min(by-rise, s.drop[i])
		s.drop[i] -= step
		rise += step
		for s.lowest > 0 && s.drop[s.lowest] == 0 {
			s.lowest--
		}
	}
	return rise
}

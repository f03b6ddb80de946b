package cpipe

import (
	"cmp"
	"context"
	"slices"
)

// lookAhead bounds how many pipes two strands are followed to see them part.
const lookAhead = 1000

// sortPipes gives the pipes that pick chooses a first order, by where their
// strands part. A pipe copies what its sorted neighbours have settled, so two
// paths swap at most once on a stretch that they share. It takes about
// w log w steps for width w, and so serves bundles too wide to search.
func (r *router) sortPipes(ctx context.Context, pick func(Dart) bool) error {
	sorted := make([]bool, len(r.ports)/2)
	var queue []Port
	var legs []Dart
	for d := range Dart(len(r.port)) {
		if r.fixed[d>>1] || !pick(d) {
			continue
		}
		// Each pipe is entered from a sorted one, which ends most walks at once.
		for queue = append(queue, r.port[d]); len(queue) > 0; queue = queue[1:] {
			port := queue[0]
			if sorted[port>>1] {
				continue
			}
			if err := ctx.Err(); err != nil {
				return err
			}
			first, width := r.ports[port].first, r.width[port>>1]
			legs = append(legs[:0], r.seats[first:first+width]...)
			slices.SortFunc(legs, func(a, b Dart) int {
				if c := r.parting(a, b, sorted); c != 0 {
					return c
				}
				return cmp.Or(r.parting(b^1, a^1, sorted), cmp.Compare(r.flow[b], r.flow[a]), cmp.Compare(a, b))
			})
			r.reseat(port, legs)
			sorted[port>>1] = true
			for _, leg := range legs {
				for _, end := range [2]Dart{leg, leg ^ 1} {
					if next := r.onward(end); next != None && !r.fixed[next>>1] && !sorted[r.port[next]>>1] {
						queue = append(queue, r.port[next])
					}
				}
			}
		}
	}
	return nil
}

// onward is a leg that a chord from d leads to, or None at a free end.
func (r *router) onward(d Dart) Dart {
	if partners := r.partners(d); len(partners) > 0 {
		return partners[0]
	}
	return None
}

// parting follows two legs of one port through their disc and beyond. It is
// negative if a must come before b to keep them from crossing where they part.
func (r *router) parting(a, b Dart, sorted []bool) int {
	for range lookAhead {
		here := r.port[a]
		if a, b = r.onward(a), r.onward(b); a == None || b == None || a == b {
			return 0
		}
		if r.port[a] != r.port[b] || sorted[r.port[a]>>1] {
			// The earlier leg has the outer chord, which goes further round.
			from := r.ports[here].first
			return cmp.Compare(uint32(r.seat[b]-from), uint32(r.seat[a]-from))
		}
		a, b = a^1, b^1
	}
	return 0
}

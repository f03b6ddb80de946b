package cpipe

import (
	"context"
	"slices"

	"github.com/unlap/unlap/internal/flat"
)

// A round is one derivative (section 4.2), with what it takes to undo it.
type round struct {
	*normalForm
	through []Port // by port: where its strands pass on, inside a chain
	chains  []chain
	rings   []Port // a port of each closed chain
	far     []Dart // for a dart at an end of a chain, its strand's dart at the other
	// floats has a dart of each component of G that lies within one chain. It is
	// at the chain's start, and has the component's outer region on its right.
	floats []Dart
	fanOf  []Dart // for each dart of the derivative, the first of the fan that it replaces
}

// A chain is a maximal path of thick pipes that carry the same strands. It
// becomes one cluster of the derivative.
type chain struct {
	start, end Port
	// The derivative's darts from lo to mid come from start, and on to hi from end.
	lo, mid, hi int32
	floats      int32 // where its part of round.floats ends
}

// solveInClass decides a valid instance in the given class (Theorem 1.1), and
// returns nil for a no. It builds the one candidate, whose rotations are right
// and which has no crossing, and then looks at its regions.
func solveInClass(ctx context.Context, ix *index, class *Embedding[Dart]) (*Solution, error) {
	first := normalize(ix, class)
	if ok, _, err := first.sortPipes(ctx); !ok {
		return nil, err
	}
	return readOrder(ix, class, first), nil
}

// sortPipes takes derivatives until no pipe is left, and lifts the orders back to
// n. work is the number of strands in all rounds together.
func (n *normalForm) sortPipes(ctx context.Context) (ok bool, work int, err error) {
	var rounds []*round
	derived := n
	for derived != nil && len(derived.next) > 0 {
		if err := ctx.Err(); err != nil {
			return false, work, err
		}
		r := &round{normalForm: derived}
		work += len(r.next) / 2
		rounds, derived = append(rounds, r), r.derive()
	}
	if derived == nil {
		return false, work, nil
	}
	lift := newLifter(n)
	for i, r := range slices.Backward(rounds) {
		if err := ctx.Err(); err != nil || !lift.undo(r, derived) {
			return false, work, err
		}
		derived, rounds[i] = r.normalForm, nil
	}
	return true, work, nil
}

// readOrder returns the solution that the sorted pipes of first give, or nil if
// its regions are not those of the class.
func readOrder(ix *index, class *Embedding[Dart], first *normalForm) *Solution {
	s := &Solution{Rank: nones[int32](len(ix.DartPort) / 2), Next: slices.Clone(class.Next)}
	for i, p := range ix.portsAt.Items {
		if p&1 == 0 {
			for rank, d := range first.darts(Port(i)) {
				s.Rank[d/2] = int32(rank)
			}
		}
	}
	around, ok := matchRegions(ix, first)
	if ok {
		s.Dots, ok = placeDots(ix, class.Left, around)
	}
	if !ok {
		return nil
	}
	return s
}

// derive returns the normal form of the derivative, or nil for a no (Lemma 4.2).
func (r *round) derive() *normalForm {
	s := splitVertices(r.normalForm)
	if s == nil {
		return nil
	}
	r.through = s.passages(r.normalForm)
	if !r.findChains() {
		return nil
	}
	derived, exit := r.makeClusters(s)
	if !r.contractPieces(s, derived, exit) {
		return nil
	}
	return derived
}

// findChains fails if a strand does not close up after one lap of a ring.
func (r *round) findChains() bool {
	r.far = make([]Dart, len(r.next))
	done := make([]bool, len(r.degree))
	for _, closed := range []bool{false, true} {
		for start := range Port(len(done)) {
			if done[start] || r.width(start) < 2 || (r.through[start] != None) != closed {
				continue
			}
			darts := r.darts(start)
			for _, d := range darts {
				r.far[d] = r.twin[d]
			}
			end := r.across(start)
			done[start], done[end] = true, true
			for p := r.through[end]; p != None && p != start; p = r.through[end] {
				end = r.across(p)
				done[p], done[end] = true, true
				for _, d := range darts {
					r.far[d] = r.twin[r.next[r.far[d]]]
				}
			}
			for _, d := range darts {
				if closed && r.next[r.far[d]] != d {
					return false
				}
				r.far[r.far[d]] = d
			}
			if closed {
				r.rings = append(r.rings, start)
			} else {
				r.chains = append(r.chains, chain{start: start, end: end})
			}
		}
	}
	return true
}

// makeClusters turns each chain into a cluster, with a port for each slot at its
// ends and a dart, the exit, for each fan. It leaves the rotations unset.
func (r *round) makeClusters(s *split) (derived *normalForm, exit []Dart) {
	ports, darts := int32(0), int32(0)
	for _, c := range r.chains {
		for _, p := range [2]Port{c.start, c.end} {
			ports += s.firstSlot[p+1] - s.firstSlot[p]
			darts += s.slots.Start[s.firstSlot[p+1]] - s.slots.Start[s.firstSlot[p]]
		}
	}
	derived = &normalForm{
		next:   nones[Dart](int(darts)),
		twin:   make([]Dart, darts),
		left:   make([]Region, darts),
		port:   make([]Port, darts),
		degree: make([]int32, ports),
		order:  flat.ListsOf[Dart]{Start: make([]int32, ports+1), Items: make([]Dart, darts)},
	}
	r.fanOf, exit = make([]Dart, darts), nones[Dart](len(s.fans))
	port, x := Port(0), int32(0)
	addEnd := func(p Port) int32 {
		for slot := s.firstSlot[p+1] - 1; slot >= s.firstSlot[p]; slot-- {
			for _, f := range s.slots.At(slot) {
				exit[f], r.fanOf[x] = Dart(x), s.fans[f].first
				derived.order.Items[x], derived.port[x], derived.left[x] = Dart(x), port, r.right(s.fans[f].first)
				x++
			}
			port++
			derived.order.Start[port] = x
		}
		return x
	}
	for i := range r.chains {
		c, first := &r.chains[i], port
		c.lo = x
		c.mid = addEnd(c.start)
		c.hi = addEnd(c.end)
		for p := first; p < port; p++ {
			derived.degree[p] = int32(port - first)
		}
	}
	for f, x := range exit {
		if x != None {
			derived.twin[x] = exit[s.fans[f].next]
		}
	}
	return derived, exit
}

// contractPieces contracts each connected piece of each new cluster to a vertex.
// It fails if a piece has exits in two of its faces.
func (r *round) contractPieces(s *split, derived *normalForm, exit []Dart) bool {
	seen := make([]bool, len(r.next))
	var stack []Dart
	// flood marks a piece, and returns its dart at port p with the least region on its right.
	flood := func(from Dart, p Port) Dart {
		outer := from
		for stack = append(stack, from); len(stack) > 0; {
			d := stack[len(stack)-1]
			for stack = stack[:len(stack)-1]; !seen[d]; {
				seen[d] = true
				if r.port[d] == p && r.right(d) < r.right(outer) {
					outer = d
				}
				stack = append(stack, r.far[d])
				if f := s.fanEnding[d]; f != None {
					d = s.fans[f].first
				} else {
					d = r.next[d]
				}
			}
		}
		return outer
	}
	for i := range r.chains {
		c := &r.chains[i]
		for first := c.lo; first < c.hi; first++ {
			if derived.next[first] != None {
				continue
			}
			if seen[r.fanOf[first]] {
				return false
			}
			flood(r.fanOf[first], None)
			for x := Dart(first); derived.next[x] == None; x = derived.next[x] {
				d := r.far[r.fanOf[x]]
				for s.fanEnding[d] == None {
					d = r.far[r.next[d]]
				}
				derived.next[x] = exit[s.fanEnding[d]]
			}
		}
		for _, d := range r.darts(c.start) {
			if !seen[d] {
				r.floats = append(r.floats, flood(d, c.start))
			}
		}
		c.floats = int32(len(r.floats))
	}
	return true
}

package cpipe

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/unlap/unlap/internal/flat"
)

// maxPairs bounds the pairs that a verdict lists. All of them are counted.
const maxPairs = 1 << 20

// A pairFinder finds the pairs of passes that cross in every order. A pass is
// two legs of one block, at different ports. Passes share no edge, and two of
// them lie on one maximal common stretch at most, so each pair found needs a
// crossing of its own.
type pairFinder struct {
	*index
	sourceDart []Dart
	own        []bool // by dart of the source, or nil
	mate       []Dart // the other leg of each leg's pass, or None
	crowded    []bool // by block: it has several passes

	conflicts []Conflict // in the numbers of the fused instance
	count     int
	bridges   int    // of count
	failed    []bool // by cluster: a pair shows there

	buckets [][]traveller // scratch, by offset
}

// A traveller follows the passes of one line along a common stretch.
type traveller struct {
	start, at Dart
	from      int32 // the offset to the port by which it came into the stretch
	crowded   bool  // it has been in a block with another pass
}

func findPairs(ctx context.Context, ix *index, fused *fusion, free []bool) (*pairFinder, error) {
	f := &pairFinder{index: ix, sourceDart: fused.sourceDart, own: fused.source.Own, failed: make([]bool, ix.Clusters)}
	f.findPasses(free)
	var group []traveller
	for c := range int32(ix.portsAt.Len()) {
		ports := ix.portsAt.At(c)
		if free[c] || len(ports) < 3 {
			continue
		}
		if err := f.findCrosses(ctx, ports); err != nil {
			return nil, err
		}
		for _, p := range ports {
			group = group[:0]
			for _, d := range ix.dartsIn.At(int32(p)) {
				if f.mate[d] != None {
					group = append(group, traveller{d, d, f.turn(d), f.crowded[f.blockOf(d)]})
				}
			}
			slices.SortStableFunc(group, func(a, b traveller) int { return cmp.Compare(a.from, b.from) })
			if err := f.findSwaps(ctx, group); err != nil {
				return nil, err
			}
		}
	}
	return f, ctx.Err()
}

// turn returns the offset from a leg's port to that of its mate.
func (f *pairFinder) turn(d Dart) int32 { return f.offset(f.DartPort[d], f.DartPort[f.mate[d]]) }

// findPasses pairs the legs of each block: first those of consecutive edges,
// which are likely one line, and then those that face each other.
func (f *pairFinder) findPasses(free []bool) {
	block := nones[Vertex](len(f.DartPort))
	for _, d := range f.dartsIn.Items {
		if !free[f.clusterOf(d)] {
			block[d] = f.blockOf(d)
		}
	}
	blocks := flat.Group[Dart](block, len(f.block))
	f.mate, f.crowded = nones[Dart](len(block)), make([]bool, len(f.block))
	pair := func(a, b Dart) {
		if f.DartPort[a] != f.DartPort[b] {
			f.mate[a], f.mate[b] = b, a
		}
	}
	for b := range int32(blocks.Len()) {
		legs := blocks.At(b)
		if len(legs) > 2 && !f.inner[b] {
			f.crowded[b] = len(legs) > 3
			slices.SortFunc(legs, func(a, b Dart) int { return cmp.Compare(f.sourceDart[a], f.sourceDart[b]) })
			for i, d := range legs[1:] {
				if source := f.sourceDart[d]; source&1 == 0 && f.sourceDart[legs[i]] == source-1 {
					pair(legs[i], d)
				}
			}
			legs = slices.DeleteFunc(legs, func(d Dart) bool { return f.mate[d] != None })
		}
		slices.SortStableFunc(legs, func(a, b Dart) int { return cmp.Compare(f.place[f.DartPort[a]], f.place[f.DartPort[b]]) })
		for i := range len(legs) / 2 {
			if pair(legs[i], legs[i+(len(legs)+1)/2]); f.inner[b] && f.mate[legs[i]] != None {
				break // a second pass might share an inner edge with this one
			}
		}
	}
}

// add records that the passes of legs a and b must cross.
func (f *pairFinder) add(kind string, a, b Dart) {
	f.count++
	f.failed[f.clusterOf(a)] = true
	if len(f.conflicts) < maxPairs {
		edges := []Edge{Edge(f.sourceDart[a] / 2), Edge(f.sourceDart[b] / 2)}
		slices.Sort(edges)
		f.conflicts = append(f.conflicts, Conflict{Kind: kind, Edges: edges, At: f.clusterOf(a)})
	}
}

// addUnlisted counts n pairs of the leg d at once, if the list is full.
func (f *pairFinder) addUnlisted(d Dart, n int) bool {
	if len(f.conflicts) < maxPairs || n == 0 {
		return false
	}
	f.count += n
	f.failed[f.clusterOf(d)] = true
	return true
}

// findCrosses finds the passes whose four ports alternate round one disc.
func (f *pairFinder) findCrosses(ctx context.Context, ports []Port) error {
	if len(ports) < 4 {
		return nil
	}
	end := func(d Dart) int32 { return f.place[f.DartPort[f.mate[d]]] }
	byEnd := func(a, b Dart) int { return cmp.Compare(end(b), end(a)) }
	var open []Dart // the passes that span the current port, the one that ends first last
	hasBridge := false
	for i, p := range ports {
		for len(open) > 0 && int(end(open[len(open)-1])) <= i {
			open = open[:len(open)-1]
		}
		older, sorted := len(open), len(open)
		for _, d := range f.dartsIn.At(int32(p)) {
			if f.mate[d] == None || int(end(d)) < i {
				continue
			}
			if err := ctx.Err(); err != nil {
				return err
			}
			crossed := open[sort.Search(older, func(k int) bool { return end(open[k]) < end(d) }):older]
			f.addCrosses(d, crossed, hasBridge)
			hasBridge = hasBridge || f.isBridge(d)
			open, sorted = append(open, d), min(sorted, older-len(crossed))
		}
		slices.SortStableFunc(open[sorted:], byEnd)
	}
	return nil
}

// isBridge reports whether the pass of a leg has no vertex of its own.
func (f *pairFinder) isBridge(d Dart) bool { return f.own != nil && !f.own[f.sourceDart[d]] }

// addCrosses records the pass of d against others, which may have a bridge among them.
func (f *pairFinder) addCrosses(d Dart, others []Dart, mayBridge bool) {
	bridge := f.isBridge(d)
	if (bridge || !mayBridge) && !f.crowded[f.blockOf(d)] && f.addUnlisted(d, len(others)) {
		if bridge {
			f.bridges += len(others)
		}
		return
	}
	for _, other := range others {
		switch {
		case f.blockOf(other) == f.blockOf(d):
		case bridge || f.isBridge(other):
			f.bridges++
			f.add("bridge", other, d)
		default:
			f.add("cross", other, d)
		}
	}
}

// findSwaps follows the passes that leave by one port, sorted by where they came
// from, for as long as two from different sides stay together.
func (f *pairFinder) findSwaps(ctx context.Context, group []traveller) error {
	var waiting [][]traveller
	for {
		for len(group) > 1 && group[0].from != group[len(group)-1].from {
			if err := ctx.Err(); err != nil {
				return err
			}
			var parted bool
			if group, parted = f.advance(group); parted {
				waiting, group = f.part(ctx, group, waiting), nil
			}
		}
		if len(waiting) == 0 {
			return nil
		}
		group, waiting = waiting[len(waiting)-1], waiting[:len(waiting)-1]
	}
}

// advance takes a group through its pipe and the disc beyond. It drops those
// that end or turn back, and all of them if they meet in one block.
func (f *pairFinder) advance(group []traveller) (left []traveller, parted bool) {
	apart := false
	left = group[:0]
	for _, t := range group {
		if t.at = f.mate[t.at^1]; t.at == None {
			continue
		}
		t.crowded = t.crowded || f.crowded[f.blockOf(t.at)]
		left = append(left, t)
		apart = apart || f.blockOf(t.at) != f.blockOf(left[0].at)
		parted = parted || f.DartPort[t.at] != f.DartPort[left[0].at]
	}
	if !apart {
		return nil, false
	}
	return left, parted
}

// part records the swaps in a group that leaves a disc by several ports, and
// appends a group for each port to waiting.
func (f *pairFinder) part(ctx context.Context, group []traveller, waiting [][]traveller) [][]traveller {
	if ports := int(f.portsAt.Size(int32(f.clusterOf(group[0].at)))); len(f.buckets) < ports {
		f.buckets = make([][]traveller, ports)
	}
	// Each stretch is walked from both ends, and counts from the lesser port.
	start, end := f.DartPort[group[0].start], f.DartPort[f.mate[group[0].at]]
	var used []int32
	for lo, hi := 0, 0; lo < len(group); lo = hi {
		// The larger offset is on the right going in, and on the left coming out.
		for ; hi < len(group) && group[hi].from == group[lo].from; hi++ {
			if start > end || ctx.Err() != nil {
				continue
			}
			out := f.turn(f.mate[group[hi].at])
			for _, lesser := range used {
				if lesser < out {
					f.addSwaps(group[hi], f.buckets[lesser], start == end)
				}
			}
		}
		for _, t := range group[lo:hi] {
			out := f.turn(f.mate[t.at])
			if len(f.buckets[out]) == 0 {
				used = append(used, out)
			}
			f.buckets[out] = append(f.buckets[out], t)
		}
	}
	for _, out := range used {
		n := copy(group, f.buckets[out])
		waiting, group, f.buckets[out] = append(waiting, group[:n]), group[n:], f.buckets[out][:0]
	}
	return waiting
}

// addSwaps records t against others that it has changed sides with. On a stretch
// that ends at the port where it began, the darts say which direction counts.
func (f *pairFinder) addSwaps(t traveller, others []traveller, returns bool) {
	if !returns && !t.crowded && f.addUnlisted(t.at, len(others)) {
		return
	}
	sorted := func(a, b Dart) []Dart { return []Dart{min(a, b), max(a, b)} }
	for _, u := range others {
		a, b := f.mate[t.at], f.mate[u.at]
		if returns && slices.Compare(sorted(t.start, u.start), sorted(a, b)) > 0 {
			continue
		}
		if !t.crowded || !u.crowded || !f.meet(t.start, u.start) {
			f.add("swap", a, b)
		}
	}
}

// meet reports whether two lines are in one block somewhere on their common
// stretch, where they can change sides for nothing.
func (f *pairFinder) meet(a, b Dart) bool {
	for f.blockOf(a) != f.blockOf(b) {
		if f.DartPort[a] != f.DartPort[b] {
			return false
		}
		a, b = f.mate[a^1], f.mate[b^1]
	}
	return true
}

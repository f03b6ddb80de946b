package contraction

import (
	"cmp"
	"slices"
)

// orderRemains orders the pipes that no step applies to, and reports whether
// nothing crosses. The strands of a ring must each close up after one lap, and
// then any order will do.
func (s *solver) orderRemains() bool {
	type mouth struct {
		at   uint64
		port int32
	}
	var pipes, strands int
	for i := range s.pipes {
		strands += len(s.pipes[i].strands)
		pipes += min(1, len(s.pipes[i].strands))
	}
	mouths, orders := make([]mouth, 0, 2*pipes), make([]int32, strands)
	for i := range int32(len(s.pipes)) {
		p := &s.pipes[i]
		if len(p.strands) == 0 {
			continue
		}
		p.order, orders = orders[:len(p.strands)], orders[len(p.strands):]
		for j := range p.order {
			p.order[j] = int32(j)
		}
		if p.weight == ribbonWeight && (s.twisted(2*i) || s.twisted(2*i+1)) {
			slices.Reverse(p.order)
		}
		mouths = append(mouths, mouth{p.at[0], 2 * i}, mouth{p.at[1], 2*i + 1})
	}
	slices.SortFunc(mouths, func(a, b mouth) int { return cmp.Compare(a.at, b.at) })

	rim := make([]int32, 0, 2*strands)
	for _, m := range mouths {
		p, from := &s.pipes[m.port>>1], len(rim)
		for _, strand := range p.order {
			rim = append(rim, p.strands[strand][m.port&1])
		}
		if m.port&1 == 1 {
			slices.Reverse(rim[from:])
		}
	}
	return s.fits(rim)
}

// twisted reports whether the ports round its C-node need the lone ribbon at a
// port to be reversed.
func (s *solver) twisted(port int32) bool {
	middle := s.pipes[port>>1].strands[1][port&1]
	before := s.Prev(middle)
	first := s.Arms[s.LeafBelow(s.beyond(middle))].Port
	last := s.Arms[s.LeafBelow(s.Prev(before))].Port
	if first == last || first == port {
		return false
	}
	counterclockwise := s.turn(port, first) < s.turn(port, last)
	rising := s.Arms[before].Link == 0
	return (counterclockwise == rising) != (port&1 == 0)
}

// fits reports whether the trees can reach all their leaves, listed disc by
// disc counterclockwise, with no crossing.
func (s *solver) fits(rim []int32) bool {
	place := make([]int32, len(s.Arms))
	for i, leaf := range rim {
		place[leaf] = int32(i)
	}
	type block struct{ first, legsLeft int32 }
	var open []block
	firstOf := make([]int32, len(rim)) // of the block at each place, if it is an earlier one, plus 1
	for i, leaf := range rim {
		if firstOf[i] == 0 {
			b := block{int32(i) + 1, 1}
			for a := s.NextLeaf(leaf); a != leaf; a = s.NextLeaf(a) {
				firstOf[place[a]] = b.first
				b.legsLeft++
			}
			if b.legsLeft > 3 && !s.Allows(leaf, place) {
				return false
			}
			open = append(open, b)
		} else if firstOf[i] != open[len(open)-1].first {
			return false
		}
		top := &open[len(open)-1]
		if top.legsLeft--; top.legsLeft == 0 {
			open = open[:len(open)-1]
		}
	}
	return true
}

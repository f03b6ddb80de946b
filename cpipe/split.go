package cpipe

import (
	"cmp"
	"slices"

	"github.com/unlap/unlap/internal/flat"
)

// A fan is a maximal run of darts with one port in a vertex's rotation. A vertex
// with a single port is a spur, and has none.
type fan struct {
	first, last Dart
	next        int32 // the next fan about the vertex
	// turn is the sum of the offsets to the vertex's next and previous ports.
	// Counterclockwise along a port it can only fall.
	turn int32
}

// A split is the outcome of the paper's vertex splits and multisplits. Vertices
// with two fans on the same two ports make one chord; a vertex with more fans is
// a star. A slot holds the fans that one chord or star has at one port.
type split struct {
	fans      []fan
	fanEnding []int32 // by dart: the fan that it is last in, or None
	slots     flat.Lists
	slotOf    []int32 // by fan
	firstSlot []int32 // by port: its slots follow counterclockwise
}

// splitVertices returns nil if some disc has a crossing in every order.
func splitVertices(n *normalForm) *split {
	s := &split{fanEnding: nones[int32](len(n.next))}
	if !s.findFans(n) || !s.findSlots(n) || !s.plane() {
		return nil
	}
	return s
}

// findFans reports whether every rotation is consistent with that of its cluster.
func (s *split) findFans(n *normalForm) bool {
	count := int32(0)
	for _, d := range n.order.Items {
		if n.port[n.next[d]] != n.port[d] {
			s.fanEnding[d] = count
			count++
		}
	}
	s.fans = make([]fan, count)
	for _, before := range n.order.Items {
		if s.fanEnding[before] == None {
			continue
		}
		first := n.next[before]
		last := first
		for s.fanEnding[last] == None {
			last = n.next[last]
		}
		id, p := s.fanEnding[last], n.port[first]
		f := &s.fans[id]
		f.first, f.last, f.turn = first, last, n.offset(p, n.port[before])+n.offset(p, n.port[n.next[last]])
		s.fans[s.fanEnding[before]].next = id
	}
	// Fans are numbered by port, so once round a vertex their numbers fall only once.
	for i, f := range s.fans {
		if int(f.next) > i {
			continue
		}
		for j := f.next; int(j) != i; j = s.fans[j].next {
			if s.fans[j].next < j || n.port[s.fans[s.fans[j].next].first] == n.port[s.fans[j].first] {
				return false
			}
		}
	}
	return true
}

func (s *split) inChord(f int32) bool { return s.fans[s.fans[f].next].next == f }

// findSlots sorts the fans at each port. It fails if a star has the turn of
// another vertex, since the two then cross.
func (s *split) findSlots(n *normalForm) bool {
	sorted := flat.Sequence[int32](len(s.fans))
	s.slots.Items, s.slotOf = sorted, make([]int32, len(sorted))
	s.firstSlot = make([]int32, len(n.degree)+1)
	lo := 0
	for p := range Port(len(n.degree)) {
		hi := lo
		for hi < len(sorted) && n.port[s.fans[hi].first] == p {
			hi++
		}
		slices.SortFunc(sorted[lo:hi], func(a, b int32) int { return cmp.Compare(s.fans[b].turn, s.fans[a].turn) })
		for i := lo; i < hi; i++ {
			f := sorted[i]
			if i == lo || s.fans[f].turn != s.fans[sorted[i-1]].turn {
				s.slots.Start = append(s.slots.Start, int32(i))
			} else if !s.inChord(f) || !s.inChord(sorted[i-1]) {
				return false
			}
			s.slotOf[f] = int32(len(s.slots.Start) - 1)
		}
		s.firstSlot[p+1], lo = int32(len(s.slots.Start)), hi
	}
	s.slots.Start = append(s.slots.Start, int32(len(sorted)))
	return true
}

// plane reports whether no two chords or stars interleave. This is the paper's
// planarity test of Ĥ′, and the slots in their order are its embedding.
func (s *split) plane() bool {
	var awaited []int32
	for slot := range int32(s.slots.Len()) {
		if top := len(awaited) - 1; top >= 0 && awaited[top] == slot {
			awaited = awaited[:top]
		}
		if next := s.slotOf[s.fans[s.slots.At(slot)[0]].next]; next > slot {
			awaited = append(awaited, next)
		}
	}
	return len(awaited) == 0
}

// passages returns, for each thick port whose strands all pass one by one into
// another port and fill it, that port; and None for the rest.
func (s *split) passages(n *normalForm) []Port {
	through := nones[Port](len(n.degree))
	for p := range Port(len(through)) {
		slot := s.firstSlot[p]
		if n.width(p) < 2 || s.firstSlot[p+1] != slot+1 || s.slots.Size(slot) != n.width(p) {
			continue
		}
		if q := n.port[n.next[n.darts(p)[0]]]; n.width(q) == n.width(p) {
			through[p] = q
		}
	}
	return through
}

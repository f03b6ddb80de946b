package contraction

// A key is the first and the last other port of a block, counterclockwise from
// the port that it is seen from.
type key struct{ first, last int32 }

// An incidence is how a block meets a port.
type incidence struct {
	key
	legs  int   // at the port
	other int32 // a leaf at another port, or none for a tip
}

// meet tours the block of a leaf. If seen is not nil, it marks there the
// block's strands at the leaf's port.
func (s *solver) meet(leaf int32, seen []bool) incidence {
	port := s.Arms[leaf].Port
	m := incidence{legs: 1, other: none}
	for a := s.NextLeaf(leaf); a != leaf; a = s.NextLeaf(a) {
		switch to := s.Arms[a].Port; {
		case to == port:
			if m.legs++; seen != nil {
				seen[s.Arms[a].Link] = true
			}
		case m.other == none:
			m.key, m.other = key{to, to}, a
		case s.turn(port, to) < s.turn(port, m.first):
			m.first = to
		case s.turn(port, to) > s.turn(port, m.last):
			m.last = to
		}
	}
	return m
}

// startsRibbon reports whether a ribbon takes up strands i to i+2.
func (s *solver) startsRibbon(strands [][2]int32, i int) bool {
	return i+1 < len(strands) && s.Arms[strands[i+1][0]].Middle
}

// beyond returns the arm that follows a ribbon on its C-node, given its middle leaf.
func (s *solver) beyond(middle int32) int32 { return s.Arms[s.Arms[middle].Next].Next }

// plain reports whether a port is plain, and if so returns its key.
func (s *solver) plain(port int32) (k key, ok bool) {
	strands := s.pipes[port>>1].strands
	for i := 0; i < len(strands); {
		width := 1
		if s.startsRibbon(strands, i) {
			// A ribbon ties nothing unless its node has two more branches.
			width = ribbonWidth
			middle := strands[i+1][port&1]
			if s.beyond(middle) == middle || s.beyond(s.beyond(middle)) == middle {
				return k, false
			}
		}
		m := s.meet(strands[i][port&1], nil)
		if m.other == none || m.legs != width || i > 0 && (m.key != k || k.first != k.last) {
			return k, false
		}
		k = m.key
		i += width
	}
	return k, true
}

// extend fuses pipes on at a port for as long as it can, and reports whether
// the port is plain in the end.
func (s *solver) extend(port int32) bool {
	for {
		k, ok := s.plain(port)
		// Each block weighs as much in the other pipe as in this one, or more. So
		// equal totals mean that all of them pass straight through.
		if !ok || k.first != k.last || k.first>>1 == port>>1 || s.pipes[k.first>>1].weight != s.pipes[port>>1].weight {
			return ok
		}
		s.fuse(port, k.first)
	}
}

// A fusion records that one pipe became part of another.
type fusion struct {
	kept, gone int32
	reversed   bool
	strand     []int32 // for each strand of kept, the one of gone
}

// fuse makes the pipe at port other a part of the pipe at port.
func (s *solver) fuse(port, other int32) {
	kept, gone := &s.pipes[port>>1], &s.pipes[other>>1]
	f := &fusion{port >> 1, other >> 1, port&1 == other&1, make([]int32, len(kept.strands))}
	for i := 0; i < len(kept.strands); i++ {
		if !s.startsRibbon(kept.strands, i) {
			f.strand[i] = s.Arms[s.Arms[kept.strands[i][port&1]].Next].Link
			continue
		}
		// Six leaves on a C-node pair off from the two places where the ribbons meet.
		a := s.Arms[kept.strands[i+1][port&1]].Next
		near := s.Arms[a].Link
		far := s.Arms[s.Arms[a].Next].Link
		middle := s.Arms[s.beyond(a)].Link
		f.strand[near], f.strand[i+1], f.strand[2*int32(i+1)-near] = far, middle, 2*middle-far
		i += ribbonWidth - 1
	}
	for i, j := range f.strand {
		s.Free(kept.strands[i][port&1])
		s.Free(gone.strands[j][other&1])
		s.attach(gone.strands[j][other&1^1], port, int32(i))
	}
	here, there, weight := s.at(port), s.at(other), uint64(kept.weight)
	kept.at[port&1], gone.strands = s.at(other^1), nil
	s.steps = append(s.steps, f)
	if here+weight != there && there+weight != here {
		s.leaveWall(here, there)
	}
}

// leaveWall puts a ring of one strand where a fused pipe passes through a
// disc, so that any block that crosses it is still found out.
func (s *solver) leaveWall(from, to uint64) {
	port := int32(2 * len(s.pipes))
	ends := [2]int32{s.Leaf(port, 0), s.Leaf(port+1, 0)}
	s.Node(false, ends[:]...)
	s.pipes = append(s.pipes, pipe{strands: [][2]int32{ends}, at: [2]uint64{from, to}, weight: strandWeight})
}

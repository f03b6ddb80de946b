package contraction

import (
	"slices"

	"github.com/unlap/unlap/cpipe/internal/planar"
)

// A step is a change that keeps the verdict. Its undo orders the pipe that it
// removed from those that it left, and only fails through a bug.
type step interface{ undo(*solver) bool }

func (f *fusion) undo(s *solver) bool {
	order := make([]int32, len(f.strand))
	for i, strand := range s.pipes[f.kept].order {
		order[i] = f.strand[strand]
	}
	if f.reversed {
		slices.Reverse(order)
	}
	s.pipes[f.gone].order = order
	return true
}

// undo draws the new disc's graph with its legs in their known order, and then
// finds a curve across the disc that crosses each old strand once.
func (c *contraction) undo(s *solver) bool {
	rim, evens := c.rim(s)
	var next []int32
	if c.graph != nil {
		legs := s.leaves[:0]
		for _, to := range rim {
			if to < 0 {
				legs = append(legs, ^to)
			}
		}
		s.leaves = legs
		slices.Reverse(legs)
		var ok bool
		if next, ok = s.embedder.EmbedInOrder(&c.graph.Graph, legs); !ok {
			return false
		}
	}
	c.findRotations(s, [2][]int32{rim[:evens], rim[evens:]}, next)
	s.spliceCircles()
	s.pipes[c.pipe].order = c.openCircles(s)
	return len(s.pipes[c.pipe].order) == int(c.width)
}

// rim returns c.inside in order: counterclockwise about the disc at the even
// port, which takes up the first evens, and then about the other.
func (c *contraction) rim(s *solver) (rim []int32, evens int) {
	rim = s.rim[:0]
	inside := c.inside
	for side := range 2 {
		evens = len(rim)
		for p := c.first[side]; p < c.first[side+1]; p++ {
			order := s.pipes[p].order
			for _, strand := range slices.Backward(order) {
				rim = append(rim, inside[strand])
			}
			inside, s.pipes[p].order = inside[len(order):], nil
		}
		slices.Reverse(rim[evens:])
	}
	s.rim = rim
	return rim, evens
}

// findRotations shrinks each tip to a point, and each old disc with the parts
// cut from it. That leaves a plane bipartite graph of the old strands and one
// more, numbered c.width, for the outside of the pipe. It sets s.rotation to
// the next strand counterclockwise at either end.
func (c *contraction) findRotations(s *solver, rims [2][]int32, next []int32) {
	for side := range s.rotation {
		s.rotation[side] = planar.Zeroed(s.rotation[side], int(c.width)+1)
		for i := range s.rotation[side] {
			s.rotation[side][i] = int32(i)
		}
	}
	// after returns the next arm round a part that is a leg or on an old strand.
	after := func(arm int32) int32 {
		for arm = next[arm]; s.strandOf[arm] == 0 && c.graph.Twin[arm] != none; {
			arm = next[c.graph.Twin[arm]]
		}
		return arm
	}
	if g := c.graph; g != nil {
		s.strandOf = planar.Zeroed(s.strandOf, len(next)) // plus 1
		for _, k := range g.strands {
			s.strandOf[k.arm], s.strandOf[g.Twin[k.arm]] = k.strand+1, k.strand+1
		}
		for _, k := range g.strands {
			s.rotation[0][k.strand] = s.strandOf[after(k.arm)] - 1
			s.rotation[1][k.strand] = s.strandOf[after(g.Twin[k.arm])] - 1
		}
	}
	for side, rim := range rims {
		rotation, last := s.rotation[side], c.width
		for _, to := range rim {
			if to >= 0 {
				rotation[last], last = to, to
				continue
			}
			for arm := after(^to); s.strandOf[arm] != 0; arm = after(arm) {
				rotation[last], last = s.strandOf[arm]-1, s.strandOf[arm]-1
			}
		}
		rotation[last] = c.width
	}
}

// spliceCircles takes each cycle of s.rotation[0] as a circle round its vertex,
// and joins different circles wherever they share a face. One circle is left
// for each component, with all the even ends inside it and the odd ones outside.
func (s *solver) spliceCircles() {
	even, odd := s.rotation[0], s.rotation[1]
	s.circle = planar.Zeroed(s.circle, len(even))
	circle := s.circle // a union-find forest, plus 1
	for i := range int32(len(even)) {
		for j := i; circle[j] == 0; j = even[j] {
			circle[j] = i + 1
		}
	}
	find := func(i int32) int32 {
		for circle[i]-1 != i {
			circle[i] = circle[circle[i]-1]
			i = circle[i] - 1
		}
		return i
	}
	for i := range int32(len(even)) {
		for {
			j := odd[even[i]] // the next corner of the same face at an even end
			a, b := find(i), find(j)
			if a == b {
				break
			}
			circle[max(a, b)] = min(a, b) + 1
			even[i], even[j] = even[j], even[i]
		}
	}
}

// openCircles lists the strands along the circle that passes outside the pipe,
// and then along those of the components that had no legs. These may be opened
// anywhere but inside a ribbon.
func (c *contraction) openCircles(s *solver) []int32 {
	next := s.rotation[0]
	order := make([]int32, 0, c.width+1)
	list := func(last int32) {
		for i := next[last]; next[i] != none; {
			order = append(order, i)
			i, next[i] = next[i], none
		}
	}
	list(c.width)
	if order = order[:len(order)-1]; len(order) == int(c.width) {
		return order
	}
	s.seen = planar.Zeroed(s.seen, len(next))
	middle := s.seen
	if c.graph != nil {
		for _, k := range c.graph.strands {
			middle[k.strand] = k.middle
		}
	}
	for i := range c.width {
		if next[i] != none && !middle[i] && !middle[next[i]] {
			list(i)
		}
	}
	return order
}

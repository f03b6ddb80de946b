package contraction

import (
	"cmp"
	"slices"

	"github.com/unlap/unlap/cpipe/internal/planar"
)

// A contraction records that a pipe became a disc.
type contraction struct {
	pipe, width int32
	// The new pipes on side i are first[i] to first[i+1], in the order of their
	// keys. Their even ports are on the old discs.
	first [3]int32
	// inside says, for each strand of each new pipe in turn, what it leads to in
	// the new disc: an old strand, or the complement of a leg of graph.
	inside []int32
	// graph is what the new disc held, without the old strands that only passed
	// through it or ended there. It is nil if they all did.
	graph *keptGraph
}

type keptGraph struct {
	planar.Graph
	strands []keptStrand
}

// A keptStrand is an old strand as an edge of a keptGraph.
type keptStrand struct {
	strand int32
	arm    int32 // on the side of the even port
	middle bool  // of a ribbon
}

// A group is the blocks that have one key at a port.
type group struct {
	key
	index         int32 // before sorting
	width, weight int32
}

// A link is a new strand, from what is left of a block to the part cut off.
type link struct {
	ends  [2]int32
	group int32
}

// contract replaces pipe p by a disc, and reports false for a no.
func (s *solver) contract(p int32) bool {
	c := &contraction{pipe: p, width: int32(len(s.pipes[p].strands))}
	c.first[0] = int32(len(s.pipes))
	s.work += int(c.width)
	for side := range int32(2) {
		if port := 2*p + side; !s.cutBlocks(port) || !s.layLinks(port) {
			return false
		}
		c.first[side+1] = int32(len(s.pipes))
	}
	s.steps = append(s.steps, c)
	return s.fillDisc(c)
}

// cutBlocks cuts the legs at a port off each block that is no tip, and lists
// the links and their groups.
func (s *solver) cutBlocks(port int32) bool {
	strands := s.pipes[port>>1].strands
	s.seen = planar.Zeroed(s.seen, len(strands))
	s.groups, s.links = s.groups[:0], s.links[:0]
	for i, ends := range strands {
		if s.seen[i] {
			continue
		}
		leaf := ends[port&1]
		m := s.meet(leaf, s.seen)
		if m.other == none {
			continue
		}
		weight := int32(strandWeight)
		if m.legs == 1 {
			in, out := s.Leaf(none, none), s.Leaf(none, none)
			s.Node(false, in, out)
			s.attach(out, port, int32(i))
			s.pairs = append(s.pairs[:0], [2]int32{leaf, in})
		} else {
			var ok bool
			if s.pairs, ok = s.Cut(m.other, port, s.pairs[:0]); !ok {
				return false
			}
			if len(s.pairs) == ribbonWidth {
				weight = ribbonWeight
			}
		}
		g := s.groupFor(m.key)
		g.weight += weight
		for _, pair := range s.pairs {
			g.width++
			s.links = append(s.links, link{pair, g.index})
		}
	}
	return true
}

// groupFor returns the group that a block with key k joins. A key of two
// different ports is never shared: layLinks finds that such blocks cross.
func (s *solver) groupFor(k key) *group {
	if k.first == k.last {
		if int(k.first) >= len(s.groupOf) {
			s.groupOf = append(s.groupOf, make([]int32, 2*len(s.pipes)-len(s.groupOf))...)
		}
		// An entry left by an earlier step fails this test.
		if g := s.groupOf[k.first]; int(g) < len(s.groups) && s.groups[g].key == k {
			return &s.groups[g]
		}
		s.groupOf[k.first] = int32(len(s.groups))
	}
	s.groups = append(s.groups, group{key: k, index: int32(len(s.groups))})
	return &s.groups[len(s.groups)-1]
}

// layLinks makes a pipe of each group, from the place of port to the new disc.
// It reports false if the keys of two groups overlap, since their blocks cross.
func (s *solver) layLinks(port int32) bool {
	slices.SortFunc(s.groups, func(a, b group) int {
		return cmp.Or(cmp.Compare(s.turn(port, a.first), s.turn(port, b.first)),
			cmp.Compare(s.turn(port, a.last), s.turn(port, b.last)))
	})
	// The nearer the key, the later the place on the old rim. No block has
	// gained weight, so all fit where the port was.
	at := s.at(port) + uint64(s.pipes[port>>1].weight)
	room := make([][2]int32, len(s.links))
	pipeOf := planar.Zeroed(s.perPipe, len(s.groups))
	for i, g := range s.groups {
		if i > 0 && s.turn(port, s.groups[i-1].last) > s.turn(port, g.first) {
			return false
		}
		at -= uint64(g.weight)
		pipeOf[g.index] = int32(len(s.pipes))
		s.pending = append(s.pending, int32(len(s.pipes)))
		s.pipes = append(s.pipes, pipe{strands: room[:0:g.width], at: [2]uint64{at, s.rimEnd}, weight: g.weight})
		s.rimEnd += uint64(g.weight)
		room = room[g.width:]
	}
	for _, l := range s.links {
		p := pipeOf[l.group]
		strand := int32(len(s.pipes[p].strands))
		s.pipes[p].strands = s.pipes[p].strands[:strand+1]
		s.attach(l.ends[0], 2*p, strand)
		s.attach(l.ends[1], 2*p+1, strand)
	}
	s.perPipe = pipeOf
	return true
}

// fillDisc joins the tips and the cut parts along the old strands, and turns
// the result into trees. It reports false if that graph does not fit in a disc.
func (s *solver) fillDisc(c *contraction) bool {
	start, total := s.perPipe[:0], int32(0) // of each new pipe in c.inside
	for _, p := range s.pipes[c.first[0]:] {
		start = append(start, total)
		total += int32(len(p.strands))
	}
	s.perPipe, c.inside = start, make([]int32, total)
	inside := func(leaf int32) *int32 {
		return &c.inside[start[s.Arms[leaf].Port>>1-c.first[0]]+s.Arms[leaf].Link]
	}

	var kept []keptStrand
	s.pairs = s.pairs[:0]
	for i, ends := range s.pipes[c.pipe].strands {
		if !s.bare(ends[0]) || !s.bare(ends[1]) {
			s.pairs = append(s.pairs, ends)
			kept = append(kept, keptStrand{strand: int32(i), middle: s.Arms[ends[0]].Middle})
			continue
		}
		legs := make([]int32, 0, 2)
		for _, end := range ends {
			if leg := s.Arms[end].Next; leg != end {
				legs, *inside(leg) = append(legs, leg), int32(i)
			}
			s.Free(end)
		}
		if len(legs) > 0 {
			s.Node(false, legs...)
		}
	}
	s.pipes[c.pipe].strands = nil
	if len(kept) == 0 {
		return true
	}

	s.leaves = s.Extract(s.pairs, &s.graph, s.leaves)
	for i, pair := range s.pairs {
		kept[i].arm = pair[0]
	}
	for arm, leaf := range s.leaves {
		if leaf != none {
			*inside(leaf) = ^int32(arm)
		}
	}
	c.graph = &keptGraph{s.graph.Clone(), kept}
	return s.plantGraph()
}

// bare reports whether the end of an old strand has nothing on its node but,
// at most, one link.
func (s *solver) bare(end int32) bool {
	next := s.Arms[end].Next
	other := s.Arms[next]
	return next == end || other.Next == end && other.Port != none && other.Port != s.Arms[end].Port
}

// plantGraph builds the trees of s.graph on s.leaves, if it fits in a disc.
func (s *solver) plantGraph() bool {
	next, ok := s.embedder.Embed(&s.graph)
	if ok {
		s.Build(&s.graph, next, s.leaves)
	}
	return ok
}

package contraction

import (
	"cmp"
	"context"
	"slices"

	"github.com/unlap/unlap/cpipe/internal/planar"
)

// blocks lists the darts of an instance block by block, and vertex by vertex
// in each.
type blocks struct {
	*Instance
	darts []int32
	index []int32 // of each dart in darts
	ends  []int32 // of each block in darts
}

func newBlocks(in *Instance) *blocks {
	n := len(in.DartVertex)
	b := &blocks{Instance: in, darts: make([]int32, 0, n), index: make([]int32, n)}
	// Until a dart is listed, its index links it to the next of its vertex. Both
	// that and first count from 1.
	first := make([]int32, in.Vertices)
	for d, v := range slices.Backward(in.DartVertex) {
		b.index[d], first[v] = first[v], int32(d)+1
	}
	list := func(v int32) {
		for d := first[v] - 1; d != none; {
			b.darts = append(b.darts, d)
			d, b.index[d] = b.index[d]-1, int32(len(b.darts)-1)
		}
		first[v] = 0
	}
	for v := range first {
		if first[v] == 0 {
			continue
		}
		i := len(b.darts)
		for list(int32(v)); i < len(b.darts); i++ {
			if d := b.darts[i]; in.DartPort[d] == none {
				list(in.DartVertex[d^1])
			}
		}
		b.ends = append(b.ends, int32(i))
	}
	return b
}

// each calls visit with the darts of each block until it reports false. If the
// block has inner edges, g is set to its graph, with an arm for each dart;
// otherwise it is left empty.
func (b *blocks) each(ctx context.Context, g *planar.Graph, visit func(darts []int32) bool) (bool, error) {
	var from int32
	for i, to := range b.ends {
		if i%1024 == 0 && ctx.Err() != nil {
			return false, ctx.Err()
		}
		darts := b.darts[from:to]
		g.Reset()
		if slices.ContainsFunc(darts, func(d int32) bool { return b.DartPort[d] == none }) {
			for j, d := range darts {
				twin := int32(none)
				if b.DartPort[d] == none {
					twin = b.index[d^1] - from
				}
				g.Twin = append(g.Twin, twin)
				if j+1 == len(darts) || b.DartVertex[darts[j+1]] != b.DartVertex[d] {
					g.End, g.Rigid = append(g.End, int32(j+1)), append(g.Rigid, false)
				}
			}
		}
		if !visit(darts) {
			return false, nil
		}
		from = to
	}
	return true, nil
}

// layPipes makes the pipes of an instance, with their strands in the order of
// the edges, and returns the leaf of each dart of a strand.
func (s *solver) layPipes(in *Instance) (leaf []int32) {
	s.pipes = make([]pipe, len(in.PortNext)/2, len(in.PortNext))
	strands := 0
	for d := 0; d < len(in.DartPort); d += 2 {
		if port := in.DartPort[d]; port != none {
			s.pipes[port>>1].weight += strandWeight
			strands++
		}
	}
	room := make([][2]int32, strands)
	for i := range s.pipes {
		width := s.pipes[i].weight / strandWeight
		s.pipes[i].strands, room = room[:0:width], room[width:]
	}
	s.Arms = slices.Grow(s.Arms, 3*strands)
	leaf = make([]int32, len(in.DartPort))
	for d, port := range in.DartPort {
		if leaf[d] = none; port == none {
			continue
		}
		p := &s.pipes[port>>1]
		if d&1 == 0 {
			p.strands = p.strands[:len(p.strands)+1]
		}
		leaf[d] = s.Leaf(none, none)
		s.attach(leaf[d], port, int32(len(p.strands)-1))
	}
	s.rimEnd = 1 // so that 0 marks a port with no place yet
	for port := range int32(len(in.PortNext)) {
		for ; s.at(port) == 0; port = in.PortNext[port] {
			s.pipes[port>>1].at[port&1] = s.rimEnd
			s.rimEnd += uint64(s.pipes[port>>1].weight)
		}
	}
	return leaf
}

// plantBlocks gives each block its tree, and reports false if one has none.
func (s *solver) plantBlocks(ctx context.Context, b *blocks, leaf []int32) (bool, error) {
	return b.each(ctx, &s.graph, func(darts []int32) bool {
		s.leaves = s.leaves[:0]
		for _, d := range darts {
			s.leaves = append(s.leaves, leaf[d])
		}
		if len(s.graph.Twin) > 0 {
			return s.plantGraph()
		}
		s.Node(false, s.leaves...)
		return true
	})
}

// ranks returns the place of each edge in the order of its pipe.
func (s *solver) ranks(in *Instance) []int32 {
	pipes := s.pipes[:len(in.PortNext)/2]
	for i := range pipes {
		s.rim = append(s.rim[:0], pipes[i].order...)
		for rank, strand := range s.rim {
			pipes[i].order[strand] = int32(rank)
		}
	}
	ranks := make([]int32, len(in.DartPort)/2)
	for e := range ranks {
		ranks[e] = none
		if port := in.DartPort[2*e]; port != none {
			p := &pipes[port>>1]
			ranks[e], p.order = p.order[0], p.order[1:]
		}
	}
	return ranks
}

// embedBlocks draws each block to match the orders of the pipes.
func (s *solver) embedBlocks(ctx context.Context, b *blocks) (*Solution, error) {
	out := &Solution{Rank: s.ranks(b.Instance), Next: make([]int32, len(b.darts))}
	// Fusing has moved the places of ports, so they are numbered afresh.
	portPlace := make([]int32, len(b.PortNext))
	var ports int32
	for port := range int32(len(portPlace)) {
		for ; portPlace[port] == 0; port = b.PortNext[port] {
			ports++
			portPlace[port] = ports
		}
	}
	place := func(d int32) int64 {
		port, rank := b.DartPort[d], int64(out.Rank[d>>1])
		if port&1 == 1 {
			rank = -rank
		}
		return int64(portPlace[port])<<32 + rank
	}
	ok, err := b.each(ctx, &s.graph, func(darts []int32) bool {
		legs := s.leaves[:0]
		for arm, d := range darts {
			if b.DartPort[d] != none {
				legs = append(legs, int32(arm))
			}
		}
		if s.leaves = legs; len(legs) == 0 {
			out.Dots = append(out.Dots, darts[0])
		} else if len(legs) > 2 {
			slices.SortFunc(legs, func(x, y int32) int { return cmp.Compare(place(darts[x]), place(darts[y])) })
		}
		if len(legs) == len(darts) {
			for i, arm := range legs {
				out.Next[darts[arm]] = darts[legs[(i+1)%len(legs)]]
			}
			return true
		}
		next, ok := s.embedder.EmbedInOrder(&s.graph, legs)
		for arm, after := range next {
			out.Next[darts[arm]] = darts[after]
		}
		return ok
	})
	if !ok {
		return nil, cmp.Or(err, errUndo)
	}
	return out, nil
}

package relax

import (
	"cmp"
	"context"
	"slices"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/internal/par"
)

// A component is awake nodes that bear on each other, and on no other awake node.
type component struct {
	// members are places in survey.watched, and contacts in survey.contacts.
	members, contacts []int32
	// shifts is the component's part of the round's moves.
	shifts []mesh.Shift
}

// termsPerWork is how many terms are summed in the time of a unit of work.
const termsPerWork = 8

// solve returns the move that each awake node should make.
func solve(ctx context.Context, s *survey, motions []motion, awake []int32) []mesh.Shift {
	parts, shifts := components(ctx, s, awake)
	slices.SortStableFunc(parts, func(a, b component) int { return cmp.Compare(len(b.members), len(a.members)) })
	systems := make([]system, par.Workers())
	// Relax sees that ctx has ended.
	_ = par.For(ctx, len(parts), 1, func(worker, i, _ int) {
		f := forces{s, motions, &systems[worker]}
		f.assemble(parts[i])
		s.m.Charge(f.system.minimise(ctx) / termsPerWork)
		for j, w := range parts[i].members {
			shift := shiftBy(s.m, s.watched[w].node, f.system.nodes[j+1].move)
			if s.isOpen(shift.Node) {
				shift.To = s.m.Rounded(shift.To) // It then needs no move at the end, and none now if this one is tiny.
			}
			parts[i].shifts[j] = shift
		}
	})
	return slices.DeleteFunc(shifts, func(s mesh.Shift) bool { return s.To == s.From })
}

const (
	// longestMove bounds one round's move, which knows only the contacts at its start.
	longestMove = 6
	// insideLimit keeps a move clear of the gate's test for the largest shift.
	insideLimit = 0.999
)

// shiftBy returns a node's move, cut short at the largest shift.
func shiftBy(m *mesh.Mesh, node int32, by vec) mesh.Shift {
	pos, k, base := m.At(node).Pos(), m.Scale(node), m.Base(node)
	to := k.Move(pos, by.Capped(longestMove))
	if away := k.Step(base, to); away.Len() > insideLimit*m.MaxShift {
		to = k.Move(base, away.Capped(insideLimit*m.MaxShift))
	}
	return mesh.Shift{Node: node, From: pos, To: to}
}

// components groups the awake nodes, and numbers them in each group.
func components(ctx context.Context, s *survey, awake []int32) ([]component, []mesh.Shift) {
	root, owner := connect(ctx, s, awake)
	members, contacts := make([]int32, len(root)), make([]int32, len(root))
	for _, r := range root {
		members[r]++
	}
	for _, i := range owner {
		contacts[root[i]]++
	}
	var parts []component
	number := make([]int32, len(root))
	shifts, pool := make([]mesh.Shift, len(awake)), make([]int32, len(awake)+len(owner)-int(contacts[0]))
	for i, rest := 1, shifts; i < len(root); i++ {
		if n, c := members[i], contacts[i]; n > 0 {
			number[i], parts = int32(len(parts)), append(parts, component{pool[:0:n], pool[n : n : n+c], rest[:n]})
			pool, rest = pool[n+c:], rest[n:]
		}
		part := &parts[number[root[i]]]
		part.members = append(part.members, awake[i-1])
		s.watched[awake[i-1]].unknown = int32(len(part.members))
	}
	for c, i := range owner {
		if i != 0 {
			part := &parts[number[root[i]]]
			part.contacts = append(part.contacts, int32(c))
		}
	}
	return parts, shifts
}

// connect numbers the awake nodes from 1. It returns the least in the component
// of each, and for each contact one of its nodes that is awake, or 0.
func connect(ctx context.Context, s *survey, awake []int32) (root, owner []int32) {
	const batchSize, chunk = 1 << 17, 4096
	m, sets := s.m, flat.NewSets[int32](len(awake)+1)
	for i, w := range awake {
		s.watched[w].unknown = int32(i + 1)
	}
	// unite returns one of the two that is awake, if either is.
	unite := func(a, b int32) int32 {
		if a != 0 && b != 0 {
			sets.Unite(a, b)
		}
		return max(a, b)
	}
	owner = make([]int32, 0, len(s.contacts))
	// Looking the nodes up misses the cache, so all cores do that, a batch at a time.
	unknowns := make([][3]int32, min(len(s.contacts), batchSize))
	for batch := range slices.Chunk(s.contacts, batchSize) {
		par.Brief(len(batch), chunk, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				a, b := batch[i].ends(m)
				unknowns[i] = [3]int32{s.unknown(batch[i].node), s.unknown(a), s.unknown(b)}
			}
		})
		for _, nodes := range unknowns[:len(batch)] {
			owner = append(owner, unite(nodes[0], unite(nodes[1], nodes[2])))
		}
	}
	for _, pair := range par.Collect(ctx, len(awake), chunk, func(_, lo, hi int) (pairs [][2]int32) {
		for i := int32(lo); int(i) < hi; i++ {
			for _, far := range m.Arms(s.watched[awake[i]].node) {
				if other := s.unknown(m.At(far).Node()); other > i+1 {
					pairs = append(pairs, [2]int32{i + 1, other})
				}
			}
		}
		return pairs
	}) {
		unite(pair[0], pair[1])
	}
	return sets.Names(), owner
}

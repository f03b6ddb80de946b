package lanes

import (
	"cmp"
	"slices"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/par"
)

// A spot is awake nodes that bear on each other, and on no other awake node.
type spot struct {
	// members are places in inflation.watched, and contacts in inflation.contacts.
	members, contacts []int32
	// shifts is the spot's part of the round's moves.
	shifts []shift
}

// unknown returns a node's number in its spot, or 0 if it sleeps.
func (f *inflation) unknown(node int32) int32 {
	if i := f.seen[node]; i != 0 {
		return f.watched[i-1].unknown
	}
	return 0
}

// solve returns the move that each awake node should make.
func (f *inflation) solve() []shift {
	spots, shifts := f.spots()
	slices.SortStableFunc(spots, func(a, b spot) int { return cmp.Compare(len(b.members), len(a.members)) })
	systems := make([]system, par.Workers())
	_ = par.For(f.m.ctx, len(spots), 1, func(worker, i, _ int) {
		s := &systems[worker]
		f.assemble(s, spots[i])
		s.relax(f.m.ctx)
		for j, w := range spots[i].members {
			spots[i].shifts[j] = f.m.shiftBy(f.watched[w].node, s.nodes[j+1].move)
		}
	})
	return slices.DeleteFunc(shifts, func(s shift) bool { return s.to == s.from })
}

// shiftBy returns a node's move, cut short at the largest shift.
func (m *mesh) shiftBy(node int32, by vec) shift {
	p, k, base := &m.points[node], m.scale(node), m.base(node)
	to := k.move(p.pos, by.capped(longestMove))
	if away := k.step(base, to); away.len() > 0.999*m.maxShift {
		to = k.move(base, away.capped(0.999*m.maxShift))
	}
	return shift{node, p.pos, to}
}

// longestMove bounds one round's move, in gaps.
const longestMove = 8

// spots groups the awake nodes, and numbers them in each group.
func (f *inflation) spots() ([]spot, []shift) {
	m := f.m
	slices.Sort(f.awake)
	parent := flat.Sets(flat.Count(len(f.awake) + 1))
	for i, w := range f.awake {
		f.watched[w].unknown = int32(i + 1)
	}
	// unite returns one of the two that is awake, if either is.
	unite := func(a, b int32) int32 {
		if a != 0 && b != 0 {
			parent.Unite(a, b)
		}
		return max(a, b)
	}
	owner := make([]int32, len(f.contacts))
	// Looking the nodes up misses the cache, so all cores do that, a batch at a time.
	batch := make([][3]int32, min(len(f.contacts), 1<<17))
	for first := 0; first < len(f.contacts); first += len(batch) {
		batch = batch[:min(len(batch), len(f.contacts)-first)]
		par.Brief(len(batch), 4096, func(lo, hi int) {
			for i, c := range f.contacts[first+lo : first+hi] {
				a, b := m.ends(c)
				batch[lo+i] = [3]int32{f.unknown(c.node), f.unknown(a), f.unknown(b)}
			}
		})
		for i, nodes := range batch {
			owner[first+i] = unite(nodes[0], unite(nodes[1], nodes[2]))
		}
	}
	for i, w := range f.awake {
		for _, far := range m.arms(f.watched[w].node) {
			unite(int32(i+1), f.unknown(m.points[far].node))
		}
	}
	members, contacts := make([]int32, len(parent)), make([]int32, len(parent))
	for i := range int32(len(parent)) {
		parent[i] = parent.Find(i)
		members[parent[i]]++
	}
	for _, i := range owner {
		contacts[parent[i]]++
	}
	var spots []spot
	number := make([]int32, len(parent))
	shifts, pool := make([]shift, len(f.awake)), make([]int32, len(f.awake)+len(owner)-int(contacts[0]))
	for i, rest := 1, shifts; i < len(parent); i++ {
		if n, c := members[i], contacts[i]; n > 0 {
			number[i], spots = int32(len(spots)), append(spots, spot{pool[:0:n], pool[n : n : n+c], rest[:n]})
			pool, rest = pool[n+c:], rest[n:]
		}
		s := &spots[number[parent[i]]]
		s.members = append(s.members, f.awake[i-1])
		f.watched[f.awake[i-1]].unknown = int32(len(s.members))
	}
	for c, i := range owner {
		if i != 0 {
			s := &spots[number[parent[i]]]
			s.contacts = append(s.contacts, int32(c))
		}
	}
	return spots, shifts
}

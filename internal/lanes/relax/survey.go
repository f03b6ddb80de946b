package relax

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
)

// A survey has the contacts of the nodes that are watched in one round.
type survey struct {
	m      *mesh.Mesh
	across crossingIndex
	// probes has one for each worker.
	probes  []probe
	watched []watched
	// seen is 1 more than a node's place in watched, or 0.
	seen     []int32
	contacts []contact
	// work counts the segments that the probes have looked at.
	work atomic.Int64
}

type watched struct {
	node int32
	// from and to bound the node's contacts.
	from, to int32
	// unknown is the node's number in its component, from 1, or 0 if it sleeps.
	unknown int32
	// spacing is the distance between the lanes round it, 1 at most.
	spacing float32
}

func newSurvey(m *mesh.Mesh) *survey {
	s := &survey{m: m, probes: make([]probe, par.Workers())}
	for i := range s.probes {
		s.probes[i].m, s.probes[i].across = m, &s.across
	}
	return s
}

// reset forgets all contacts, since the mesh has changed.
func (s *survey) reset() {
	for _, w := range s.watched {
		s.seen[w.node] = 0
	}
	s.seen, s.watched, s.contacts = flat.Grown(s.seen, int(s.m.Len())), s.watched[:0], s.contacts[:0]
	s.across.fill(s.m)
}

func (s *survey) of(node int32) *watched { return &s.watched[s.seen[node]-1] }

func (s *survey) spacing(node int32) float64 { return float64(s.of(node).spacing) }

// unknown returns a node's number in its component, or 0 if it sleeps.
func (s *survey) unknown(node int32) int32 {
	if i := s.seen[node]; i != 0 {
		return s.watched[i-1].unknown
	}
	return 0
}

// watch finds the contacts of those of the nodes that are not yet watched.
func (s *survey) watch(ctx context.Context, nodes []int32) {
	const chunk = 128
	first := len(s.watched)
	for _, node := range nodes {
		if s.seen[node] == 0 {
			s.watched = append(s.watched, watched{node: node, spacing: 1})
			s.seen[node] = int32(len(s.watched))
		}
	}
	fresh := s.watched[first:]
	found := make([][]contact, (len(fresh)+chunk-1)/chunk)
	// Relax sees that ctx has ended.
	_ = par.For(ctx, len(fresh), chunk, func(worker, lo, hi int) {
		out, work := make([]contact, 0, 2*chunk), 0
		for i := lo; i < hi; i++ {
			w := &fresh[i]
			w.from = int32(len(out))
			out, w.spacing = s.probes[worker].appendContacts(out, w.node)
			w.to, work = int32(len(out)), work+len(s.probes[worker].near)
		}
		s.work.Add(int64(work))
		found[lo/chunk] = out
	})
	for c, out := range found {
		for i := c * chunk; i < min(len(fresh), (c+1)*chunk); i++ {
			fresh[i].from += int32(len(s.contacts))
			fresh[i].to += int32(len(s.contacts))
		}
		s.contacts = append(s.contacts, out...)
	}
}

// disturbed is how near to a moved segment a node may have come short of room.
const disturbed = 1.2

// surroundings returns the nodes and the others that are near their segments, ascending.
func surroundings(ctx context.Context, m *mesh.Mesh, nodes []int32) []int32 {
	const chunk = 256
	isGiven := make(flat.Marks, m.Len())
	nodes = isGiven.Distinct(slices.DeleteFunc(nodes, func(i int32) bool { return m.At(i).Dropped() }))
	found := make([][]int32, (len(nodes)+chunk-1)/chunk)
	isGiven.Set(nodes, true)
	_ = par.For(ctx, len(nodes), chunk, func(_, lo, hi int) {
		var near, out []int32
		for _, node := range nodes[lo:hi] {
			for s, far := range m.Arms(node) {
				if far == s && isGiven[m.At(far).Node()] {
					continue // The segment's first node takes it.
				}
				a, b, k := m.At(node).Pos(), m.At(far).Pos(), m.Scale(node)
				near = m.Search(m.BoxNear(a, b, k, disturbed), near)
				for _, t := range near {
					for i := t; i == t || i != none && m.At(i).Next() == none; i = m.At(i).Next() {
						if p := m.At(i); !isGiven[p.Node()] {
							if foot, _ := plane.Nearest(k.Step(p.Pos(), a), k.Step(p.Pos(), b)); foot.Dot(foot) < disturbed*disturbed {
								out = append(out, p.Node())
							}
						}
					}
				}
			}
		}
		found[lo/chunk] = out
	})
	isGiven.Set(nodes, false)
	nodes = isGiven.Distinct(append(nodes, slices.Concat(found...)...))
	slices.Sort(nodes)
	return nodes
}

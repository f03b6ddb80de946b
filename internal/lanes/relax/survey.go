package relax

import (
	"context"
	"slices"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane/boxtree"
)

// A survey has the contacts of the nodes that are watched in one round.
type survey struct {
	m *mesh.Mesh
	// probes has one for each worker.
	probes  []probe
	watched []watched
	// seen is 1 more than a node's place in watched, or 0.
	seen     []int32
	contacts []contact
	// most is how many segments may be near a node that gets to move in this round.
	most    int
	scratch flat.Marks
}

type watched struct {
	node int32
	// from and to bound the node's contacts.
	from, to int32
	// unknown is the node's number in its component, from 1, or 0 if it sleeps.
	unknown int32
	// spacing is the distance between the lanes round it, 1 at most.
	spacing float32
	// jammed says that it has more segments near it than there is work for.
	jammed bool
}

func newSurvey(m *mesh.Mesh) *survey {
	s := &survey{m: m, probes: make([]probe, par.Workers())}
	for i := range s.probes {
		s.probes[i].m = m
	}
	return s
}

// A node costs nodeWork to watch and about roundWork in all of a round, beside the segments near it.
const nodeWork, roundWork = 20, 80

// reset forgets all contacts, since the mesh has changed, and settles how crowded a place the next nodes may be in.
func (s *survey) reset(nodes []int32, now round) {
	s.most = s.m.Affordable(len(nodes), s.m.Spare()/now.ahead(), roundWork, 1, func(i int) boxtree.Box { return reachOf(s.m, nodes[i], contactReach) })
	for _, w := range s.watched {
		s.seen[w.node] = 0
	}
	s.seen, s.watched, s.contacts = flat.Grown(s.seen, int(s.m.Len())), s.watched[:0], s.contacts[:0]
}

// marks returns one for each point, all clear, as its user must leave them.
func (s *survey) marks() flat.Marks {
	s.scratch = flat.Grown(s.scratch, int(s.m.Len()))
	return s.scratch
}

func (s *survey) of(node int32) *watched { return &s.watched[s.seen[node]-1] }

func (s *survey) spacing(node int32) float64 { return float64(s.of(node).spacing) }

// isOpen reports whether a node is far enough from all lines for a tiny move not to matter.
func (s *survey) isOpen(node int32) bool {
	w := s.of(node)
	return !slices.ContainsFunc(s.contacts[w.from:w.to], func(c contact) bool { return c.distance < leastRoom })
}

// shortest returns the distance of a node's nearest contact that is in need, or its spacing if that is less.
func (s *survey) shortest(node int32, now round) float64 {
	w := s.of(node)
	least := w.spacing
	for _, c := range s.contacts[w.from:w.to] {
		if c.distance < least && now.needy(c) {
			least = c.distance
		}
	}
	return float64(least)
}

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
	s.watched = slices.Grow(s.watched, len(nodes))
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
		out, work, p := make([]contact, 0, 3*chunk), 0, &s.probes[worker]
		p.Start(s.m, hi-lo, func(i int) boxtree.Box { return reachOf(s.m, fresh[lo+i].node, contactReach) })
		for i := lo; i < hi; i++ {
			w := &fresh[i]
			w.from = int32(len(out))
			if near := p.Find(i-lo, s.most); len(near) <= s.most {
				out, w.spacing = p.appendContacts(out, w.node, near)
				work += nodeWork + len(near)/2 + len(p.list)
			} else {
				w.jammed, work = true, work+nodeWork
			}
			w.to = int32(len(out))
		}
		s.m.Charge(work)
		found[lo/chunk] = out
	})
	total := 0
	for _, out := range found {
		total += len(out)
	}
	if cap(s.contacts)-len(s.contacts) < total {
		s.contacts = slices.Grow(s.contacts, 2*total) // The nodes that these wake have theirs to come.
	}
	for c, out := range found {
		for i := c * chunk; i < min(len(fresh), (c+1)*chunk); i++ {
			fresh[i].from += int32(len(s.contacts))
			fresh[i].to += int32(len(s.contacts))
		}
		s.contacts = append(s.contacts, out...)
	}
}

// markHairlines brings the flag [mesh.Hairline] up to date.
func (s *survey) markHairlines() {
	const hairline = 0.02 // twice the step of rounding
	for _, w := range s.watched {
		if p := s.m.At(w.node); w.jammed || w.spacing < hairline {
			p.Flags |= mesh.Hairline
		} else {
			p.Flags &^= mesh.Hairline
		}
	}
}

package relax

import (
	"context"
	"slices"

	"github.com/unlap/unlap/internal/lanes/mesh"
)

const (
	// wakeDepth is how many lanes beyond one in need wake with it, or half its bundle if that is less.
	wakeDepth = 2
	// A contact with less than snug times its room passes a push on.
	snug = 1.02
	// A node in need wakes its neighbours on the line, so that it makes no kink: a gap away for each lane beside it, and at most this far.
	wakeAlong = 8
	// An end of a segment bears a contact that is less than bearing of the way from it.
	bearing = 0.8
)

// wake chooses the nodes that may move: those in need or still on their way,
// and outwards from them those that they would have to push. It returns their
// places in s.watched.
func wake(ctx context.Context, s *survey, now round, restless []int32) (awake []int32) {
	m := s.m
	wave := slices.DeleteFunc(restless, func(i int32) bool { return m.At(i).Dropped() })
	for _, c := range s.contacts {
		if now.needy(c) {
			if now.pushes(c, c.distance) {
				makeMovable(m, c)
			}
			wave = appendPressed(m, append(wave, c.node), c)
		}
	}
	for depth := 0; len(wave) > 0; depth++ {
		wave = slices.DeleteFunc(wave, func(i int32) bool { return !m.At(i).Is(mesh.Movable) })
		s.watch(ctx, wave)
		first := len(awake)
		for _, node := range wave {
			if w := s.of(node); w.unknown == 0 && !w.jammed {
				w.unknown, awake = 1, append(awake, s.seen[node]-1)
			}
		}
		if wave = wave[:0]; depth == wakeDepth || depth == 1 && now.isLate() {
			break
		}
		for _, i := range awake[first:] {
			w := s.watched[i]
			if 2*depth >= int(m.At(w.node).Width) {
				continue
			}
			for _, c := range s.contacts[w.from:w.to] {
				if c.distance < snug*c.want {
					wave = appendPressed(m, wave, c)
				}
			}
			for _, far := range m.Arms(w.node) {
				if depth == 0 && m.Step(w.node, far).Len() < float64(min(wakeAlong, m.At(w.node).Width-1)) {
					wave = append(wave, m.At(far).Node())
				}
			}
		}
	}
	slices.Sort(awake)
	return awake
}

// appendPressed appends the ends of a contact's segment that bear its weight.
func appendPressed(m *mesh.Mesh, nodes []int32, c contact) []int32 {
	a, b := c.ends(m)
	if c.share < bearing {
		nodes = append(nodes, a)
	}
	if c.share > 1-bearing {
		nodes = append(nodes, b)
	}
	return nodes
}

// makeMovable lets the nodes of lone lines near a contact give way.
func makeMovable(m *mesh.Mesh, c contact) {
	a, b := c.ends(m)
	length := float32(m.Step(a, b).Len())
	for _, n := range [3]struct {
		node int32
		away float32
	}{{c.node, 0}, {a, c.share * length}, {b, (1 - c.share) * length}} {
		if p := m.At(n.node); n.away < longStretch && !p.Is(mesh.Pinned|mesh.Tangled) {
			p.Flags |= mesh.Movable
		}
	}
}

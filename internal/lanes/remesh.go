package lanes

import (
	"math"
	"slices"

	"github.com/unlap/unlap/internal/par"
)

// remesh gives lanes points where they need to bend, and takes away those that
// are in the way. It returns the active nodes with the ones that this concerns.
func (f *inflation) remesh(active []int32) []int32 {
	m := f.m
	cuts := m.wedgeCuts(active)
	for _, c := range f.contacts {
		if f.needy(c) && c.share > 0 && c.share < 1 {
			cuts = f.appendPressureCuts(cuts, c)
		}
	}
	if f.pinchChecks < 3 && (f.round%8 == 7 || len(active) == 0) {
		f.pinchChecks++
		cuts = append(cuts, m.pinchCuts()...)
	}
	added := m.split(cuts, 0.6)
	// A knot that is still tighter than is due by now has points that hold it shut.
	due := min(0.7, 0.03*math.Pow(1.5, float64(f.round)))
	var inTheWay []int32
	for _, i := range f.awake {
		if w := f.watched[i]; m.isInner(w.node) && m.isCrowdedOut(w.node, max(float64(w.spacing), due)) {
			inTheWay = append(inTheWay, w.node)
		}
	}
	return slices.Concat(active, m.dropApart(inTheWay), added)
}

// appendPressureCuts cuts a segment that is pressed far from its ends, if moving
// those has not helped.
func (f *inflation) appendPressureCuts(cuts []cut, c contact) []cut {
	m := f.m
	a, b := m.ends(c)
	foot, share := nearest(m.step(c.node, a), m.step(c.node, b))
	length, distance := m.step(a, b).len(), float32(foot.len())
	if distance > 0.78*c.want || distance > 1.3*c.distance || min(share, 1-share)*length < 1.5 {
		return cuts
	}
	if (m.points[a].state&m.points[b].state)&lane != 0 {
		return append(cuts, cut{c.segment, share})
	}
	if f.round < 2 || c.wedge || distance > pushAt*c.want {
		return cuts
	}
	// A lone line bends only nearby.
	aside := 2 * longStretch / length
	return append(cuts, cut{c.segment, share - aside}, cut{c.segment, share}, cut{c.segment, share + aside})
}

// pinchCuts cuts each long segment that leaves a knot close beside another, so
// that only its first few gaps stay narrow.
func (m *mesh) pinchCuts() []cut {
	const chunk = 4096
	found := make([][]cut, (len(m.points)+chunk-1)/chunk)
	_ = par.For(m.ctx, len(m.points), chunk, func(_, lo, hi int) {
		var near []int32
		for s := int32(lo); int(s) < hi; s++ {
			a := &m.points[s]
			if !m.isSegment(s) || a.state&lane == 0 {
				continue
			}
			b, k := &m.points[a.next], m.scale(s)
			way, length := k.step(a.pos, b.pos).unit()
			for end, p := range [2]*point{a, b} {
				if length < 3*longStretch || p.state&stirred == 0 && !m.isCramped(s, end) {
					continue
				}
				share, narrow := math.Abs(float64(end)-longStretch/length), 0.8*float64(p.room)
				at := between(a.pos, b.pos, share)
				near = m.index.search(m.boxNear(at, at, k, narrow), near)
				for _, t := range near {
					from, to := k.step(at, m.points[t].pos), k.step(at, m.points[m.points[t].next].pos)
					foot, along := nearest(from, to)
					if other, _ := to.sub(from).unit(); t != s && foot.len() < narrow && math.Abs(way.cross(other)) < 0.1 {
						if found[lo/chunk] = append(found[lo/chunk], cut{s, share}); m.is(t, lane) {
							found[lo/chunk] = append(found[lo/chunk], cut{t, along})
						}
					}
				}
			}
		}
	})
	return slices.Concat(found...)
}

// isCramped reports whether the segment before s (end 0) or after it (end 1) is
// too short for lanes to fan out on.
func (m *mesh) isCramped(s int32, end int) bool {
	other := [2]int32{m.points[s].prev, m.points[s].next}[end]
	return other != none && m.isSegment(other) && m.step(other, m.points[other].next).len() < 0.8
}

// isCrowdedOut reports whether a neighbour has closed in on an inner point, or
// the point has become a kink. spacing is the distance of the lanes around it.
func (m *mesh) isCrowdedOut(i int32, spacing float64) bool {
	p := &m.points[i]
	if !m.is(i, loose) || m.is(i, precious) && spacing > 0.8 {
		return false
	}
	back, before := m.step(i, p.prev).unit()
	on, after := m.step(i, p.next).unit()
	if back.dot(on) > 0 {
		return min(before, after) < 0.7*spacing
	}
	return min(before, after) < 0.35*spacing
}

// wedgeCuts returns the cuts that give a thin wedge at the nodes' segments a
// point to be opened by: at a shallow crossing, or between two arms of a node.
func (m *mesh) wedgeCuts(nodes []int32) (cuts []cut) {
	const reach = 1.4
	// add cuts segment s where it is reach from a share of it, on the way to another.
	add := func(s int32, from, to float64) {
		length := m.step(s, m.points[s].next).len()
		if math.Abs(to-from)*length > 2*reach && (m.is(s, lane) || m.is(m.points[s].next, lane)) {
			cuts = append(cuts, cut{s, from + math.Copysign(reach/length, to-from)})
		}
	}
	m.setMarks(nodes, true)
	for _, x := range m.crossings {
		sEnd, tEnd := m.points[x.s].next, m.points[x.t].next
		if !m.mark[m.points[x.s].node] && !m.mark[m.points[sEnd].node] && !m.mark[m.points[x.t].node] && !m.mark[m.points[tEnd].node] {
			continue
		}
		s, _ := m.step(x.s, sEnd).unit()
		if t, _ := m.step(x.t, tEnd).unit(); math.Abs(s.cross(t)) < 0.45 {
			for _, i := range [2]int32{x.s, x.t} {
				share := m.scale(i).step(m.points[i].pos, x.at).len() / m.step(i, m.points[i].next).len()
				add(i, share, 0)
				add(i, share, 1)
			}
		}
	}
	m.setMarks(nodes, false)
	type arm struct {
		segment int32
		start   float64
		way     vec
	}
	var arms []arm
	for _, node := range nodes {
		if arms = arms[:0]; !m.is(node, loose) && m.points[node].twin == node {
			continue
		}
		for s, far := range m.arms(node) {
			way, _ := m.step(node, far).unit()
			arms = append(arms, arm{s, float64(bit(s == far)), way})
		}
		if len(arms) > 16 {
			continue // These have their points from the start, and no room to open.
		}
		for i, a := range arms {
			for j, b := range arms {
				if i != j && a.way.dot(b.way) > 0.92 {
					add(a.segment, a.start, 1-a.start)
					break
				}
			}
		}
	}
	return cuts
}

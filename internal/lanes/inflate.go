package lanes

import (
	"math"
	"slices"

	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/progress"
)

// An inflation widens the lanes that the leap left short of room. Each round
// finds contacts, wakes the nodes round those in need, solves for their moves
// and passes these through the gate. Every round ends on a valid mesh, so it
// may stop at any; dense knots never come fully to rest.
type inflation struct {
	m     *mesh
	round int
	// pinchChecks counts the searches for pinches, each of which covers the whole mesh.
	pinchChecks int
	across      crossingIndex
	probes      []probe
	// watched are the nodes whose contacts are known. seen is 1 more than a
	// node's place among them, or 0.
	watched  []watched
	seen     []int32
	contacts []contact
	// awake are the places in watched of the nodes that may move in this round.
	awake []int32
}

const (
	// usualRounds is enough to double a hairline of a millionth of a gap twice over.
	usualRounds = 48
	// A knot with many joins opens more slowly, and gets more rounds while they are cheap.
	maxRounds, overtimeWork = 120, 4e6
	// The work is limited too, since a knot of thousands of lanes costs their square.
	leastWork, workPerPoint = 5e7, 2000
	// wakeDepth is how many lanes beyond one in need wake with it.
	wakeDepth = 6
)

type watched struct {
	node int32
	// from and to bound the node's contacts.
	from, to int32
	// unknown is the node's number in its spot, from 1, or 0 if it sleeps.
	unknown int32
	// spacing is the distance between the lanes round it, 1 at most.
	spacing float32
}

func (m *mesh) inflate() {
	f := &inflation{m: m, probes: make([]probe, par.Workers())}
	var active, restless []int32
	for i := range int32(len(m.points)) {
		if m.points[i].node == i && !m.is(i, dropped) {
			active = append(active, i)
		}
	}
	if !slices.ContainsFunc(active, func(i int32) bool { return m.is(i, loose) }) {
		return
	}
	active = append(active, m.split(m.wedgeCuts(active), 0.6)...)
	budget := m.work.Load() + leastWork + workPerPoint*int64(len(m.points))
	for ; f.round < maxRounds && m.work.Load() < budget && len(active) > 0 && m.ctx.Err() == nil; f.round++ {
		progress.Report(m.ctx, "widening lanes", math.Sqrt(min(1, float64(f.round)/usualRounds)))
		if f.round >= usualRounds {
			budget = min(budget, m.work.Load()+overtimeWork) - int64(len(m.points))/4 // Indexing costs too.
		}
		m.reindex()
		f.begin()
		if f.round > 0 {
			active = m.surroundings(active)
		}
		f.watch(active)
		f.wake(restless)
		shifts := f.solve()
		active, restless = f.commit(shifts)
		active = f.remesh(active)
	}
}

func (f *inflation) begin() {
	for _, w := range f.watched {
		f.seen[w.node] = 0
	}
	f.seen, f.across = grown(f.seen, len(f.m.points)), f.m.indexCrossings(f.across)
	f.watched, f.contacts, f.awake = f.watched[:0], f.contacts[:0], f.awake[:0]
	for i := range f.probes {
		f.probes[i].m, f.probes[i].across = f.m, f.across
	}
}

// surroundings returns the nodes and the others that are near their segments.
func (m *mesh) surroundings(nodes []int32) []int32 {
	const chunk = 256
	nodes = m.distinct(slices.DeleteFunc(nodes, func(i int32) bool { return m.is(i, dropped) }))
	found := make([][]int32, (len(nodes)+chunk-1)/chunk)
	m.setMarks(nodes, true)
	_ = par.For(m.ctx, len(nodes), chunk, func(_, lo, hi int) {
		var near, out []int32
		for _, node := range nodes[lo:hi] {
			for s, far := range m.arms(node) {
				if far == s && m.mark[m.points[far].node] {
					continue // The segment's first node takes it.
				}
				a, b, k := m.points[node].pos, m.points[far].pos, m.scale(node)
				near = m.index.search(m.boxNear(a, b, k, 1.2), near)
				for _, t := range near {
					for i := t; i == t || i != none && m.points[i].next == none; i = m.points[i].next {
						if p := &m.points[i]; !m.mark[p.node] {
							if foot, _ := nearest(k.step(p.pos, a), k.step(p.pos, b)); foot.dot(foot) < 1.2*1.2 {
								out = append(out, p.node)
							}
						}
					}
				}
			}
		}
		found[lo/chunk] = out
	})
	m.setMarks(nodes, false)
	nodes = m.distinct(append(nodes, slices.Concat(found...)...))
	slices.Sort(nodes)
	return nodes
}

// watch finds the contacts of those of the nodes that are not yet watched.
func (f *inflation) watch(nodes []int32) {
	const chunk = 128
	first := len(f.watched)
	for _, node := range nodes {
		if f.seen[node] == 0 {
			f.watched = append(f.watched, watched{node: node, spacing: 1})
			f.seen[node] = int32(len(f.watched))
		}
	}
	fresh := f.watched[first:]
	found := make([][]contact, (len(fresh)+chunk-1)/chunk)
	_ = par.For(f.m.ctx, len(fresh), chunk, func(worker, lo, hi int) {
		out, work := make([]contact, 0, 2*chunk), 0
		for i := lo; i < hi; i++ {
			w := &fresh[i]
			w.from = int32(len(out))
			out, w.spacing = f.probes[worker].appendContacts(out, w.node)
			w.to, work = int32(len(out)), work+len(f.probes[worker].near)
		}
		f.m.work.Add(int64(work))
		found[lo/chunk] = out
	})
	for c, out := range found {
		for i := c * chunk; i < min(len(fresh), (c+1)*chunk); i++ {
			fresh[i].from += int32(len(f.contacts))
			fresh[i].to += int32(len(f.contacts))
		}
		f.contacts = append(f.contacts, out...)
	}
}

// ends returns the nodes of a contact's segment.
func (m *mesh) ends(c contact) (a, b int32) {
	p := &m.points[c.segment]
	return p.node, m.points[p.next].node
}

// needy reports whether a contact is short enough to wake its nodes. The bar
// drops as the rounds go by, so that late ones are spent on the true knots.
func (f *inflation) needy(c contact) bool {
	share := 0.85 - 0.005*float32(max(0, f.round-4))
	if c.wedge {
		share -= 0.25
	}
	return c.distance < share*c.want
}

// wake chooses the nodes that may move: those in need or still on their way,
// and outwards from them those that they would have to push.
func (f *inflation) wake(restless []int32) {
	m := f.m
	wave := slices.DeleteFunc(restless, func(i int32) bool { return m.is(i, dropped) })
	for _, c := range f.contacts {
		if f.needy(c) {
			f.loosen(c)
			wave = m.appendPressed(append(wave, c.node), c)
		}
	}
	for depth := 0; len(wave) > 0; depth++ {
		wave = slices.DeleteFunc(wave, func(i int32) bool { return !m.is(i, loose) })
		f.watch(wave)
		first := len(f.awake)
		for _, node := range wave {
			if w := &f.watched[f.seen[node]-1]; w.unknown == 0 {
				w.unknown, f.awake = 1, append(f.awake, f.seen[node]-1)
			}
		}
		if wave = wave[:0]; depth == wakeDepth {
			break
		}
		for _, i := range f.awake[first:] {
			w := f.watched[i]
			for _, c := range f.contacts[w.from:w.to] {
				if c.distance < 1.1*c.want {
					wave = m.appendPressed(wave, c)
				}
			}
			for _, far := range m.arms(w.node) {
				if depth == 0 && m.step(w.node, far).len() < 5 {
					wave = append(wave, m.points[far].node)
				}
			}
		}
	}
}

// appendPressed appends the ends of a contact's segment that bear its weight.
func (m *mesh) appendPressed(nodes []int32, c contact) []int32 {
	a, b := m.ends(c)
	if c.share < 0.8 {
		nodes = append(nodes, a)
	}
	if c.share > 0.2 {
		nodes = append(nodes, b)
	}
	return nodes
}

// pushAt is the share of its room below which a lane pushes a lone line.
const pushAt = 0.65

// loosen lets a lone line give way, once the lane has had its turn and is
// still well short of room.
func (f *inflation) loosen(c contact) {
	m := f.m
	if f.round < 2 || c.wedge || c.distance > pushAt*c.want {
		return
	}
	a, b := m.ends(c)
	length := float32(m.step(a, b).len())
	for _, n := range [3]struct {
		node int32
		away float32
	}{{c.node, 0}, {a, c.share * length}, {b, (1 - c.share) * length}} {
		if n.away < longStretch && !m.is(n.node, pinned) {
			m.points[n.node].state |= loose
		}
	}
}

// commit makes the moves. It returns the nodes that moved enough to matter to
// their neighbours, and those of them that are still on their way.
func (f *inflation) commit(shifts []shift) (active, restless []int32) {
	m := f.m
	for i, tries := range m.move(shifts, nil, 1, 0.5, 0.25, 0.12) {
		s := shifts[i]
		p := &m.points[s.node]
		if p.state |= stirred; tries > 0 {
			p.damping = min(p.damping+1, 4)
		} else if p.damping > 0 {
			p.damping--
		}
		by := m.scale(s.node).step(s.from, p.pos)
		moved := by.len()
		p.last = [2]float32{float32(by.x), float32(by.y)}
		if moved > 0.03*(1+float64(f.round)/8)*float64(f.watched[f.seen[s.node]-1].spacing) || tries > 0 && p.damping < 4 || f.round < 2 {
			active = append(active, s.node)
		}
		if moved > 0.3+0.02*float64(f.round) {
			restless = append(restless, s.node)
		}
	}
	return active, restless
}

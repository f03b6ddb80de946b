package snap

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/plane"
)

// mostSag is how far, in tolerances, a dropped node may lie from the chord that replaces it.
const mostSag = 0.1

// longestChord is the most edges that one chord replaces, which keeps thinning linear.
const longestChord = 64

// A thinner drops loose nodes that add nothing to the shape. Without that, every
// line of a bundle would have the vertices of all.
type thinner struct {
	*noder
	// spare says that a node may be dropped.
	spare []bool
	index nodeIndex
	chain []int32
}

// thin keeps the edges plane, since no node lies between a chord and what it replaces.
func (m *noder) thin() {
	t := &thinner{noder: m, spare: m.spareNodes()}
	if m.err != nil || !slices.Contains(t.spare, true) {
		return
	}
	t.index = m.indexNodes()
	done := make([]bool, len(m.edges))
	for port := range int32(2 * len(m.edges)) {
		if m.fail(m.ctx.Err()) {
			return
		}
		start := m.edges[port/2][port%2]
		if t.spare[start] || done[port/2] {
			continue
		}
		t.chain = append(t.chain[:0], start, m.neighbour(port))
		for p := port; t.spare[m.neighbour(p)]; {
			ports := m.ports.At(m.neighbour(p))
			p = ports[0] + ports[1] - (p ^ 1)
			done[p/2], t.chain = true, append(t.chain, m.neighbour(p))
		}
		for lo := 0; lo < len(t.chain); lo += longestChord {
			t.simplify(t.chain[lo:min(lo+longestChord+1, len(t.chain))])
		}
	}
}

// spareNodes marks the loose nodes that all their lines run straight through.
func (m *noder) spareNodes() []bool {
	spare := make([]bool, len(m.nodes))
	for v, node := range m.nodes {
		spare[v] = node.loose && !node.end && !node.fork && len(m.ports.At(int32(v))) == 2
	}
	// A line turns back where one route starts with the step that ended the last.
	cameFrom := int32(none)
	for position, s := range m.step {
		if s == none {
			continue
		}
		if m.sourceOf[s] == none {
			cameFrom = none
			continue
		}
		if route := m.routeFrom(int32(position)); route.len() > 1 {
			spare[route.at(0)] = spare[route.at(0)] && route.at(1) != cameFrom
			cameFrom = route.at(route.len() - 2)
		}
	}
	return spare
}

// simplify drops the nodes of a chain that chords can replace.
func (t *thinner) simplify(chain []int32) {
	at := func(i int) orb.Point { return t.nodes[chain[i]].At }
	sag := func(i, from, to int) float64 { return t.nodes[chain[i]].ToSegment(at(from), at(to)) }
	plane.Simplify(len(chain), sag, func(from, to int, sag float64) bool {
		if at(from) == at(to) || sag > mostSag*t.Tolerance || !t.mayReplace(chain[from:to+1], sag) {
			return false
		}
		for _, v := range chain[from+1 : to] {
			t.nodes[v].dropped = true
		}
		return true
	})
}

// mayReplace reports whether the chord of a chain keeps the limit and is clear of other nodes.
func (t *thinner) mayReplace(chain []int32, sag float64) bool {
	if slices.ContainsFunc(chain, func(v int32) bool { return t.strain(v, &t.nodes[v].Frame)+sag > t.limit }) {
		return false
	}
	a, b := t.nodes[chain[0]].At, t.nodes[chain[len(chain)-1]].At
	room, free := t.Tolerance, true
	t.index.Search(t.Pad(plane.Box(a, b), room), func(i int32) bool {
		v := t.index.list[i]
		free = !t.alive(v) || slices.Contains(chain, v) || t.nodes[v].ToSegment(a, b) > room
		return free
	})
	return free
}

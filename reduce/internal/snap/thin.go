package snap

import (
	"slices"

	"github.com/unlap/unlap/internal/plane"
)

// These distances are in tolerances.
const (
	// mostSag is how far a dropped node may lie from the chord that replaces it.
	mostSag = 0.1
	// chordClearance is what is left between a chord and other nodes, after its sag.
	chordClearance = 0.5
)

// longestChord is the most edges that one chord replaces, which keeps thinning linear.
const longestChord = 64

// A thinner drops loose nodes that add nothing to the shape. Without that, every
// line of a bundle would have the vertices of all.
type thinner struct {
	*mesh
	// spare says that a node may be dropped.
	spare []bool
	index nodeIndex
	chain []int32
}

// thin keeps the mesh plane, since no node lies between a chord and what it replaces.
func (m *mesh) thin() {
	t := &thinner{mesh: m, spare: m.spareNodes()}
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
func (m *mesh) spareNodes() []bool {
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

// simplify is the method of Douglas and Peucker.
func (t *thinner) simplify(chain []int32) {
	if len(chain) < 3 {
		return
	}
	a, b := t.nodes[chain[0]].at, t.nodes[chain[len(chain)-1]].at
	furthest, sag := 1, 0.0
	for i := 1; i < len(chain)-1; i++ {
		if distance := t.nodes[chain[i]].distanceTo(a, b); distance > sag {
			furthest, sag = i, distance
		}
	}
	if a == b || sag > mostSag*t.Tolerance || !t.mayReplace(chain, sag) {
		t.simplify(chain[:furthest+1])
		t.simplify(chain[furthest:])
		return
	}
	for _, v := range chain[1 : len(chain)-1] {
		t.nodes[v].dropped = true
	}
}

// mayReplace reports whether the chord of a chain keeps the limit and is clear of other nodes.
func (t *thinner) mayReplace(chain []int32, sag float64) bool {
	if slices.ContainsFunc(chain, func(v int32) bool { return t.strain(v, &t.nodes[v].frame)+sag > t.limit }) {
		return false
	}
	a, b := t.nodes[chain[0]].at, t.nodes[chain[len(chain)-1]].at
	room, free := sag+chordClearance*t.Tolerance, true
	t.index.Search(t.Pad(plane.Box(a, b), room), func(i int32) bool {
		v := t.index.list[i]
		free = !t.alive(v) || slices.Contains(chain, v) || t.nodes[v].distanceTo(a, b) > room
		return free
	})
	return free
}

package snap

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
)

// focus limits the indexes to the surroundings of the nodes that have changed
// since it was last called. Two things that have stayed as they were have been
// compared already, and late rounds change only a few knots of a large map.
func (m *noder) focus() {
	var changed []orb.Bound
	for e, ends := range m.edges {
		if m.nodes[ends[0]].changed || m.nodes[ends[1]].changed {
			changed = append(changed, plane.Box(m.edgeEnds(int32(e))))
		}
	}
	for v := range int32(len(m.nodes)) {
		if m.nodes[v].changed && m.ports.Size(v) == 0 && m.stops.Size(v) > 0 {
			changed = append(changed, m.nodes[v].At.Bound())
		}
	}
	m.forgetChanges()
	index := plane.NewIndex(len(changed), func(i int32) orb.Bound { return m.Pad(changed[i], m.Tolerance) })
	near := make([]bool, len(m.edges))
	m.fail(par.For(m.ctx, len(m.edges), chunk, func(_, lo, hi int) {
		for e := int32(lo); e < int32(hi); e++ {
			index.Search(plane.Box(m.edgeEnds(e)), func(int32) bool {
				near[e] = true
				return false
			})
		}
	}))
	m.aside = make([]bool, len(m.nodes))
	for v := range int32(len(m.nodes)) {
		ports := m.ports.At(v)
		m.aside[v] = len(ports) > 0 && !slices.ContainsFunc(ports, func(port int32) bool { return near[port/2] })
	}
	m.forgetIndexes()
}

func (m *noder) forgetChanges() {
	for v := range m.nodes {
		m.nodes[v].changed = false
	}
}

func (m *noder) unfocus() {
	if m.aside != nil {
		m.aside = nil
		m.forgetIndexes()
	}
}

func (m *noder) inFocus(v int32) bool { return int(v) >= len(m.aside) || !m.aside[v] }

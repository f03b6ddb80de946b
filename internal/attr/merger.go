package attr

import (
	"slices"

	"github.com/unlap/unlap/geo"
)

// A Merger makes properties by a plan. Each goroutine needs its own.
type Merger struct {
	Agreement
	object  Object
	sources []int32
	numbers []int
	ids     []geo.Value
	covers  []cover
	coverOf map[geo.Value]int
}

// Properties returns those of a stretch, given the passes along it in the order
// of their features.
func (m *Merger) Properties(p *Plan, passes []Pass) geo.Value {
	m.findSources(passes)
	if len(p.replaced) == 0 && alike(p.layer, m.sources) {
		m.object.Begin(p.layer.Features[m.sources[0]].Properties)
	} else {
		m.addMembers(p, m.compare(p.layer, m.sources), func(*total) []Pass { return passes })
	}
	for i := range p.added {
		m.addTotal(&p.added[i], passes)
	}
	m.object.Int(p.count, int64(len(passes)))
	m.addSources(p)
	return m.object.Close()
}

func (m *Merger) findSources(passes []Pass) {
	m.sources = m.sources[:0]
	for _, pass := range passes {
		m.sources = append(m.sources, pass.Feature)
	}
	slices.Sort(m.sources)
	m.sources = slices.Compact(m.sources)
}

// addMembers adds the sources' members, with each replaced one in its place.
// Whether a line is one-way is said even where no source does.
func (m *Merger) addMembers(p *Plan, members []member, passes func(*total) []Pass) {
	hasOneway := false
	for _, member := range members {
		if i := slices.IndexFunc(p.replaced, func(t total) bool { return t.name == member.name }); i >= 0 {
			m.addTotal(&p.replaced[i], passes(&p.replaced[i]))
		} else {
			m.addMember(&m.object, member)
		}
		hasOneway = hasOneway || member.name == p.opts.Oneway
	}
	if p.travel != nil && !hasOneway {
		m.object.Text(p.opts.Oneway, "no")
	}
}

func (m *Merger) addTotal(t *total, passes []Pass) {
	m.object.text = t.append(m.object.name(t.name), passes)
}

func (m *Merger) addSources(p *Plan) {
	m.numbers, m.ids = m.numbers[:0], m.ids[:0]
	if p.ids == nil {
		for _, feature := range m.sources {
			m.numbers = append(m.numbers, p.layer.Number(int(feature)))
		}
		m.object.Ints(p.sources, m.numbers)
		return
	}
	for _, feature := range m.sources {
		m.ids = append(m.ids, p.ids[feature])
	}
	m.object.Values(p.sources, m.ids)
}

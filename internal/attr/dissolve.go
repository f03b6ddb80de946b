package attr

import (
	"cmp"
	"slices"

	"github.com/unlap/unlap/geo"
)

// A Piece is a part of a line along which the same passes run.
type Piece struct {
	Length float64
	Passes []Pass
}

// AllPasses returns those of every piece.
func AllPasses(pieces []Piece) []Pass {
	all := slices.Clip(pieces[0].Passes)
	for _, piece := range pieces[1:] {
		all = append(all, piece.Passes...)
	}
	return all
}

// Reversed returns passes as seen from the line's other end.
func Reversed(passes []Pass) []Pass {
	passes = slices.Clone(passes)
	for i := range passes {
		passes[i].Against = !passes[i].Against
	}
	return passes
}

// AppendSignature appends all that must be equal for two pieces to be one line:
// the direction of travel, the totals and the values of SplitBy.
func (p *Plan) AppendSignature(text []byte, passes []Pass) []byte {
	if len(passes) == 0 {
		return append(text, 0)
	}
	text = append(text, byte(p.Travel(passes)))
	for _, totals := range [...][]total{p.replaced, p.added} {
		for _, t := range totals {
			if !t.accrues {
				text = append(t.append(text, passes), 0)
			}
		}
	}
	for _, c := range p.splitBy {
		values := make([]geo.Value, len(passes))
		for i, pass := range passes {
			values[i] = Canonical(c.values[pass.Feature])
		}
		slices.Sort(values)
		text = appendValues(text, slices.Compact(values))
	}
	return text
}

// Dissolved returns the properties of a line whose pieces have one signature,
// given all their passes too. A property that is no total takes the value that
// covers most of the line. more adds the plan's own columns.
func (m *Merger) Dissolved(p *Plan, pieces []Piece, all []Pass, more func(*Object)) geo.Value {
	passes := func(t *total) []Pass {
		if t.accrues {
			return all
		}
		return pieces[0].Passes
	}
	m.findSources(all)
	if len(p.replaced) == 0 && len(p.Overwritten) == 0 && alike(p.layer, m.sources) {
		m.object.Begin(p.layer.Features[m.sources[0]].Properties)
	} else {
		members := slices.DeleteFunc(m.compare(p.layer, m.sources), func(x member) bool { return slices.Contains(p.Overwritten, x.name) })
		for i := range members {
			if x := &members[i]; x.disputed && !p.replaces(x.name) {
				x.value, x.disputed, m.disputed[x.name] = m.prevailing(p.layer, pieces, x.name), false, true
			}
		}
		m.addMembers(p, members, passes)
	}
	for i := range p.added {
		m.addTotal(&p.added[i], passes(&p.added[i]))
	}
	more(&m.object)
	m.addSources(p)
	return m.object.Close()
}

// A cover is the length along which a property has one value.
type cover struct {
	value  geo.Value
	length float64
	// piece is the last that was counted.
	piece int
}

// prevailing returns the value that covers most of the pieces. To have none is a
// value too, or a short bridge would make a bridge of the whole road, but it loses a tie.
func (m *Merger) prevailing(layer *geo.Layer, pieces []Piece, name string) geo.Value {
	m.covers = m.covers[:0]
	if clear(m.coverOf); m.coverOf == nil {
		m.coverOf = map[geo.Value]int{}
	}
	var latest geo.Value
	at := -1
	for i, piece := range pieces {
		for _, pass := range piece.Passes {
			if properties := layer.Features[pass.Feature].Properties; at < 0 || properties != latest {
				latest, at = properties, m.coverFor(cmp.Or(properties.Get(name), "null"))
			}
			if c := &m.covers[at]; c.piece != i {
				c.length, c.piece = c.length+piece.Length, i
			}
		}
	}
	best := m.covers[0]
	for _, c := range m.covers[1:] {
		if c.length > best.length || c.length == best.length && IsMissing(best.value) {
			best = c
		}
	}
	return best.value
}

// coverFor returns the place of a value's cover, which it adds if need be.
func (m *Merger) coverFor(value geo.Value) int {
	at, seen := m.coverOf[Canonical(value)]
	if !seen {
		at, m.covers = len(m.covers), append(m.covers, cover{value: value, piece: -1})
		m.coverOf[Canonical(value)] = at
	}
	return at
}

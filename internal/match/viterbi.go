package match

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// A state is a place where a sample may have been taken, with the cheapest way
// there from the first sample.
type state struct {
	// dart is none for the sample's own place, off the base.
	dart int32
	// before is the state of the sample before.
	before int32
	at     float64
	point  orb.Point
	cost   float64
	// The way enters the darts of Matcher.entered from first up to end.
	first, end int32
	// routed says that it follows the base, and turned that it arrives on the
	// opposite dart and turns round.
	routed, turned bool
}

// A candidate is a state of the next sample, while its way is being sought.
type candidate struct {
	state
	// misfit is the part of its cost that does not depend on the way.
	misfit float64
	// opposite is the candidate at the same spot on the other dart, or none.
	opposite int16
	// searched says that the way is in the search tree.
	searched bool
}

const (
	// mostStates bounds those kept for a sample. A standing receiver makes many.
	mostStates = 48
	// widestBeam, in reaches, bounds how much dearer than the best a state may be.
	widestBeam = 40
)

// decode finds the cheapest series of states, one for each sample, and leaves it in m.chosen.
func (m *Matcher) decode(ctx context.Context) error {
	m.states, m.entered = m.states[:0], m.entered[:0]
	first := 0
	for i := range m.samples {
		if i%256 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		end := len(m.states)
		m.advance(i, int32(first), int32(end))
		first = end
	}
	m.chosen = slices.Grow(m.chosen[:0], len(m.samples))[:len(m.samples)]
	for i, s := len(m.samples)-1, int32(first); i >= 0; i-- {
		m.chosen[i], s = m.states[s], m.states[s].before
	}
	return nil
}

// advance adds the states of sample i, given those of the one before.
func (m *Matcher) advance(i int, first, end int32) {
	s := &m.samples[i]
	m.findSpots(s)
	m.listCandidates(s)
	// A state that is dearer than the best by a whole gap can never catch up.
	beam := 0.0 // so the last sample keeps only its best
	if i+1 < len(m.samples) {
		beam = min(m.gap(m.samples[i+1].step), m.gap(0)+widestBeam*m.Reach)
	}
	if i > 0 {
		m.offerGaps(s, first, end)
		m.offerRoutes(s, first, end, beam)
		m.offerStays(s, first, end)
	}
	m.prune(beam)
}

// A rank is a candidate with its cost.
type rank struct {
	cost      float64
	candidate int
}

// prune keeps the candidates that are within the beam of the best.
func (m *Matcher) prune(beam float64) {
	m.order = m.order[:0]
	dearest := m.best() + beam
	for k := range m.candidates {
		if cost := m.candidates[k].cost; cost <= dearest {
			m.order = append(m.order, rank{cost, k})
		}
	}
	if len(m.order) > mostStates {
		slices.SortStableFunc(m.order, func(a, b rank) int { return cmp.Compare(a.cost, b.cost) })
	}
	for _, r := range m.order[:min(len(m.order), mostStates)] {
		m.keep(&m.candidates[r.candidate])
	}
}

// best returns the least cost of a candidate.
func (m *Matcher) best() float64 {
	best := math.Inf(1)
	for k := range m.candidates {
		if cost := m.candidates[k].cost; cost < best {
			best = cost
		}
	}
	return best
}

// listCandidates starts with the one off the base.
func (m *Matcher) listCandidates(s *sample) {
	add := func(dart int32, at float64, p orb.Point, misfit float64) {
		m.candidates = append(m.candidates, candidate{
			state: state{dart: dart, before: none, at: at, point: p, cost: misfit}, misfit: misfit, opposite: none,
		})
	}
	m.candidates = m.candidates[:0]
	add(none, 0, s.point, m.misfit(s, m.Reach))
	for k := range m.spots {
		spot := &m.spots[k]
		misfit := m.misfitAt(s, spot.point, spot.offset)
		for back := range int32(2) {
			if dart := 2*spot.link + back; spot.candidates[back] != none {
				spot.candidates[back] = int16(len(m.candidates))
				add(dart, m.onLink(dart, spot.along), spot.point, misfit)
			}
		}
		if forward, backward := spot.candidates[0], spot.candidates[1]; forward != none && backward != none {
			m.candidates[forward].opposite, m.candidates[backward].opposite = backward, forward
		}
	}
}

// misfitAt is the cost of taking a sample at p. An end of the line also pays for
// falling short, or every route would save length by starting late.
func (m *Matcher) misfitAt(s *sample, p orb.Point, offset float64) float64 {
	cost := m.misfit(s, offset)
	if s.outward.X != 0 || s.outward.Y != 0 {
		cost += max(0, m.Metric.Scale(p).Step(p, s.point).Dot(s.outward))
	}
	return cost
}

// offerGaps gives each candidate its cheapest way that does not follow the base.
func (m *Matcher) offerGaps(s *sample, first, end int32) {
	from, least := first, math.Inf(1)
	for k := first; k < end; k++ {
		cost := m.states[k].cost + m.offBase(s.step)
		if m.states[k].dart != none {
			cost += m.leave
		}
		if cost < least {
			from, least = k, cost
		}
	}
	for k := range m.candidates {
		c := &m.candidates[k]
		if c.before, c.cost = from, least+c.misfit; c.dart != none {
			c.cost += m.leave
		}
	}
}

// offer gives a candidate a way along the base, and its opposite the same way
// with a U-turn, if these are cheaper than what they have.
func (m *Matcher) offer(c *candidate, cost float64, from int32, searched bool) {
	if cost += c.misfit; cost < c.cost {
		c.cost, c.before, c.routed, c.turned, c.searched = cost, from, true, false, searched
	}
	if c.opposite == none {
		return
	}
	if o := &m.candidates[c.opposite]; cost+m.uTurn() < o.cost {
		o.cost, o.before, o.routed, o.turned, o.searched = cost+m.uTurn(), from, true, true, searched
	}
}

// offerStays adds a candidate for each state that the sample has fallen behind.
// Noise makes a slow line step backwards, and its route then stands still.
func (m *Matcher) offerStays(s *sample, first, end int32) {
	for k := first; k < end; k++ {
		from := &m.states[k]
		nearest := slices.IndexFunc(m.spots, func(t spot) bool { return t.link == from.dart/2 })
		if from.dart == none || nearest < 0 || m.onLink(from.dart, m.spots[nearest].along) >= from.at {
			continue
		}
		if m.goal.Step(s.point, from.point).Len() <= m.Reach {
			m.candidates = append(m.candidates, candidate{state: state{
				dart: from.dart, before: k, at: from.at, point: from.point, routed: true,
				cost: from.cost + m.misfitAt(s, from.point, m.goal.Distance(from.point)),
			}})
		}
	}
}

// keep makes a state of a candidate, and copies its way out of the search tree.
func (m *Matcher) keep(c *candidate) {
	c.first = int32(len(m.entered))
	if c.searched {
		for dart := c.arrival(); dart != none; dart = m.tree[dart].parent {
			m.entered, c.before = append(m.entered, dart), m.tree[dart].from
		}
		slices.Reverse(m.entered[c.first:])
	}
	c.end = int32(len(m.entered))
	m.states = append(m.states, c.state)
}

// arrival returns the dart on which the way to a state ends.
func (s *state) arrival() int32 {
	if s.turned {
		return s.dart ^ 1
	}
	return s.dart
}

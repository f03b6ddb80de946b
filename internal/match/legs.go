package match

import "slices"

// A leg is a stretch of one dart that a route runs along.
type leg struct {
	dart     int32
	from, to float64
}

func lengthOf(legs []leg) (length float64) {
	for _, l := range legs {
		length += l.to - l.from
	}
	return length
}

// addWay adds to m.legs the way to sample i from the one before.
func (m *Matcher) addWay(i int) {
	from, to := &m.chosen[i-1], &m.chosen[i]
	l := leg{from.dart, from.at, 0}
	for _, dart := range m.entered[to.first:to.end] {
		l.to = m.length(l.dart)
		m.addLeg(l)
		l = leg{dart: dart}
	}
	if l.to = to.at; to.turned {
		l.to = m.length(l.dart) - to.at
	}
	m.addLeg(l)
}

func (m *Matcher) addLeg(l leg) {
	slack := m.length(l.dart) * roundingShare
	if l.to-l.from <= slack {
		return
	}
	if last := len(m.legs) - 1; last >= 0 && m.legs[last].dart == l.dart && l.from >= m.legs[last].to-slack {
		m.legs[last].to = l.to
	} else {
		m.legs = append(m.legs, l)
	}
}

// endSlack, in noises, is how near to a node a route must end or turn to do so at the node.
const endSlack = 2.5

// settleEnds moves the ends and U-turns of m.legs to the nodes that are within
// the noise of them. A street that was surveyed from junction to junction thus
// makes one whole pass, and nothing spills into the next.
func (m *Matcher) settleEnds() {
	slack := min(endSlack*m.noise, m.Reach)
	settled := slices.Clone(m.legs)
	for i := range settled {
		l := &settled[i]
		l.from, l.to = settle(l.from, m.length(l.dart), slack), settle(l.to, m.length(l.dart), slack)
	}
	// A line that is shorter than its noise must not vanish.
	if settled = slices.DeleteFunc(settled, func(l leg) bool { return l.to <= l.from }); len(settled) > 0 {
		m.legs = settled
	}
}

func settle(at, length, slack float64) float64 {
	switch {
	case at <= min(slack, length/2):
		return 0
	case length-at <= slack:
		return length
	}
	return at
}

// appendPasses appends one for each of m.legs.
func (m *Matcher) appendPasses(passes []Pass) []Pass {
	for _, l := range m.legs {
		piece, length := m.carrier[l.dart], l.to-l.from
		passes = append(passes, Pass{piece, m.Pieces[piece].dart != l.dart, length / m.length(l.dart), length})
	}
	return passes
}

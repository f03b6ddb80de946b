package match

import (
	"context"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
)

// A Route is a line as laid on the base.
type Route struct {
	// Line follows the base, but for the unmatched parts. It has the Z and M of its source.
	Line geo.Geometry
	// Passes are in the order of travel.
	Passes []Pass
	// Unmatched has the parts of the source that found no road.
	Unmatched []geo.Geometry
	Figures
}

// A Pass is one passage of a route along a piece of the base.
type Pass struct {
	Piece int32
	// Against says that it runs against the piece.
	Against bool
	// Cover is the share of the piece that it runs along, and Length how far that is.
	Cover, Length float64
}

// A Matcher matches one line after another. Each goroutine needs its own.
type Matcher struct {
	*Base
	model
	line *geo.Geometry
	// distance has that of each position along the line.
	distance []float64
	samples  []sample
	// chosen has the state of each sample.
	chosen []state

	states     []state
	entered    []int32
	spots      []spot
	candidates []candidate
	order      []rank
	legs       []leg

	// near has the segments that meet nearBox.
	near    []int32
	nearBox orb.Bound

	// The search heads for the circle round a sample that holds its spots.
	goal       crs.Frame
	goalRadius float64
	search     uint32
	tree       []branch
	queue      queue
}

// NewMatcher returns a matcher for the base.
func (b *Base) NewMatcher() *Matcher { return &Matcher{Base: b, tree: make([]branch, len(b.node))} }

// Match lays a line on the base. The result depends on no earlier call. A line
// of no length stays as it is, and is unmatched.
func (m *Matcher) Match(ctx context.Context, line *geo.Geometry) (Route, error) {
	m.line, m.distance = line, append(m.distance[:0], 0)
	for i := 1; i < line.Len(); i++ {
		m.distance = append(m.distance, m.distance[i-1]+m.Metric.Distance(line.At(i-1), line.At(i)))
	}
	if m.distance[len(m.distance)-1] == 0 {
		return Route{Line: *line, Unmatched: []geo.Geometry{*line}}, nil
	}
	m.fit()
	m.sampleVertices()
	err := m.decode(ctx)
	if err == nil {
		err = m.probeShifts(ctx)
	}
	if err == nil && m.refine() {
		err = m.decode(ctx)
	}
	if err != nil {
		return Route{}, err
	}
	return m.route(), nil
}

const (
	// A route that is longer than its step by this factor and a reach is a detour.
	detourFactor = 1.2
	// followingOffset, in noises, is how near a road must stay to a segment to be the one drawn.
	followingOffset = 3
)

// refine adds samples inside the long segments that need them, and reports
// whether any do. A long segment is a straight street in a survey, and in a
// sparse log no more than the time between two points. It is taken for a street
// if no route joins its ends, or if roads run all along it and the route does not.
func (m *Matcher) refine() bool {
	var refined []sample
	done := 0
	for i := 1; i < len(m.samples); i++ {
		s, state := &m.samples[i], &m.chosen[i]
		if s.step <= m.Reach || state.routed && m.wayLength(i) <= detourFactor*s.step+m.Reach {
			continue
		}
		if inner := m.appendInner(nil, s); len(inner) > 0 && (!state.routed || !slices.ContainsFunc(inner, m.strays)) {
			refined, done = append(append(refined, m.samples[done:i]...), inner...), i
		}
	}
	if refined == nil {
		return false
	}
	m.samples = append(refined, m.samples[done:]...)
	m.weigh()
	return true
}

// strays reports whether a sample has no road close beside it.
func (m *Matcher) strays(s sample) bool {
	m.findSpots(&s)
	return len(m.spots) == 0 || m.spots[0].offset > followingOffset*m.noise
}

// wayLength returns the length of the route to sample i from the one before.
func (m *Matcher) wayLength(i int) float64 {
	m.legs = m.legs[:0]
	m.addWay(i)
	return lengthOf(m.legs)
}

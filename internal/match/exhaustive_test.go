package match

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/flat"
)

// An oracle tries every series of places, with no beam and no search.
type oracle struct {
	*Matcher
	// between has the least cost from the end of one dart to the start of another.
	between [][]float64
	spotsOf [][]spot
}

func newOracle(m *Matcher) *oracle {
	o := &oracle{Matcher: m}
	darts := int32(len(m.node))
	for from := range darts {
		row := flat.Filled(int(darts), math.Inf(1))
		for to := range darts {
			if m.node[to] == m.node[from^1] && to != from^1 && m.open(to) {
				row[to] = m.turn(from, to)
			}
		}
		o.between = append(o.between, row)
	}
	for via := range darts {
		for _, row := range o.between {
			for to := range row {
				row[to] = min(row[to], row[via]+m.length(via)+o.between[via][to])
			}
		}
	}
	for i := range m.samples {
		m.findSpots(&m.samples[i])
		o.spotsOf = append(o.spotsOf, slices.Clone(m.spots))
	}
	return o
}

func (o *oracle) way(from, to state) float64 {
	if from.dart == to.dart && from.at <= to.at {
		return to.at - from.at
	}
	return o.length(from.dart) - from.at + o.between[from.dart][to.dart] + to.at
}

func (o *oracle) step(s *sample, from, to state) float64 {
	cost := o.offBase(s.step)
	for _, dart := range []int32{from.dart, to.dart} {
		if dart != none {
			cost += o.leave
		}
	}
	if from.dart == none || to.dart == none {
		return cost
	}
	return min(cost, o.way(from, to), o.way(from, state{dart: to.dart ^ 1, at: o.length(to.dart) - to.at})+o.uTurn())
}

// least returns the cost of the samples from i on.
func (o *oracle) least(i int, from state) float64 {
	if i == len(o.samples) {
		return 0
	}
	s, least := &o.samples[i], math.Inf(1)
	try := func(to state, cost float64) {
		if i > 0 {
			cost += o.step(s, from, to)
		}
		least = min(least, cost+o.least(i+1, to))
	}
	try(state{dart: none}, o.misfit(s, o.Reach))
	seen := false
	for _, spot := range o.spotsOf[i] {
		for dart := 2 * spot.link; dart < 2*spot.link+2; dart++ {
			if o.open(dart) {
				try(state{dart: dart, at: o.onLink(dart, spot.along), point: spot.point}, o.misfitAt(s, spot.point, spot.offset))
			}
		}
		if from.dart != none && spot.link == from.dart/2 && !seen {
			frame := o.aim(s)
			if seen = true; o.onLink(from.dart, spot.along) < from.at && o.Metric.Distance(s.point, from.point) <= o.Reach {
				try(from, o.misfitAt(s, from.point, frame.Distance(from.point)))
			}
		}
	}
	return least
}

func TestDecodingFindsTheCheapestSeries(t *testing.T) {
	routed := 0
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 0))
		layer, travel := town(rng, 3, 60, crs.Metric{}, orb.Point{})
		m := newMatcher(t, layer, Options{Reach: 22, Travel: travel})
		line := &geo.Geometry{Type: geo.LineString, Coords: []float64{140 * rng.Float64(), 140 * rng.Float64()}}
		stride := []float64{8, 25, 60}[seed%3]
		for i := range 8 {
			line.Coords = append(line.Coords, line.Coords[i]+stride*rng.NormFloat64())
		}
		routed += min(len(match(t, m, line).Passes), 1)
		m.sampleVertices()
		if err := m.decode(t.Context()); err != nil {
			t.Fatal(err)
		}
		if got, want := m.chosen[len(m.chosen)-1].cost, newOracle(m).least(0, state{dart: none}); math.Abs(got-want) > 1e-6 {
			t.Errorf("seed %d: a cost of %g, want %g", seed, got, want)
		}
	}
	if routed < 100 {
		t.Errorf("only %d lines found a road", routed)
	}
}

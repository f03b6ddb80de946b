package lanes

import (
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/sketch"
	"github.com/unlap/unlap/reduce"
)

func startOf(t *testing.T, lines ...string) *mesh {
	t.Helper()
	d, order := ordered(t, sketch.Layer(lines...), reduce.JoinNone)
	f := newFrame(d, roomy)
	s, err := newStart(t.Context(), newBundles(d, order, &f))
	if err != nil {
		t.Fatal(err)
	}
	return s.m
}

func TestMeet(t *testing.T) {
	for other, want := range map[string]meeting{
		"2 -1,2 1": crosses, "2 0,2 1": touches, "4 0,6 0": touches, "4 -1,4 1": touches,
		"3 0,6 0": overlaps, "5 0,6 0": apart, "5 0,3 1": apart, "0 1,4 1": apart,
	} {
		line := lineOf(sketch.Layer(other).Features[0].Geometry)
		if got := meet(orb.Point{0, 0}, orb.Point{4, 0}, line[0], line[1]); got != want {
			t.Errorf("%s meets it as %d, not %d", other, got, want)
		}
	}
}

func TestAMoveRetreatsFromANewCrossing(t *testing.T) {
	m := startOf(t, "0 0,5 0,10 0", "0 3,10 3")
	m.move([]shift{{node: 1, to: orb.Point{5, 12}}}, nil, 1, 0.5, 0.25, 0.125)
	if got := m.points[1].pos; got != (orb.Point{5, 1.5}) {
		t.Errorf("the point is at %v; at 6 it would cross, and at 3 touch", got)
	}
}

func TestNothingJumpsOverAnIsland(t *testing.T) {
	for island, want := range map[string]uint8{"4.9 2,5.1 2": 1, "1 6,1.2 6": 0} {
		m := startOf(t, "0 0,5 0,10 0", island)
		if got := m.move([]shift{{node: 1, to: orb.Point{5, 8}}}, nil, 1)[0]; got != want {
			t.Errorf("a move by the island %s is refused %d times", island, got)
		}
		m = startOf(t, "0 0,5 8,10 0", island)
		if got := m.drop([]shortcut{{from: 0, to: 2}}, nil)[0]; got != want {
			t.Errorf("a shortcut by the island %s is refused %d times", island, got)
		}
	}
}

func TestSweepsFindsWhatSmallStepsFind(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	random := func() path { return path{vec{rng.Float64(), rng.Float64()}, vec{rng.Float64(), rng.Float64()}} }
	hits, alarms := 0, 0
	for range 2000 {
		v, a, b := random(), random(), random()
		hit, side := false, 0.0
		for step := range 1001 {
			at := func(p path) vec { return p.from.add(p.to.sub(p.from).times(float64(step) / 1000)) }
			va, vb := at(a).sub(at(v)), at(b).sub(at(v))
			hit, side = hit || side*va.cross(vb) < 0 && va.dot(vb) < -1e-3, va.cross(vb)
		}
		got := sweeps(v, a, b, 10)
		if hit && !got {
			t.Fatalf("%v passes through %v %v unseen", v, a, b)
		}
		hits, alarms = hits+bit(hit), alarms+bit(got)
	}
	if hits < 200 || alarms > hits+hits/20 {
		t.Errorf("%d alarms for %d hits", alarms, hits)
	}
}

// Wild edits leave the mesh sound, and its crossings as a fresh search finds them.
func TestTheGateHoldsAgainstRandomEdits(t *testing.T) {
	for seed := range uint64(20) {
		d, order := ordered(t, walks(seed, 6, 8, 4, 4), reduce.Join(seed%3))
		f := newFrame(d, roomy)
		m, _, err := layOut(t.Context(), newBundles(d, order, &f))
		if err != nil {
			t.Fatal(err)
		}
		rng := rand.New(rand.NewPCG(seed, 1))
		for range 10 {
			before := len(m.crossings)
			editAtRandom(m, rng)
			crossings := 0
			for s := range int32(len(m.points)) {
				for u := range s {
					if !m.isSegment(s) || !m.isSegment(u) {
						continue
					}
					if how := m.meeting(s, u); how == crosses {
						crossings++
					} else if how != apart {
						t.Fatalf("seed %d: segments %d and %d touch", seed, s, u)
					}
				}
			}
			if crossings != len(m.crossings) || crossings > before {
				t.Fatalf("seed %d: %d crossings, %d listed, %d before", seed, crossings, len(m.crossings), before)
			}
		}
	}
}

func editAtRandom(m *mesh, rng *rand.Rand) {
	var shifts []shift
	var cuts []cut
	for _, i := range flat.Count(len(m.points)) {
		if p := m.points[i]; p.node == i && !m.is(i, dropped) && rng.IntN(2) == 0 {
			// Whole numbers make exact touches likely.
			shifts = append(shifts, shift{node: i, to: orb.Point{float64(int(p.pos[0]) + rng.IntN(3) - 1), float64(int(p.pos[1]) + rng.IntN(3) - 1)}})
		} else if m.isSegment(i) && rng.IntN(4) == 0 {
			cuts = append(cuts, cut{i, 0.5})
		}
	}
	m.move(shifts, nil, 1, 0.5)
	m.split(cuts, 0.01)
	var shortcuts []shortcut
	for _, i := range m.first {
		for ; i != none && m.points[i].next != none; i = m.points[i].next {
			if next := m.points[i].next; m.isInner(next) && rng.IntN(5) == 0 {
				shortcuts, i = append(shortcuts, shortcut{from: i, to: m.points[next].next}), next
			}
		}
	}
	m.drop(shortcuts, nil)
}

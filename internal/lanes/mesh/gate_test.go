package mesh_test

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/lanes/lanestest"
	"github.com/unlap/unlap/internal/lanes/layout"
	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/reduce"
)

func TestAMoveRetreatsFromANewCrossing(t *testing.T) {
	m := lanestest.Mesh(t, 0, "0 0,5 0,10 0", "0 3,10 3")
	m.Move(t.Context(), []mesh.Shift{{Node: 1, To: orb.Point{5, 12}}}, nil, 1, 0.5, 0.25, 0.125)
	if got := m.At(1).Pos(); got != (orb.Point{5, 1.5}) {
		t.Errorf("the point is at %v; at 6 it would cross, and at 3 touch", got)
	}
}

func TestNothingJumpsOverAnIsland(t *testing.T) {
	for island, want := range map[string]uint8{"4.9 2,5.1 2": 1, "1 6,1.2 6": 0} {
		m := lanestest.Mesh(t, 0, "0 0,5 0,10 0", island)
		if got := m.Move(t.Context(), []mesh.Shift{{Node: 1, To: orb.Point{5, 8}}}, nil, 1)[0]; got != want {
			t.Errorf("a move by the island %s is refused %d times", island, got)
		}
		m = lanestest.Mesh(t, 0, "0 0,5 8,10 0", island)
		if got := m.Drop(t.Context(), []mesh.Shortcut{{From: 0, To: 2}}, nil)[0]; got != want {
			t.Errorf("a shortcut by the island %s is refused %d times", island, got)
		}
	}
}

func TestNothingPassesTheLargestShift(t *testing.T) {
	m := lanestest.Mesh(t, 0, "0 0,50 30,100 0")
	m.Move(t.Context(), []mesh.Shift{{Node: 0, To: orb.Point{0, -30}}}, nil, 1, 0.5)
	m.Drop(t.Context(), []mesh.Shortcut{{From: 0, To: 2}}, nil)
	if got, want := lanestest.Course(m, 0), (orb.LineString{{0, -15}, {50, 30}, {100, 0}}); !got.Equal(want) {
		t.Errorf("the line is %v, not %v", got, want)
	}
}

func TestSplitKeepsItsPointsApart(t *testing.T) {
	m := lanestest.Mesh(t, 0, "0 0,10 0")
	m.Split(t.Context(), []mesh.Cut{{Share: 0.55}, {Share: 0.5}, {Share: 0.95}}, 1)
	if got, want := lanestest.Course(m, 0), (orb.LineString{{0, 0}, {5, 0}, {10, 0}}); !got.Equal(want) {
		t.Errorf("the line is %v, not %v", got, want)
	}
}

// Wild edits leave the mesh sound, and its crossings as a fresh search finds them.
func TestTheGateHoldsAgainstRandomEdits(t *testing.T) {
	for seed := range uint64(20) {
		d, order := lanestest.Ordered(t, lanestest.Walks(seed, 6, 8, 4, 4), reduce.Join(seed%3))
		m, _, err := layout.Lay(t.Context(), d, order, lanestest.Frame(d, 20), 1e9)
		if err != nil {
			t.Fatal(err)
		}
		rng := rand.New(rand.NewPCG(seed, 1))
		for range 10 {
			before := len(m.Crossings())
			editAtRandom(t.Context(), m, rng)
			count := map[plane.Relation]int{}
			for s := range m.Len() {
				for u := range s {
					if m.IsSegment(s) && m.IsSegment(u) {
						count[m.Relate(s, u)]++
					}
				}
			}
			if crossings := count[plane.Crosses]; crossings != len(m.Crossings()) || crossings > before || count[plane.Touches]+count[plane.Overlaps] > 0 {
				t.Fatalf("seed %d: segments meet as %v, with %d crossings listed and %d before", seed, count, len(m.Crossings()), before)
			}
		}
	}
}

func editAtRandom(ctx context.Context, m *mesh.Mesh, rng *rand.Rand) {
	var shifts []mesh.Shift
	var cuts []mesh.Cut
	for i := range m.Len() {
		if pos := m.At(i).Pos(); m.IsNode(i) && rng.IntN(2) == 0 {
			// Whole numbers make exact touches likely.
			shifts = append(shifts, mesh.Shift{Node: i, To: orb.Point{float64(int(pos[0]) + rng.IntN(3) - 1), float64(int(pos[1]) + rng.IntN(3) - 1)}})
		} else if m.IsSegment(i) && rng.IntN(4) == 0 {
			cuts = append(cuts, mesh.Cut{Segment: i, Share: 0.5})
		}
	}
	m.Move(ctx, shifts, nil, 1, 0.5)
	m.Split(ctx, cuts, 0.01)
	var shortcuts []mesh.Shortcut
	for _, i := range m.Firsts() {
		for ; i != mesh.None && m.IsSegment(i); i = m.At(i).Next() {
			if next := m.At(i).Next(); m.IsInner(next) && rng.IntN(5) == 0 {
				shortcuts, i = append(shortcuts, mesh.Shortcut{From: i, To: m.At(next).Next()}), next
			}
		}
	}
	m.Drop(ctx, shortcuts, nil)
}

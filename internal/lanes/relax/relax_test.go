package relax

import (
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/lanes/lanestest"
	"github.com/unlap/unlap/internal/lanes/mesh"
)

func TestHairlinesOpenToAGap(t *testing.T) {
	m := lanestest.Mesh(t, mesh.Lane|mesh.Movable, "0 0,30 0", "0 0.001,30 0.001", "0 0.002,30 0.002")
	Relax(t.Context(), m)
	for l := range 2 {
		if least, most := lanestest.Distances(lanestest.Course(m, l), lanestest.Course(m, l+1)); least < 0.8 || most > 1.1 {
			t.Errorf("lanes %d and %d are from %.2f to %.2f apart", l, l+1, least, most)
		}
	}
}

func TestAShallowCrossingOpensToAClearAngle(t *testing.T) {
	m := lanestest.Mesh(t, mesh.Lane|mesh.Movable, "0 0,40 0", "0 -0.2,40 0.2")
	Relax(t.Context(), m)
	x := m.Crossings()[0]
	s, _ := m.Along(x.S).Unit()
	if u, _ := m.Along(x.T).Unit(); math.Abs(s.Cross(u)) < 0.3 {
		t.Errorf("the lines cross at a sine of %.2f", s.Cross(u))
	}
}

func TestLoneLinesAreLeftAlone(t *testing.T) {
	m := lanestest.Mesh(t, 0, "0 0,30 0", "0 0.1,30 0.1")
	Relax(t.Context(), m)
	if got := lanestest.Course(m, 1); !got.Equal(orb.LineString{{0, 0.1}, {30, 0.1}}) {
		t.Errorf("the line became %v", got)
	}
}

func TestASystemFindsItsMinimum(t *testing.T) {
	// A node is pushed up by 1 with weight 3, and held with weight 1.
	var s system
	s.reset(1)
	s.nodes[1].pullAll(vec{}, 1)
	s.addPush(push{v: 1, normal: vec{Y: 1}, ask: 1, weight: 3})
	s.minimise(t.Context())
	if got := s.nodes[1].move; got.Sub(vec{Y: 0.75}).Len() > 0.01 {
		t.Errorf("it moves by %v", got)
	}
}

func TestNearMissesAreFoundAndOpened(t *testing.T) {
	// The second line's corner grazes the first, the third turns back on itself, and the fourth only has a short segment.
	m := lanestest.Mesh(t, mesh.Lane|mesh.Movable, "0 0,30 0", "5 5,10 0.03,15 5", "0 9,20 9,18 9.04", "0 20,9 20,9.03 20,20 20")
	all := m.Where(t.Context(), m.IsNode)
	var got []orb.Point
	for _, node := range newSurvey(m).nearMisses(t.Context(), all) {
		got = append(got, m.At(node).Pos())
	}
	if want := []orb.Point{{10, 0.03}, {18, 9.04}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	Relax(t.Context(), m)
	m.Reindex()
	if left := newSurvey(m).nearMisses(t.Context(), m.Where(t.Context(), m.IsNode)); len(left) > 0 {
		t.Errorf("the nodes %v are still on a line", left)
	}
}

// Snapping would make one point of the three crossings, and overlaps of what lies between.
func TestThreeLinesDoNotCrossInOnePlace(t *testing.T) {
	m := lanestest.Mesh(t, mesh.Lane|mesh.Movable, "-9 0,9 0", "0 -9,0 9", "-9 -8.98,9 9.02")
	Relax(t.Context(), m)
	x := m.Crossings()
	if len(x) != 3 || m.Scale(0).Step(x[0].At, x[1].At).Len() < nearMiss {
		t.Errorf("the crossings are %v", x)
	}
}

package layout

import (
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/lanes/lanestest"
	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/sketch"
	"github.com/unlap/unlap/reduce"
)

func lay(t *testing.T, join reduce.Join, lines ...string) (*mesh.Mesh, []StandIn) {
	t.Helper()
	d, order := lanestest.Ordered(t, sketch.Layer(lines...), join)
	m, standIns, err := Lay(t.Context(), d, order, lanestest.Frame(d, 20), 1e9)
	if err != nil {
		t.Fatal(err)
	}
	return m, standIns
}

func TestABundleWithRoomIsOffsetAndMitred(t *testing.T) {
	m, _ := lay(t, reduce.JoinNone, slices.Repeat([]string{"0 0,50 0,50 50"}, 3)...)
	var corners []orb.Point
	for l := range 3 {
		corners = append(corners, lanestest.Course(m, l)[1])
	}
	slices.SortFunc(corners, plane.Compare)
	if want := []orb.Point{{49, 1}, {50, 0}, {51, -1}}; !slices.Equal(corners, want) {
		t.Errorf("the corners are %v, not %v", corners, want)
	}
}

func TestLinesKeepTheirLaneWhenANeighbourJoins(t *testing.T) {
	m, _ := lay(t, reduce.JoinNone, "0 0,50 0,100 0", "0 0,50 0,100 0", "50 30,50 0,100 0")
	if course := lanestest.Course(m, 0); math.Abs(course[0][1]-course[len(course)-1][1]) > 0.02 {
		t.Errorf("the line changes lane: %v", course)
	}
}

func TestLoneLinesThatCrossGetStandIns(t *testing.T) {
	m, standIns := lay(t, reduce.JoinNone, "0 5,5 5,10 6", "5 0,5 10")
	own := 0
	for _, s := range standIns {
		own += flat.Bit(s.Own)
	}
	if len(m.Crossings()) != 1 || len(standIns) != 5 || own != 1 {
		t.Errorf("%d crossings and the stand-ins %v; want 1, and four mouths and a vertex", len(m.Crossings()), standIns)
	}
}

func TestOnlyThePlannedCrossingsAppear(t *testing.T) {
	for seed := range uint64(60) {
		d, order := lanestest.Ordered(t, lanestest.Walks(seed, 8, 8, 4, 30), reduce.Join(seed%3))
		s, err := newStart(t.Context(), newBundles(d, order, lanestest.Frame(d, 20)))
		if err != nil {
			t.Fatal(err)
		}
		if got := len(s.m.Crossings()); got != order.Crossings {
			t.Errorf("seed %d: %d crossings, and %d planned", seed, got, order.Crossings)
		}
	}
}

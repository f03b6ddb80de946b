package reduce_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/sketch"
	"github.com/unlap/unlap/reduce"
)

func TestLikeDecides(t *testing.T) {
	const ring, inner = "0 0, 90 0, 0 90, 0 0", "9 9, 70 9, 9 70, 9 9"
	for _, c := range []struct {
		name             string
		join             reduce.Join
		input, reference []string
		want             bool
	}{
		{"nested copies", reduce.JoinNone, []string{ring, ring}, []string{ring, inner}, true},
		{"nested the other way", reduce.JoinNone, []string{ring, ring}, []string{inner, ring}, true},
		{"copies side by side", reduce.JoinNone, []string{ring, ring}, []string{ring, "100 0, 190 0, 100 90, 100 0"}, false},
		{"a mirrored ring", reduce.JoinNone, []string{ring}, []string{"0 0, 0 90, 90 0, 0 0"}, false},
		{"an island", reduce.JoinEnds, []string{ring, "9 9, 20 20"}, []string{ring, "30 9, 9 30"}, true},
		{"an island moved out", reduce.JoinEnds, []string{ring, "9 9, 20 20"}, []string{ring, "90 90, 99 99"}, false},
		{"a T on a vertex", reduce.JoinEnds, []string{"0 0, 90 0", "40 40, 40 0"}, []string{"0 0, 30 5, 90 0", "9 40, 30 5"}, true},
		{"a T on a segment", reduce.JoinEnds, []string{"0 0, 90 0", "40 40, 40 0"}, []string{"0 0, 90 0", "9 40, 30 0"}, true},
		{"a T from the other side", reduce.JoinEnds, []string{"0 0, 90 0", "40 40, 40 0"}, []string{"0 0, 90 0", "9 -40, 30 0"}, false},
		{"a crossroads", reduce.JoinAll, []string{"0 0, 5 0, 9 0", "5 -5, 5 0, 5 5"}, []string{"0 0, 4 1, 9 0", "5 -5, 4 1, 5 5"}, true},
		{"a bridge", reduce.JoinEnds, []string{"0 0, 9 0", "5 -5, 5 5"}, []string{"0 0, 9 0", "5 1, 5 5"}, false},
		{"a line of no length", reduce.JoinEnds, []string{"0 0, 9 0", "5 0, 5 0"}, []string{"0 0, 9 0", "5 0, 5 0"}, true},
	} {
		d := drawAll(t, sketch.Layer(c.input...), reduce.Options{Join: c.join})[0]
		class, err := d.Like(t.Context(), sketch.Layer(c.reference...))
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		if verdict, err := cpipe.Decide(t.Context(), &d.Instance, class); err != nil || verdict.Separable != c.want {
			t.Errorf("%s: got %+v, %v; want %v", c.name, verdict, err, c.want)
		}
	}
}

func TestLikePlacesDots(t *testing.T) {
	const ring = `0 0, 90 0, 0 90, 0 0 {"u":1,"v":1}`
	d := drawAll(t, sketch.Layer(ring, `9 9, 9 9 {"u":2,"v":3}`), reduce.Options{JoinBy: byName})[0]
	class, err := d.Like(t.Context(), sketch.Layer(ring, "9 9, 20 9"))
	if err != nil {
		t.Fatal(err)
	}
	if want := []cpipe.Region{1, 0, 1, 0, 1, 0, 1, 1}; !slices.Equal(class.Left, want) || d.Around[3] != 1 {
		t.Errorf("the regions are %v, and %d round the dot; want %v and 1", class.Left, d.Around[3], want)
	}
}

func TestLikeRefusesWhatIsNoEmbedding(t *testing.T) {
	d := drawAll(t, sketch.Layer("0 0, 90 0", "40 40, 40 0", "0 9, 9 9"), reduce.Options{})[0]
	for _, c := range []struct {
		reference *geo.Layer
		want      string
	}{
		{nil, "nil"},
		{sketch.Layer("0 0, 90 0", "40 40, 40 0"), "has 2 lines and the input 3"},
		{sketch.Layer("0 0, 90 0; 40 40, 40 0", "0 9, 9 9"), "feature 2 has fewer lines"},
		{sketch.Layer("0 0, 90 0", "40 40, 40 0", "0 9, 50 9"), "feature 1 meets a line"},
		{sketch.Layer("0 0, 40 0, 90 0", "40 40, 40 0", "0 9, 50 9"), "crosses, touches or overlaps"},
		{sketch.Layer("0 0, 90 0", "40 40, 40 0", "9 0, 20 0"), "crosses, touches or overlaps"},
		{sketch.Layer("0 0, 90 0", "40 40, 40 0", "0 9, 0 9"), "feature 2 has no length"},
		{sketch.Layer("0 0, 90 0", "40 40, 40 1", "0 9, 9 9"), "feature 0 is apart"},
		{sketch.Layer("0 0, 90 0", "40 0, 40 40", "0 9, 9 9"), "feature 1 meets a line"},
		{sketch.Layer("0 0, 90 0", "40 40, 40 0", "0 0, 9 9"), "feature 0 meets a line"},
		{sketch.Layer("0 0, 90 0", "40 40, 40 0", "0 9, 9 9, 5 20, 0 9"), "feature 2 meets a line"},
		{sketch.Layer("0 0, 90 0", "40 5400110, 40 0", "40 5400110, 9 9"), "near 40 5400110;"},
		{sketch.Layer("0 0, 90 0", "40 40, 40 0", "0 9, Inf 9"), "not finite"},
	} {
		if _, err := d.Like(t.Context(), c.reference); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func BenchmarkLike(b *testing.B) {
	// Long diagonals side by side are the worst case for an index of boxes.
	diagonals := &geo.Layer{}
	for i := range 100_000 {
		line := geo.Geometry{Type: geo.LineString, Coords: []float64{float64(i), 0, float64(i + 1e6), 1e6}}
		diagonals.Features = append(diagonals.Features, geo.Feature{Geometry: line})
	}
	input := &geo.Layer{Features: slices.Repeat(diagonals.Features[:1], len(diagonals.Features))}
	d := drawAll(b, input, reduce.Options{Join: reduce.JoinNone})[0]
	for b.Loop() {
		if _, err := d.Like(b.Context(), diagonals); err != nil {
			b.Fatal(err)
		}
	}
}

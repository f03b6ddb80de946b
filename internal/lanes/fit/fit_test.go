package fit

import (
	"math"
	"testing"

	"github.com/unlap/unlap/internal/lanes/lanestest"
	"github.com/unlap/unlap/internal/sketch"
	"github.com/unlap/unlap/reduce"
)

func TestTheNarrowPartIsMeasuredAndFound(t *testing.T) {
	const street = "0 0,150 0,300 0,400 0"
	d, _ := lanestest.Ordered(t, sketch.Layer(street, street, "0 9,400 9"), reduce.JoinNone)
	// The lanes are 0.4 apart from 300 on, and under 0.8 from 200 on. The lone line counts for nothing.
	f := Measure(lanestest.Mesh(t, 0, street, "0 1,150 1,300 0.4,400 0.4", "0 9,400 9"), d)
	if clear, spacing := f.Clear(), f.Spacing(0.1); math.Abs(clear-0.5) > 0.02 || math.Abs(spacing-0.4) > 0.01 {
		t.Errorf("%.3f is clear, and nine tenths are %.3f apart", clear, spacing)
	}
	if places := f.Places(3); len(places) != 2 || min(places[0][0], places[1][0]) < 290 {
		t.Errorf("the narrow places are %v", places)
	}
}

func TestNoOverlapIsAllClear(t *testing.T) {
	d, _ := lanestest.Ordered(t, sketch.Layer("0 0,9 0"), reduce.JoinNone)
	if f := Measure(lanestest.Mesh(t, 0, "0 0,9 0"), d); f.Clear() != 1 || f.Places(3) != nil {
		t.Errorf("%g is clear", f.Clear())
	}
}

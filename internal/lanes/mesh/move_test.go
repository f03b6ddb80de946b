package mesh

import (
	"math/rand/v2"
	"testing"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

func TestSweepsFindsWhatSmallStepsFind(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	random := func() path {
		return path{plane.Vec{X: rng.Float64(), Y: rng.Float64()}, plane.Vec{X: rng.Float64(), Y: rng.Float64()}}
	}
	hits, alarms := 0, 0
	for range 2000 {
		v, a, b := random(), random(), random()
		hit, side := false, 0.0
		for step := range 1001 {
			at := func(p path) plane.Vec { return p.from.Add(p.to.Sub(p.from).Times(float64(step) / 1000)) }
			va, vb := at(a).Sub(at(v)), at(b).Sub(at(v))
			hit, side = hit || side*va.Cross(vb) < 0 && va.Dot(vb) < -1e-3, va.Cross(vb)
		}
		got := sweeps(a.minus(v), b.minus(v), sweepDepth)
		if hit && !got {
			t.Fatalf("%v passes through %v %v unseen", v, a, b)
		}
		hits, alarms = hits+flat.Bit(hit), alarms+flat.Bit(got)
	}
	if hits < 200 || alarms > hits+hits/20 {
		t.Errorf("%d alarms for %d hits", alarms, hits)
	}
}

package disc

import (
	"errors"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/plane"
)

const (
	// crowdedGap is the angle between mouths below which straight legs would
	// squeeze what lies between them beyond the reach of doubles.
	crowdedGap = 1e-5
	// A collar is collarRings rings, each collarRatio of the one outside it. A leg
	// turns by at most π in all, and cos(π/8) > 0.9, so each of its steps stays
	// between two rings. Steps that keep their order there cannot meet.
	collarRings = 8
	collarRatio = 0.9
)

// gapsBetween returns the angle from each mouth to the next.
func gapsBetween(mouths []Mouth) ([]float64, error) {
	gaps, turned := make([]float64, len(mouths)), 0.0
	for i, mouth := range mouths {
		a, b := mouth.At, mouths[(i+1)%len(mouths)].At
		gaps[i] = math.Abs(math.Atan2(cross(a, b), a[0]*b[0]+a[1]*b[1]))
		if plane.Orient(orb.Point{}, a, b) <= 0 {
			gaps[i] = 2*math.Pi - gaps[i]
		}
		turned += gaps[i]
	}
	if !(turned < 3*math.Pi) {
		return nil, errors.New("its lanes are too close together to be told apart")
	}
	return gaps, nil
}

// layInCollar draws a smaller disc whose mouths are evenly spaced, and leads
// each leg out to its true mouth along a spiral.
func (p *Planner) layInCollar(c cpipe.Cluster, mouths []Mouth, gaps []float64) (Layout, error) {
	even := 2 * math.Pi / float64(len(mouths))
	turns := make([]float64, len(mouths))
	for i := 1; i < len(turns); i++ {
		turns[i] = turns[i-1] + even - gaps[i-1]
	}
	middle := (slices.Min(turns) + slices.Max(turns)) / 2
	inset := slices.Clone(mouths)
	for i := range inset {
		turns[i] -= middle
		inset[i].At = rotate(inset[i].At, turns[i])
	}
	layout, err := p.lay(c, inset, slices.Repeat([]float64{even}, len(mouths)))
	if err != nil {
		return Layout{}, err
	}

	shrink := func(at orb.Point, rings float64) orb.Point {
		return step(orb.Point{}, at, math.Pow(collarRatio, rings))
	}
	for v, at := range layout.Vertices {
		layout.Vertices[v] = shrink(at, collarRings)
	}
	for _, bends := range layout.Bends {
		for i, at := range bends {
			bends[i] = shrink(at, collarRings)
		}
	}
	for i, mouth := range mouths {
		for ring := float64(collarRings); ring > 0; ring-- {
			layout.Bends[mouth.Leg] = append(layout.Bends[mouth.Leg], shrink(rotate(mouth.At, turns[i]*ring/collarRings), ring))
		}
	}
	return layout, nil
}

func rotate(a orb.Point, angle float64) orb.Point {
	sin, cos := math.Sincos(angle)
	return orb.Point{a[0]*cos - a[1]*sin, a[0]*sin + a[1]*cos}
}

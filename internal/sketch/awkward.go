package sketch

import (
	"math"
	"math/rand/v2"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
)

// AwkwardShapes name small drawings that people really have, and that can cost
// far more than their size.
var AwkwardShapes = []string{"gps-tracks", "standing-receiver", "desire-lines", "trips-on-a-street", "trips-to-a-centre", "laps"}

// Awkward returns one of the AwkwardShapes, in centimetres of a projection in metres.
func Awkward(shape string) *geo.Layer {
	r := rand.New(rand.NewPCG(1, 20))
	fix := func(x float64) orb.Point { return orb.Point{x + 3*r.NormFloat64(), 3 * r.NormFloat64()} }
	var lines []orb.LineString
	add := func(count int, line func() orb.LineString) {
		for range count {
			lines = append(lines, line())
		}
	}
	switch shape {
	case "gps-tracks":
		add(30, func() orb.LineString { return along(0, 99, func(k float64) orb.Point { return fix(10 * k) }) })
	case "standing-receiver":
		line := along(0, 301, func(float64) orb.Point { return fix(0) })
		line[0], line[301] = orb.Point{-100, 0}, orb.Point{100, 0}
		lines = append(lines, line)
	case "desire-lines":
		add(3000, func() orb.LineString { return orb.LineString{{}, {18e3*r.Float64() - 9e3, 18e3*r.Float64() - 9e3}} })
	case "trips-on-a-street":
		add(1000, func() orb.LineString {
			stops := r.Perm(40)
			return along(min(stops[0], stops[1]), max(stops[0], stops[1]), func(k float64) orb.Point { return orb.Point{50 * k, 30 * math.Sin(k)} })
		})
	case "trips-to-a-centre":
		add(1000, func() orb.LineString {
			x, y := 1+r.IntN(30), r.IntN(31)-15
			line := along(y, 0, func(k float64) orb.Point { return orb.Point{100 * float64(x), 100 * k} })
			return append(line, along(x-1, 0, func(k float64) orb.Point { return orb.Point{100 * k, 0} })...)
		})
	case "laps":
		lines = append(lines, along(0, 8000, func(k float64) orb.Point {
			sin, cos := math.Sincos(math.Mod(k, 20) * math.Pi / 10)
			return orb.Point{100 * cos, 60 * sin}
		}))
	}
	layer := &geo.Layer{}
	for _, line := range lines {
		for i, p := range line {
			line[i] = orb.Point{500_000 + math.Round(100*p[0])/100, 5_400_000 + math.Round(100*p[1])/100}
		}
		layer.Features = append(layer.Features, geo.Feature{Geometry: geo.FromOrb(line)})
	}
	return layer
}

// along returns the points for the whole numbers from first to last, up or down.
func along(first, last int, point func(k float64) orb.Point) (line orb.LineString) {
	step := 1
	if last < first {
		step = -1
	}
	for k := first; k != last+step; k += step {
		line = append(line, point(float64(k)))
	}
	return line
}

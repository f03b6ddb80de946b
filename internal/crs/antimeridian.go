package crs

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// CrossesAntimeridian reports whether the short way from a to b leads across longitude 180.
func CrossesAntimeridian(a, b orb.Point) bool { return math.Abs(b[0]-a[0]) > Antimeridian }

// Eastward returns p with its longitude counted from 0 to 360.
func Eastward(p orb.Point) orb.Point {
	if p[0] < 0 {
		p[0] += fullTurn
	}
	return p
}

// A Wrap adds 360 to the longitudes west of a meridian that no line crosses,
// which makes lines across the antimeridian short and straight. The zero Wrap
// adds nothing.
type Wrap struct {
	meridian float64
	// original maps each such sum back to the input's bits, since adding rounds.
	original map[float64]float64
}

// Active reports whether w changes any longitude.
func (w Wrap) Active() bool { return w.original != nil }

// Apply returns the wrapped form of an input point.
func (w Wrap) Apply(p orb.Point) orb.Point {
	if w.Active() && p[0] < w.meridian {
		p[0] += fullTurn
	}
	return p
}

// Undo returns a wrapped point with its longitude between -180 and 180 again.
func (w Wrap) Undo(p orb.Point) orb.Point {
	if p[0] <= Antimeridian {
		return p
	}
	if x, ok := w.original[p[0]]; ok {
		return orb.Point{x, p[1]}
	}
	return orb.Point{p[0] - fullTurn, p[1]}
}

// WrapLines wraps points in place, if their lines cross the antimeridian or
// have vertices within reach metres of each other on its two sides. Line i has
// the points from start[i] up to start[i+1].
//
// Lines that cover every meridian cannot be wrapped. Then stuck is the first
// that crosses the antimeridian; otherwise, or if none does, it is -1.
func WrapLines(points []orb.Point, start []int32, reach float64) (w Wrap, stuck int) {
	crossing, needed := meetAntimeridian(points, start, reach)
	if !needed {
		return Wrap{}, -1
	}
	meridian, ok := freeMeridian(points, start)
	if !ok {
		return Wrap{}, crossing
	}
	w = Wrap{meridian, map[float64]float64{}}
	for i, p := range points {
		if points[i] = w.Apply(p); points[i] != p {
			w.original[points[i][0]] = p[0]
		}
	}
	return w, -1
}

// meetAntimeridian returns the first line that crosses it, or -1, and whether
// that or two vertices at 180 and -180 call for a wrap.
func meetAntimeridian(all []orb.Point, start []int32, reach float64) (crossing int, needed bool) {
	var rim []orb.Point
	crossing = -1
	for line := range len(start) - 1 {
		points := all[start[line]:start[line+1]]
		for i, p := range points {
			switch x := math.Abs(p[0]); {
			case x > Antimeridian+projectionSlack:
				return -1, false // The longitudes run on past 180 already.
			case x == Antimeridian:
				rim = append(rim, p)
			}
			if i > 0 && CrossesAntimeridian(points[i-1], p) {
				// From 180 to -180 is how maps that are cut there close round a pole.
				if needed = true; crossing < 0 && math.Abs(p[0]-points[i-1][0]) < fullTurn {
					crossing = line
				}
			}
		}
	}
	slices.SortFunc(rim, func(p, q orb.Point) int { return cmp.Compare(p[1], q[1]) })
	for i := 1; i < len(rim) && !needed; i++ {
		needed = rim[i-1][0] != rim[i][0] && (rim[i][1]-rim[i-1][1])*MetresPerDegree <= reach
	}
	return crossing, needed
}

// freeMeridian returns the middle of the widest band of longitudes with no line.
func freeMeridian(all []orb.Point, start []int32) (longitude float64, ok bool) {
	var bands [][2]float64
	cover := func(longitude float64) {
		band := &bands[len(bands)-1]
		band[0], band[1] = min(band[0], longitude), max(band[1], longitude)
	}
	for line := range len(start) - 1 {
		points := all[start[line]:start[line+1]]
		for i, p := range points {
			if i == 0 {
				bands = append(bands, [2]float64{p[0], p[0]})
			} else if CrossesAntimeridian(points[i-1], p) {
				arrival := math.Copysign(Antimeridian, p[0]-points[i-1][0])
				cover(-arrival)
				bands = append(bands, [2]float64{arrival, arrival})
			}
			cover(p[0])
		}
	}
	slices.SortFunc(bands, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
	east, widest := float64(-Antimeridian), 0.0
	for _, band := range bands {
		if band[0]-east > widest {
			longitude, widest = (east+band[0])/2, band[0]-east
		}
		east = max(east, band[1])
	}
	return longitude, widest > 0
}

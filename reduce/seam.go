package reduce

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// A seam is a meridian that no line crosses. West of it longitudes get 360
// added, which makes lines across longitude 180 short and straight.
type seam struct {
	longitude float64
	// western maps each such sum back to the input's bits, since adding rounds.
	// It is nil where there is no seam.
	western map[float64]float64
}

func (s seam) wrap(p orb.Point) orb.Point {
	if s.western != nil && p[0] < s.longitude {
		p[0] += 360
	}
	return p
}

// wrap finds a seam and applies it, if lines cross longitude 180 or meet there.
func (in *input) wrap() error {
	jump, needed := in.meets180()
	if !needed {
		return nil
	}
	longitude, ok := in.freeMeridian()
	if !ok && jump >= 0 {
		return fmt.Errorf("feature %d steps across longitude 180, and the lines cover every other meridian; "+
			"cut them at 180 first, as ogr2ogr -wrapdateline does", in.lines[jump].Feature)
	}
	if !ok {
		return nil
	}
	in.seam = seam{longitude, map[float64]float64{}}
	for i, p := range in.points {
		if in.points[i] = in.seam.wrap(p); in.points[i] != p {
			in.seam.western[in.points[i][0]] = p[0]
		}
	}
	return nil
}

// meets180 returns the first line that steps across longitude 180, or -1, and
// whether that or two vertices at 180 and -180 call for a seam.
func (in *input) meets180() (jump int, needed bool) {
	var rim []orb.Point
	jump = -1
	for line := range in.lines {
		points := in.points[in.start[line]:in.start[line+1]]
		for i, p := range points {
			switch x := math.Abs(p[0]); {
			case x > 180.001:
				return -1, false // The longitudes run on past 180 already.
			case x == 180:
				rim = append(rim, p)
			}
			if i > 0 && math.Abs(p[0]-points[i-1][0]) > 180 {
				// From 180 to -180 is how maps that are cut there close round a pole.
				if needed = true; jump < 0 && math.Abs(p[0]-points[i-1][0]) < 360 {
					jump = line
				}
			}
		}
	}
	slices.SortFunc(rim, func(p, q orb.Point) int { return cmp.Compare(p[1], q[1]) })
	for i := 1; i < len(rim) && !needed; i++ {
		here := orb.Point{rim[i-1][0], rim[i][1]}
		needed = here != rim[i] && in.snap.Distance(rim[i-1], here, here) <= in.Snap
	}
	return jump, needed
}

// freeMeridian returns the middle of the widest band of longitudes with no line.
func (in *input) freeMeridian() (longitude float64, ok bool) {
	var bands [][2]float64
	for line := range in.lines {
		points := in.points[in.start[line]:in.start[line+1]]
		for i, p := range points {
			if i == 0 {
				bands = append(bands, [2]float64{p[0], p[0]})
			} else if step := p[0] - points[i-1][0]; math.Abs(step) > 180 {
				cover(&bands[len(bands)-1], math.Copysign(180, -step))
				bands = append(bands, [2]float64{math.Copysign(180, step), math.Copysign(180, step)})
			}
			cover(&bands[len(bands)-1], p[0])
		}
	}
	slices.SortFunc(bands, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
	east, widest := -180.0, 0.0
	for _, band := range bands {
		if band[0]-east > widest {
			longitude, widest = (east+band[0])/2, band[0]-east
		}
		east = max(east, band[1])
	}
	return longitude, widest > 0
}

func cover(band *[2]float64, longitude float64) {
	band[0], band[1] = min(band[0], longitude), max(band[1], longitude)
}

package crs

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/plane"
)

// A Survey gathers what positions tell of whether they are degrees. The zero
// Survey has seen none.
type Survey struct {
	// fits can be a longitude and a latitude, and misfits cannot.
	fits, misfits sample
	// swapped counts the misfits that would fit with x and y exchanged.
	swapped int
	// strays are the first few misfits.
	strays []orb.Point
}

type sample struct {
	Extent
	// fine counts those with three decimals or more, as degrees have and sketches do not.
	count, fine int
}

// mostStrays is more than a slip of the hand or of a geocoder leaves in a file.
const mostStrays = 100

// Add looks at a position, and reports whether it can be degrees.
func (s *Survey) Add(p orb.Point) (fits bool) {
	into := &s.fits
	if fits = IsLonLat(p); !fits {
		into = &s.misfits
		if IsLonLat(orb.Point{p[1], p[0]}) {
			s.swapped++
		}
		if len(s.strays) < mostStrays {
			s.strays = append(s.strays, p)
		}
	}
	into.Add(p)
	into.count++
	if hundredths := 100 * p[0]; math.Abs(hundredths-math.Floor(hundredths+0.5)) > roundingSlack {
		into.fine++
	}
	return fits
}

// Count returns the number of positions.
func (s *Survey) Count() int { return s.fits.count + s.misfits.count }

// AllFit reports whether every position can be degrees.
func (s *Survey) AllFit() bool { return s.misfits.count == 0 }

// LikeDegrees reports whether there are positions, and all can be degrees.
func (s *Survey) LikeDegrees() bool { return s.AllFit() && s.fits.count > 0 }

// LatitudeFirst reports whether the positions look like degrees in the wrong
// order. That shows only beyond longitude ±90.
func (s *Survey) LatitudeFirst(labelledDegrees bool) bool {
	if s.swapped == 0 || s.swapped < s.misfits.count || s.swapped < s.fits.count {
		return false
	}
	// A region spans a few degrees, and a sketch reaches back to the origin.
	const region = 10
	compact := s.fits.count == 0 && Metric{}.Diagonal(&s.misfits.Extent) < region
	return labelledDegrees || compact || 2*s.misfits.fine >= s.misfits.count
}

// OnlyStraysMisfit reports whether the positions are degrees but for a few, which
// lie far from the rest. The fewer they are, the less far they need be.
func (s *Survey) OnlyStraysMisfit(labelledDegrees bool) bool {
	// These are shares of the positions that fit, and multiples of their diagonal.
	const few, veryFew = 1.0 / 3, 1.0 / 100
	const far, veryFar = 2, 50
	share := float64(s.misfits.count) / float64(s.fits.count)
	switch {
	case s.AllFit() || s.misfits.count > mostStrays || share > few:
		return false
	case labelledDegrees:
		return true
	case 2*s.fits.fine < s.fits.count:
		return false
	}
	var planar Metric
	least := veryFar * planar.Diagonal(&s.fits.Extent)
	if share <= veryFew {
		least *= far / float64(veryFar)
	}
	for _, p := range s.strays {
		if planar.Distance(p, plane.Clamp(p, s.fits.Bound())) < least {
			return false
		}
	}
	return true
}

package crs

import (
	"math"

	"github.com/paulmach/orb"
)

// An Extent is the box round some points. The zero Extent has none.
type Extent struct {
	// The points span x and y, or eastward if longitudes count from 0 to 360.
	x, y, eastward span
	any            bool
}

type span struct{ lo, hi float64 }

func (s *span) add(v float64) {
	if v < s.lo {
		s.lo = v
	}
	if v > s.hi {
		s.hi = v
	}
}

func (s span) size() float64 { return s.hi - s.lo }

// Add extends e to p.
func (e *Extent) Add(p orb.Point) {
	east := Eastward(p)[0]
	if !e.any {
		*e = Extent{span{p[0], p[0]}, span{p[1], p[1]}, span{east, east}, true}
	}
	e.x.add(p[0])
	e.y.add(p[1])
	e.eastward.add(east)
}

// Bound returns the box, with no regard to the antimeridian.
func (e *Extent) Bound() orb.Bound {
	return orb.Bound{Min: orb.Point{e.x.lo, e.y.lo}, Max: orb.Point{e.x.hi, e.y.hi}}
}

// Diagonal returns that of an extent, which lies across the antimeridian if it is narrower so.
func (m Metric) Diagonal(e *Extent) float64 {
	if !m.LonLat {
		return math.Hypot(e.x.size(), e.y.size())
	}
	k := m.Scale(e.Bound().Center())
	return math.Hypot(k.X*min(e.x.size(), e.eastward.size()), k.Y*e.y.size())
}

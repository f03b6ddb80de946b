package filter

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/option"
	"github.com/unlap/unlap/internal/plane"
)

// splitBox returns b, or its two halves if it lies across longitude 180.
func splitBox(b orb.Bound) ([]orb.Bound, error) {
	fail := func(problem string) ([]orb.Bound, error) {
		return nil, option.Errorf("--bbox", "--bbox %s: %s; the order is west, south, east, north", spell(b), problem)
	}
	switch {
	case math.IsNaN(b.Min[0] + b.Min[1] + b.Max[0] + b.Max[1]):
		return fail("its sides must be numbers")
	case b.Min[1] > b.Max[1]:
		return fail("its south is north of its north")
	case b.Min[0] <= b.Max[0]:
		return []orb.Bound{b}, nil
	case b.Min[0] > 180 || b.Max[0] < -180 || b.Min[0]-b.Max[0] < 180:
		return fail("its west is east of its east")
	}
	return []orb.Bound{{Min: b.Min, Max: orb.Point{180, b.Max[1]}}, {Min: orb.Point{-180, b.Min[1]}, Max: b.Max}}, nil
}

func spell(b orb.Bound) string {
	return fmt.Sprintf("%.9g,%.9g,%.9g,%.9g", b.Min[0], b.Min[1], b.Max[0], b.Max[1])
}

// meets reports exactly whether g has a point in b or on its edge. onGlobe makes a
// step across longitude 180 the short one.
func meets(g *geo.Geometry, b orb.Bound, onGlobe bool) bool {
	for i := range g.Len() {
		p, q := g.At(max(i-1, 0)), g.At(i)
		if onGlobe && stepsAcross(p, q) {
			turn := math.Copysign(360, p[0])
			if crosses(p, orb.Point{q[0] + turn, q[1]}, b) || crosses(orb.Point{p[0] - turn, p[1]}, q, b) {
				return true
			}
		} else if crosses(p, q, b) {
			return true
		}
	}
	for i := range g.Parts {
		if meets(&g.Parts[i], b, onGlobe && g.Type != geo.Polygon) {
			return true
		}
	}
	return g.Type == geo.Polygon && encloses(g, b.Min)
}

// stepsAcross asks for ends near 180, since a file may not have said yet whether it is in degrees.
func stepsAcross(p, q orb.Point) bool {
	near := func(p orb.Point) bool { return 170 <= math.Abs(p[0]) && math.Abs(p[0]) <= 180 && math.Abs(p[1]) <= 90 }
	return p[0]*q[0] < 0 && near(p) && near(q)
}

// crosses reports whether a segment meets b: their bounds do, and not all corners are on one side of it.
func crosses(p, q orb.Point, b orb.Bound) bool {
	if !b.Intersects(p.Bound().Extend(q)) {
		return false
	}
	if b.Contains(p) || b.Contains(q) {
		return true
	}
	// An infinite side is as good as one at the segment's own bounds.
	own := p.Bound().Extend(q)
	lo, hi := orb.Point{max(b.Min[0], own.Min[0]), max(b.Min[1], own.Min[1])}, orb.Point{min(b.Max[0], own.Max[0]), min(b.Max[1], own.Max[1])}
	side := plane.Orient(p, q, lo)
	return side == 0 || slices.ContainsFunc([]orb.Point{hi, {lo[0], hi[1]}, {hi[0], lo[1]}}, func(corner orb.Point) bool { return plane.Orient(p, q, corner) != side })
}

// encloses reports whether p is inside an odd number of a polygon's rings.
func encloses(polygon *geo.Geometry, p orb.Point) (inside bool) {
	for _, part := range polygon.Parts {
		ring := make(orb.Ring, part.Len())
		for i := range ring {
			ring[i] = part.At(i)
		}
		inside = inside != (len(ring) > 2 && planar.RingContains(ring, p))
	}
	return inside
}

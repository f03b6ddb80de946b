package unlap

import (
	"context"
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/wellformed"
)

// maxCoordinate is the limit that files have, so that squares stay finite.
const maxCoordinate = 1e12

// A survey is what one look at the coordinates of a layer tells.
type survey struct {
	rings bool
	// firstLine numbers the lines of all features in one run: feature i has
	// those from firstLine[i] up to firstLine[i+1].
	firstLine        []int32
	polygons, points int
	// misfit is the first feature that cannot be in degrees, or -1.
	misfit int
	// The lines span x and y, or eastward if 360 is added to each negative x.
	x, y, eastward span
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

func (s span) size() float64 { return max(0, s.hi-s.lo) }

func newSurvey(ctx context.Context, layer *geo.Layer, rings bool) (*survey, error) {
	empty := span{math.Inf(1), math.Inf(-1)}
	s := &survey{rings: rings, misfit: -1, x: empty, y: empty, eastward: empty}
	s.firstLine = make([]int32, len(layer.Features)+1)
	for i := range layer.Features {
		if i%4096 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err := wellformed.Check(&layer.Features[i].Geometry); err != nil {
			return nil, fmt.Errorf("feature %d: %w", i, err)
		}
		var found parts
		if err := s.visit(&layer.Features[i].Geometry, i, false, &found); err != nil {
			return nil, err
		}
		s.firstLine[i+1] = s.firstLine[i] + found.lines
		s.polygons += min(found.polygons, 1)
		s.points += min(found.points, 1)
	}
	return s, nil
}

// parts counts what one feature is made of.
type parts struct {
	lines            int32
	polygons, points int
}

// visit looks at a geometry, which may be the ring of a polygon that passes through.
func (s *survey) visit(g *geo.Geometry, feature int, passing bool, found *parts) error {
	isLine := g.Type == geo.LineString && !passing
	switch {
	case isLine:
		found.lines++
	case g.Type == geo.Point:
		found.points++
	case g.Type == geo.Polygon && !s.rings:
		found.polygons++
		passing = true
	}
	for i := range g.Len() {
		p := g.At(i)
		if !(math.Abs(p[0]) <= 180 && math.Abs(p[1]) <= 90) {
			if !(math.Abs(p[0]) <= maxCoordinate && math.Abs(p[1]) <= maxCoordinate) {
				return fmt.Errorf("feature %d has the position %g %g; coordinates must be finite and within %g", feature, p[0], p[1], maxCoordinate)
			}
			if s.misfit < 0 {
				s.misfit = feature
			}
		}
		if isLine {
			s.extend(p)
		}
	}
	for i := range g.Parts {
		if err := s.visit(&g.Parts[i], feature, passing, found); err != nil {
			return err
		}
	}
	return nil
}

func (s *survey) extend(p orb.Point) {
	s.x.add(p[0])
	s.y.add(p[1])
	if p[0] < 0 {
		p[0] += 360
	}
	s.eastward.add(p[0])
}

func (s *survey) hasLines(feature int) bool { return s.firstLine[feature] < s.firstLine[feature+1] }

// diagonal returns that of the box round the lines.
func (s *survey) diagonal(lonLat bool) float64 {
	if !lonLat || s.y.lo > s.y.hi {
		return math.Hypot(s.x.size(), s.y.size())
	}
	x, y := geo.Scale(orb.Point{0, (s.y.lo + s.y.hi) / 2})
	return math.Hypot(x*min(s.x.size(), s.eastward.size()), y*s.y.size())
}

// distance is in metres if lonLat is set, and then goes the short way round.
func distance(lonLat bool, a, b orb.Point) float64 {
	dx, dy := math.Abs(b[0]-a[0]), b[1]-a[1]
	if lonLat {
		x, y := geo.Scale(orb.Point{0, (a[1] + b[1]) / 2})
		dx, dy = x*min(dx, 360-dx), y*dy
	}
	// The conversions forbid fused multiplication, which only some machines have.
	return math.Sqrt(float64(dx*dx) + float64(dy*dy))
}

package shapefile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/tidwall/rtree"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

// The families of shape. A shape's type is its family, plus withZ or withM. One
// with Z may have M as well.
const (
	null       = 0
	point      = 1
	polyLine   = 3
	polygon    = 5
	multiPoint = 8

	withZ = 10
	withM = 20
)

// noData stands for a missing M, as does anything below -1e38.
const noData = -math.MaxFloat64

var errDamaged = errors.New("its shape is damaged: the counts do not fit its length")

// A shape is a record cut into its arrays.
type shape struct{ starts, xy, z, m []byte }

func cutShape(data []byte, family, extra int) (s shape, err error) {
	take := func(n int64) (part []byte) {
		if n > int64(len(data)) {
			err = errDamaged
			return make([]byte, 4)
		}
		part, data = data[:n], data[n:]
		return part
	}
	parts, points, span := int64(0), int64(1), int64(0)
	if family != point {
		take(32) // the box
		if family != multiPoint {
			parts = int64(little.Uint32(take(4)))
		}
		points, span = int64(little.Uint32(take(4))), 16
	}
	s.starts, s.xy = take(4*parts), take(16*points)
	if extra == withZ {
		take(span)
		s.z = take(8 * points)
	}
	if extra != 0 && int64(len(data)) >= span+8*points {
		take(span)
		s.m = take(8 * points)
	}
	return s, err
}

func parseShape(ctx context.Context, data []byte, slab *codec.Slab) (g geo.Geometry, err error) {
	if len(data) < 4 || little.Uint32(data) == null {
		return g, nil
	}
	if len(data) > codec.MaxRecord {
		return g, codec.ErrTooLong
	}
	code := little.Uint32(data)
	family := int(code % 10)
	if code > withM+multiPoint || !slices.Contains([]int{point, polyLine, polygon, multiPoint}, family) {
		return g, fmt.Errorf("the shape type %d is a multipatch or unknown%s", code, codec.CurveAdvice)
	}
	s, err := cutShape(data[4:], family, int(code)-family)
	if err = cmp.Or(err, codec.CheckParts(len(s.starts)/4, len(data))); err != nil {
		return g, err
	}
	points := len(s.xy) / 16
	if family == point {
		return s.leaf(geo.Point, 0, 1, slab), nil
	}
	if family == multiPoint {
		for i := range points {
			g.Parts = append(g.Parts, s.leaf(geo.Point, i, i+1, slab))
		}
		g.Type = geo.MultiPoint
		return g, nil
	}
	lines, err := s.lines(points, slab)
	if err != nil {
		return g, err
	}
	if family == polygon {
		return single(geo.MultiPolygon, polygons(ctx, lines)), nil
	}
	return single(geo.MultiLineString, lines), nil
}

func single(multi geo.Type, parts []geo.Geometry) geo.Geometry {
	if len(parts) == 1 {
		return parts[0]
	}
	return geo.Geometry{Type: multi, Parts: parts}
}

func (s *shape) lines(points int, slab *codec.Slab) ([]geo.Geometry, error) {
	lines := make([]geo.Geometry, len(s.starts)/4)
	end := points
	for i := range slices.Backward(lines) {
		start := little.Uint32(s.starts[4*i:])
		if start > uint32(end) {
			return nil, errDamaged
		}
		lines[i], end = s.leaf(geo.LineString, int(start), end, slab), int(start)
	}
	if end != 0 {
		return nil, errDamaged
	}
	return lines, nil
}

func (s *shape) leaf(kind geo.Type, from, to int, slab *codec.Slab) geo.Geometry {
	return codec.Gather(kind, s.xy, s.z, s.m, from, to, slab)
}

func ringOf(g *geo.Geometry) orb.Ring { return orb.Ring(g.Orb().(orb.LineString)) }

func isHole(ring orb.Ring) bool { return len(ring) > 2 && ring.Orientation() == orb.CCW }

// polygons gives each hole, which runs counterclockwise, to the smallest shell
// round it. One that has none is a shell that was drawn backwards.
func polygons(ctx context.Context, lines []geo.Geometry) []geo.Geometry {
	rings, areas := make([]orb.Ring, len(lines)), make([]float64, len(lines))
	var shells rtree.RTreeG[int]
	for i := range lines {
		if rings[i] = ringOf(&lines[i]); len(lines) > 1 && len(rings[i]) > 2 && !isHole(rings[i]) {
			box := rings[i].Bound()
			shells.Insert(box.Min, box.Max, i)
			areas[i] = math.Abs(planar.Area(rings[i]))
		}
	}
	holes, owned := make([][]geo.Geometry, len(lines)), make([]bool, len(lines))
	for i, ring := range rings {
		if !isHole(ring) || ctx.Err() != nil {
			continue
		}
		best, box := -1, ring.Bound()
		shells.Search(box.Min, box.Max, func(lo, hi [2]float64, k int) bool {
			round := orb.Bound{Min: lo, Max: hi}
			// A hole may touch a neighbouring shell at a vertex, but not along an edge.
			middle := orb.Point{(ring[0][0] + ring[1][0]) / 2, (ring[0][1] + ring[1][1]) / 2}
			if round.Contains(box.Min) && round.Contains(box.Max) && (best < 0 || areas[k] < areas[best]) && planar.RingContains(rings[k], middle) {
				best = k
			}
			return true
		})
		if owned[i] = best >= 0; owned[i] {
			holes[best] = append(holes[best], lines[i])
		}
	}
	var result []geo.Geometry
	for i := range lines {
		if !owned[i] {
			result = append(result, geo.Geometry{Type: geo.Polygon, Parts: append([]geo.Geometry{lines[i]}, holes[i]...)})
		}
	}
	return result
}

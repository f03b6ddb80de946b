// Package tiles cuts a route map into vector tiles, with a drawing of its own for
// each zoom, and writes them as a PMTiles archive with a MapLibre style.
package tiles

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/routemap/paper"
)

// The names of the layers.
const lanesLayer, stopsLayer, labelsLayer = "lanes", "stops", "labels"

var layerNames = []string{lanesLayer, stopsLayer, labelsLayer}

// Size is the pixels across a tile, as MapLibre shows it.
const Size = 512

// MostZoom is the deepest zoom that MapLibre asks for by default.
const MostZoom = 22

// ErrProjected is the error for a layer in other coordinates.
var ErrProjected = errors.New("tiles need longitude and latitude in degrees")

// Pixel returns the metres in a pixel at a zoom and a place.
func Pixel(zoom int, at orb.Point) float64 {
	x, _ := geo.Scale(at)
	return 360 * x / Size / math.Exp2(float64(zoom))
}

// A Drawing is the map at one zoom, in degrees.
type Drawing struct {
	Zoom int
	// Gap is the pixels between lanes.
	Gap float64
	// Lanes have the property color. Labels are points, as package labels writes them.
	Lanes, Stops, Labels *geo.Layer
}

// A Set is the tiles of some zooms. The zero value has none, and cannot be written.
type Set struct {
	zooms []zoom
	tiles []tile
	// fields has the type of each property, by layer.
	fields map[string]map[string]string
	// box is in the unit square of the world, and may run past its east or west.
	box orb.Bound
}

type zoom struct {
	level int
	gap   float64
}

type tile struct {
	id   uint64
	data []byte
}

// Len returns the number of tiles.
func (s *Set) Len() int { return len(s.tiles) }

// Add cuts the drawing of a zoom that the set lacks.
func (s *Set) Add(ctx context.Context, d Drawing) error {
	if s.fields == nil {
		s.fields = map[string]map[string]string{lanesLayer: {}, stopsLayer: {}, labelsLayer: {}}
	}
	shapes := s.shapes(lanesLayer, d.Lanes)
	if len(s.zooms) == 0 && len(shapes) > 0 {
		s.box = shapes[0].geometry.Bound()
	}
	for _, shape := range shapes {
		shape.properties["gap"], s.box = d.Gap, s.box.Union(shape.geometry.Bound())
	}
	s.fields[lanesLayer]["gap"] = "Number"
	shapes = slices.Concat(shapes, s.shapes(stopsLayer, d.Stops), s.shapes(labelsLayer, d.Labels))
	cut, err := cutWorld(ctx, shapes, d.Zoom)
	s.zooms, s.tiles = append(s.zooms, zoom{d.Zoom, d.Gap}), append(s.tiles, cut...)
	slices.SortFunc(s.zooms, func(a, b zoom) int { return a.level - b.level })
	slices.SortFunc(s.tiles, func(a, b tile) int { return cmp.Compare(a.id, b.id) })
	return err
}

// toWorld returns a place in the unit square, whose y runs south.
func toWorld(p orb.Point) orb.Point { return orb.Point{0.5 + p[0]/360, 0.5 - paper.Northing(p[1])/360} }

func toDegrees(p orb.Point) orb.Point {
	return orb.Point{360 * (p[0] - 0.5), math.Atan(math.Sinh(2*math.Pi*(0.5-p[1]))) * 180 / math.Pi}
}

// bounds returns the box in degrees. One that would cross longitude 180 goes round the world.
func (s *Set) bounds() orb.Bound {
	box := orb.MultiPoint{toDegrees(s.box.Min), toDegrees(s.box.Max)}.Bound()
	if box.Left() < -180 || box.Right() > 180 {
		box.Min[0], box.Max[0] = -180, 180
	}
	return box
}

// view returns where a map should open: on all of it, in a window of two tiles.
func (s *Set) view() (centre orb.Point, zoom int) {
	centre = toDegrees(s.box.Center())
	centre[0] = math.Remainder(centre[0], 360)
	fits := math.Log2(2 / max(s.box.Right()-s.box.Left(), s.box.Top()-s.box.Bottom()))
	return centre, int(min(max(fits, float64(s.zooms[0].level)), float64(s.zooms[len(s.zooms)-1].level)))
}

func (s *Set) metadata(name string) object {
	var layers []object
	for _, id := range layerNames {
		layers = append(layers, object{"id": id, "fields": s.fields[id], "minzoom": s.zooms[0].level, "maxzoom": s.zooms[len(s.zooms)-1].level})
	}
	return object{"name": name, "type": "overlay", "generator": "unlap", "vector_layers": layers}
}

package tiles

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	"github.com/paulmach/orb/encoding/mvt"
	"github.com/paulmach/orb/geojson"
	"github.com/paulmach/orb/project"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/option"
	"github.com/unlap/unlap/internal/par"
)

const (
	// buffer is the share of a tile that is repeated round it, so that wide lines
	// and their caps show no seam.
	buffer = 1.0 / 32
	// mostTiles is the limit for one zoom: a country's railways at zoom 18.
	mostTiles = 1 << 20
)

// A shape is a feature in the unit square of the world: a point, or a MultiLineString.
type shape struct {
	layer      string
	id         int
	properties geojson.Properties
	geometry   orb.Geometry
}

func (s *Set) shapes(name string, layer *geo.Layer) (shapes []shape) {
	for i := range layer.Features {
		f := &layer.Features[i]
		var geometry orb.Geometry
		if lines := worldLines(&f.Geometry); lines != nil {
			geometry = lines
		} else if name != lanesLayer {
			geometry = toWorld(f.Geometry.At(0))
		} else {
			continue
		}
		shapes = append(shapes, shape{name, i, s.properties(name, f.Properties), geometry})
	}
	return shapes
}

// worldLines takes the short way across longitude 180, and so may leave the square.
func worldLines(g *geo.Geometry) (lines orb.MultiLineString) {
	for source := range g.Lines(true) {
		line := make(orb.LineString, source.Len())
		for i := range line {
			if line[i] = toWorld(source.At(i)); i > 0 {
				line[i][0] -= math.Round(line[i][0] - line[i-1][0])
			}
		}
		if len(line) > 1 {
			lines = append(lines, line)
		}
	}
	return lines
}

// properties returns what a tile can hold: no nulls, and lists and objects as text.
func (s *Set) properties(layer string, object geo.Value) geojson.Properties {
	properties := geojson.Properties{}
	for name, value := range object.All() {
		kind := "Number"
		if value.IsNull() {
			continue
		} else if whole, err := strconv.ParseInt(string(value), 10, 64); err == nil {
			properties[name] = whole
		} else if number, err := strconv.ParseFloat(string(value), 64); err == nil {
			properties[name] = number
		} else if value == "true" || value == "false" {
			properties[name], kind = value == "true", "Boolean"
		} else {
			properties[name], kind = value.Text(), "String"
		}
		if known := s.fields[layer][name]; known != "" && known != kind {
			kind = "String"
		}
		s.fields[layer][name] = kind
	}
	return properties
}

// A square is a tile with the shapes that reach into it.
type square struct {
	x, y   uint32
	shapes []shape
}

// cutWorld halves the world down to a zoom, so that each point is clipped once a level.
func cutWorld(ctx context.Context, shapes []shape, zoom int) ([]tile, error) {
	squares := []square{{shapes: withWrapped(shapes)}}
	for level := 1; level <= zoom; level++ {
		var next []square
		for _, parent := range squares {
			for i := range uint32(4) {
				if child := clipped(parent.shapes, level, 2*parent.x+i%2, 2*parent.y+i/2); child.shapes != nil {
					next = append(next, child)
				}
			}
		}
		if squares = next; len(squares) > mostTiles {
			return nil, option.Errorf("--zooms", "zoom %d has more than %d tiles, which is the limit; end --zooms sooner, and the map will enlarge the last", level, mostTiles)
		} else if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	tiles, faults, compressors := make([]tile, len(squares)), make([]error, par.Workers()), make([]compressor, par.Workers())
	err := par.For(ctx, len(squares), 16, func(worker, lo, hi int) {
		for i := lo; i < hi && faults[worker] == nil; i++ {
			var data []byte
			if data, faults[worker] = squares[i].encode(zoom); len(data) > 0 {
				tiles[i] = tile{tileID(zoom, squares[i].x, squares[i].y), compressors[worker].compress(data)}
			}
		}
	})
	return slices.DeleteFunc(tiles, func(t tile) bool { return t.data == nil }), cmp.Or(err, errors.Join(faults...))
}

// withWrapped repeats what leaves the world at one side on the other.
func withWrapped(shapes []shape) []shape {
	for _, s := range shapes {
		box := s.geometry.Bound()
		for side, leaves := range [2]bool{box.Right() > 1, box.Left() < 0} {
			if again := s; leaves {
				again.geometry = project.Geometry(orb.Clone(s.geometry), func(p orb.Point) orb.Point { return orb.Point{p[0] + float64(2*side-1), p[1]} })
				shapes = append(shapes, again)
			}
		}
	}
	return shapes
}

func clipped(shapes []shape, zoom int, x, y uint32) square {
	size := math.Exp2(-float64(zoom))
	box := orb.Bound{Min: orb.Point{float64(x) * size, float64(y) * size}, Max: orb.Point{float64(x+1) * size, float64(y+1) * size}}.Pad(buffer * size)
	in := square{x: x, y: y}
	for _, s := range shapes {
		if lines, ok := s.geometry.(orb.MultiLineString); ok {
			if lines = clip.MultiLineString(box, lines); len(lines) == 0 {
				continue
			}
			s.geometry = lines
		} else if !box.Intersects(s.geometry.Bound()) {
			continue
		}
		in.shapes = append(in.shapes, s)
	}
	return in
}

func (q square) encode(zoom int) ([]byte, error) {
	across := math.Exp2(float64(zoom))
	onGrid := func(p orb.Point) orb.Point {
		return orb.Point{math.Round((p[0]*across - float64(q.x)) * mvt.DefaultExtent), math.Round((p[1]*across - float64(q.y)) * mvt.DefaultExtent)}
	}
	var layers mvt.Layers
	for _, name := range layerNames {
		layer := &mvt.Layer{Name: name, Version: 2, Extent: mvt.DefaultExtent}
		for _, s := range q.shapes {
			if s.layer != name {
				continue
			}
			if g := withoutRepeats(project.Geometry(orb.Clone(s.geometry), onGrid)); g != nil {
				layer.Features = append(layer.Features, &geojson.Feature{ID: s.id, Geometry: g, Properties: s.properties})
			}
		}
		if layer.Features != nil {
			layers = append(layers, layer)
		}
	}
	return mvt.Marshal(layers)
}

// withoutRepeats drops what rounding has made of no length, which a tile may not hold.
func withoutRepeats(g orb.Geometry) orb.Geometry {
	lines, ok := g.(orb.MultiLineString)
	if !ok {
		return g
	}
	for i := range lines {
		lines[i] = slices.Compact(lines[i])
	}
	if lines = slices.DeleteFunc(lines, func(line orb.LineString) bool { return len(line) < 2 }); len(lines) == 0 {
		return nil
	}
	return lines
}

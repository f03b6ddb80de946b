package shapefile

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

// A shpWriter builds the .shp and .shx, in which every shape is of one type.
type shpWriter struct {
	notes    *codec.Notes
	family   int
	layout   geo.Layout
	box      codec.Box
	shp, shx []byte
}

// simple calls visit with each point, line and polygon in g that is not empty.
func simple(g *geo.Geometry, visit func(part *geo.Geometry, family int)) {
	switch {
	case g.Type > geo.Polygon:
		for i := range g.Parts {
			simple(&g.Parts[i], visit)
		}
	case len(g.Coords) > 0 || len(g.Parts) > 0:
		visit(g, [...]int{geo.Point: point, geo.LineString: polyLine, geo.Polygon: polygon}[g.Type])
	}
}

// chooseType prefers lines, which are what unlap is for, and then polygons.
func (w *shpWriter) chooseType(layer *geo.Layer) {
	var present [multiPoint + 1]bool
	var layouts [multiPoint + 1]geo.Layout
	for i := range layer.Features {
		g := &layer.Features[i].Geometry
		simple(g, func(part *geo.Geometry, family int) {
			present[family] = true
			present[multiPoint] = present[multiPoint] || family == point && part != g
			layouts[family] |= codec.Widest(part)
		})
	}
	layouts[multiPoint], w.family = layouts[point], polyLine
	for _, family := range []int{polyLine, polygon, multiPoint, point} {
		if present[family] {
			w.family, w.layout = family, layouts[family]
			return
		}
	}
}

func (w *shpWriter) code() uint32 {
	return uint32(w.family + [...]int{geo.XYZ: withZ, geo.XYM: withM, geo.XYZM: withZ}[w.layout])
}

func buildShapes(ctx context.Context, layer *geo.Layer, notes *codec.Notes) (shp, shx []byte, err error) {
	w := shpWriter{notes: notes, box: codec.NewBox(), shp: make([]byte, headerSize), shx: make([]byte, headerSize)}
	w.chooseType(layer)
	for i := range layer.Features {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		start := len(w.shp)
		w.shp = big.AppendUint32(big.AppendUint32(w.shp, uint32(i+1)), 0)
		w.appendShape(w.parts(&layer.Features[i].Geometry, i))
		words := uint32(len(w.shp)-start-8) / 2
		big.PutUint32(w.shp[start+4:], words)
		w.shx = big.AppendUint32(big.AppendUint32(w.shx, uint32(start/2)), words)
		if int64(len(w.shp)) >= math.MaxInt32 {
			return nil, nil, codec.AtFeature(i, errors.New("the shapes pass the 2 GB that a Shapefile holds; write a GeoPackage"))
		}
	}
	w.putHeader(w.shp)
	w.putHeader(w.shx)
	return w.shp, w.shx, nil
}

// parts returns the points, lines or rings of g that the file can hold.
func (w *shpWriter) parts(g *geo.Geometry, feature int) (parts []geo.Geometry) {
	kept, lost := 0, false
	simple(g, func(part *geo.Geometry, family int) {
		switch {
		case family != w.family && (family != point || w.family != multiPoint):
			lost = true
			return
		case family == polygon:
			for i := range part.Parts {
				parts = append(parts, w.wound(part.Parts[i], i > 0))
			}
		default:
			parts = append(parts, *part)
		}
		kept++
	})
	switch {
	case lost:
		w.notes.Name("a Shapefile holds one kind of geometry, so the features %s lose their other kinds; a GeoPackage would keep them", strconv.Itoa(feature))
	case g.Type > geo.Polygon && kept < len(g.Parts), g.Type != geo.None && kept == 0:
		w.notes.Add("a Shapefile has no empty geometries, so they are left out")
	case g.Type == geo.GeometryCollection, g.Type > geo.MultiPoint && kept == 1:
		w.notes.Add("a Shapefile keeps no collections, and cannot tell a multi-geometry of one part from a plain one")
	}
	return parts
}

// wound returns a ring that runs clockwise, or counterclockwise if it is a hole.
func (w *shpWriter) wound(ring geo.Geometry, hole bool) geo.Geometry {
	if ring.Len() > 2 && isHole(ringOf(&ring)) != hole {
		w.notes.Add("some rings are reversed, since a Shapefile tells holes by their direction")
		ring.Coords = slices.Clone(ring.Coords)
		slices.Reverse(ring.Coords)
		for position := range slices.Chunk(ring.Coords, ring.Layout.Stride()) {
			slices.Reverse(position)
		}
	}
	return ring
}

func (w *shpWriter) put(numbers ...float64) {
	for _, v := range numbers {
		w.shp = little.AppendUint64(w.shp, math.Float64bits(v))
	}
}

func (w *shpWriter) appendShape(parts []geo.Geometry) {
	if parts == nil {
		w.shp = little.AppendUint32(w.shp, null)
		return
	}
	w.shp = little.AppendUint32(w.shp, w.code())
	all := geo.Geometry{Type: geo.GeometryCollection, Parts: parts}
	box := codec.BoxOf(&all)
	if codec.FillZ(w.notes, &all, w.layout) {
		box.Min[2], box.Max[2] = min(box.Min[2], 0), max(box.Max[2], 0)
	}
	w.box.Join(box)
	if w.family != point {
		w.put(side(box, 0, 0)[0], side(box, 1, 0)[0], side(box, 0, 0)[1], side(box, 1, 0)[1])
		w.appendCounts(parts)
	}
	for k := range parts {
		for i := range parts[k].Len() {
			p := parts[k].At(i)
			w.put(p[0], p[1])
		}
	}
	if w.layout&geo.XYZ != 0 {
		w.appendAxis(parts, box, 2, 0)
	}
	if w.layout&geo.XYM != 0 || w.layout == geo.XYZ && w.family == point { // only a point's M is not optional
		w.appendAxis(parts, box, 3, noData)
	}
}

func (w *shpWriter) appendCounts(parts []geo.Geometry) {
	var starts []byte
	points := 0
	for i := range parts {
		starts = little.AppendUint32(starts, uint32(points))
		points += parts[i].Len()
	}
	if w.family == multiPoint {
		w.shp = little.AppendUint32(w.shp, uint32(points))
	} else {
		w.shp = append(little.AppendUint32(little.AppendUint32(w.shp, uint32(len(parts))), uint32(points)), starts...)
	}
}

func (w *shpWriter) appendAxis(parts []geo.Geometry, box codec.Box, axis int, missing float64) {
	if span := side(box, axis, missing); w.family != point {
		w.put(span[:]...)
	}
	for k := range parts {
		for i := range parts[k].Len() {
			v, m := parts[k].ZM(i)
			if axis == 3 {
				v = m
			}
			if math.IsNaN(v) {
				v = missing
			}
			w.put(v)
		}
	}
}

func side(box codec.Box, axis int, missing float64) [2]float64 {
	if !box.Has(axis) {
		return [2]float64{missing, missing}
	}
	return [2]float64{box.Min[axis], box.Max[axis]}
}

func (w *shpWriter) putHeader(file []byte) {
	const version = 1000
	big.PutUint32(file, fileCode)
	big.PutUint32(file[24:], uint32(len(file)/2))
	little.PutUint32(file[28:], version)
	little.PutUint32(file[32:], w.code())
	x, y, z, m := side(w.box, 0, 0), side(w.box, 1, 0), side(w.box, 2, 0), side(w.box, 3, 0)
	for i, v := range [...]float64{x[0], y[0], x[1], y[1], z[0], z[1], m[0], m[1]} {
		little.PutUint64(file[36+8*i:], math.Float64bits(v))
	}
}

package geojson

import (
	"fmt"
	"math"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

// A collectionWriter writes a feature a line. Members that are not known at the
// start, and the bbox, go after the features.
type collectionWriter struct {
	out      *codec.Output
	started  bool
	features int
	written  map[string]bool
	extent   extent
}

func newCollectionWriter(out *codec.Output) *collectionWriter {
	return &collectionWriter{out: out, written: map[string]bool{}, extent: newExtent()}
}

func (w *collectionWriter) Add(head *geo.Layer, features []geo.Feature) error {
	var start []byte
	if !w.started {
		start = append(w.appendMembers([]byte(`{"type":"FeatureCollection"`), head), `,"features":[`...)
	}
	first := w.features == 0
	w.started, w.features = true, w.features+len(features)
	for i := range features {
		w.extent.add(&features[i].Geometry)
	}
	return w.out.Emit(func(notes *codec.Notes) ([]byte, error) {
		e := newEncoder(w.out, notes, features)
		e.text = append(e.text, start...)
		for i := range features {
			if i > 0 || !first {
				e.put(",")
			}
			e.put("\n")
			e.feature(&features[i])
		}
		return e.text, nil
	})
}

func (w *collectionWriter) Finish(head *geo.Layer) error {
	text := w.appendMembers([]byte("\n]"), head)
	if old := head.Members.Get("bbox"); old != "" {
		text = w.extent.appendMember(text, old, w.out.Unmoved)
	}
	return w.out.Emit(func(*codec.Notes) ([]byte, error) { return append(text, "}\n"...), nil })
}

// appendMembers appends the members of the collection that are not yet written.
func (w *collectionWriter) appendMembers(text []byte, head *geo.Layer) []byte {
	add := func(name string, value geo.Value) {
		if value != "" && !w.written[name] {
			w.written[name] = true
			text = fmt.Appendf(text, ",%s:%s", geo.String(name), value)
		}
	}
	for name, value := range head.Members.All() {
		if name != "bbox" {
			add(name, value)
		}
	}
	add("crs", crsMember(head.CRS))
	return text
}

// crsMember names a system that has no code by its definition, as GDAL understands.
func crsMember(crs geo.CRS) geo.Value {
	name := crs.WKT
	if crs.EPSG != 0 {
		name = fmt.Sprintf("urn:ogc:def:crs:EPSG::%d", crs.EPSG)
	}
	if !crs.JSON.IsNull() || name == "" || crs.EPSG == codec.WGS84 {
		return crs.JSON
	}
	return `{"type":"name","properties":{"name":` + geo.String(strings.TrimSpace(name)) + "}}"
}

type sequenceWriter struct{ out *codec.Output }

func (w sequenceWriter) Add(_ *geo.Layer, features []geo.Feature) error {
	// RFC 8142, whose extension this is, starts each record with a separator.
	separated := w.out.Extension == ".geojsons"
	return w.out.Emit(func(notes *codec.Notes) ([]byte, error) {
		e := newEncoder(w.out, notes, features)
		for i := range features {
			if separated {
				e.text = append(e.text, recordSeparator)
			}
			e.feature(&features[i])
			e.put("\n")
		}
		return e.text, nil
	})
}

func (w sequenceWriter) Finish(head *geo.Layer) error {
	codec.LostCRS(w.out.Notes, "a GeoJSON sequence", head.CRS)
	codec.LostLayerMembers(w.out.Notes, head)
	return nil
}

type encoder struct {
	text    []byte
	notes   *codec.Notes
	unmoved bool
}

func newEncoder(out *codec.Output, notes *codec.Notes, features []geo.Feature) *encoder {
	size := 0
	for i := range features {
		size += codec.TextSize(&features[i])
	}
	return &encoder{make([]byte, 0, size), notes, out.Unmoved}
}

func (e *encoder) put(text geo.Value) { e.text = append(e.text, text...) }

func (e *encoder) feature(f *geo.Feature) {
	e.put(`{"type":"Feature"`)
	if f.ID != "" {
		e.put(`,"id":`)
		e.put(f.ID)
	}
	e.put(`,"properties":`)
	if f.Properties == "" {
		e.put("{}")
	}
	e.put(f.Properties)
	e.put(`,"geometry":`)
	e.geometry(&f.Geometry)
	e.members(f.Members, &f.Geometry)
}

// members ends the object that holds g.
func (e *encoder) members(members geo.Value, g *geo.Geometry) {
	for name, value := range members.All() {
		if name == "bbox" {
			x := newExtent()
			x.add(g)
			e.text = x.appendMember(e.text, value, e.unmoved)
		} else {
			e.put("," + geo.String(name) + ":" + value)
		}
	}
	e.put("}")
}

func (e *encoder) geometry(g *geo.Geometry) {
	if g.Type == geo.None {
		e.put("null")
		return
	}
	e.put(`{"type":"`)
	e.put(geo.Value(g.Type.String()))
	if g.Type == geo.GeometryCollection {
		e.put(`","geometries":`)
		e.parts(g, e.geometry)
	} else {
		e.put(`","coordinates":`)
		e.coordinates(g)
	}
	e.members(g.Members, g)
}

func (e *encoder) parts(g *geo.Geometry, part func(*geo.Geometry)) {
	e.put("[")
	for i := range g.Parts {
		if i > 0 {
			e.put(",")
		}
		part(&g.Parts[i])
	}
	e.put("]")
}

func (e *encoder) coordinates(g *geo.Geometry) {
	switch {
	case g.Type == geo.Point && len(g.Coords) > 0:
		e.position(g, 0)
	case g.Type == geo.LineString:
		e.put("[")
		for i := range g.Len() {
			if i > 0 {
				e.put(",")
			}
			e.position(g, i)
		}
		e.put("]")
	default:
		e.parts(g, e.coordinates)
	}
}

func (e *encoder) position(g *geo.Geometry, i int) {
	p := g.At(i)
	text := codec.AppendNumber(append(e.text, '['), p[0])
	text = codec.AppendNumber(append(text, ','), p[1])
	if g.Layout != geo.XY {
		z, m := g.ZM(i)
		if !math.IsNaN(z) {
			text = codec.AppendNumber(append(text, ','), z)
			if !math.IsNaN(m) {
				text = codec.AppendNumber(append(text, ','), m)
			}
		} else if !math.IsNaN(m) {
			e.notes.Add("M values are dropped where there is no Z, since GeoJSON would take them for heights")
		}
	}
	e.text = append(text, ']')
}

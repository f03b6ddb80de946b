package parquet

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/parquet-go/parquet-go/format"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/projjson"
	"github.com/unlap/unlap/internal/option"
)

const geoKey = "geo"

// A head says what the columns of a file mean.
type head struct {
	*file
	geo      geo.Value // the file's metadata
	about    geo.Value // that of the geometry
	geometry *node
	// kind and layout are those of a GeoArrow column. kind is None for WKB and WKT.
	kind   geo.Type
	layout geo.Layout
	// box is the column of bounds, or nil. It is no property, since moving a line outdates it.
	box        *node
	properties []*node
}

var (
	usualNames = []string{"geometry", "geom", "wkb_geometry", "the_geom", "wkb", "wkt"}
	corners    = [...]string{"xmin", "ymin", "xmax", "ymax"}
)

func readHead(f *file, asked string) (*head, error) {
	h := &head{file: f}
	if text := jsontext.Value(nullForNaN(f.lookup(geoKey))); len(text) > 0 {
		if err := text.Compact(); err != nil {
			return nil, fmt.Errorf("its geo metadata is damaged (%w)", err)
		}
		h.geo = geo.Value(text)
	}
	if err := h.findGeometry(cmp.Or(asked, h.geo.Get("primary_column").Text())); err != nil {
		return nil, err
	}
	h.about = h.geo.Get("columns").Get(h.geometry.Name)
	if path := codec.Items(h.about.Get("covering").Get("bbox").Get("xmin")); len(path) == 2 {
		if box := f.root.child(path[0].Text()); box != nil && box != h.geometry && box.form == record {
			h.box = box
		}
	}
	h.properties = slices.DeleteFunc(slices.Clone(f.root.children), func(n *node) bool { return n == h.geometry || n == h.box })
	return h, h.findEncoding()
}

var textOrNaN = regexp.MustCompile(`"(?:\\.|[^"\\])*"|-?Infinity|NaN`)

// nullForNaN mends the bounds that GDAL and GeoPandas write where there are none.
func nullForNaN(text string) string {
	return textOrNaN.ReplaceAllStringFunc(text, func(match string) string {
		if match[0] == '"' {
			return match
		}
		return "null"
	})
}

func (h *head) findGeometry(name string) error {
	var names []string
	for _, n := range h.root.children {
		names = append(names, n.Name)
	}
	for _, fits := range []func(n *node) bool{
		func(n *node) bool { return name != "" && n.Name == name },
		func(n *node) bool { return name != "" && strings.EqualFold(n.Name, name) },
		func(n *node) bool { _, native := nativeSystem(n); return name == "" && native },
		func(n *node) bool { return name == "" && slices.Contains(usualNames, strings.ToLower(n.Name)) },
	} {
		if i := slices.IndexFunc(h.root.children, fits); i >= 0 {
			h.geometry = h.root.children[i]
			return nil
		}
	}
	if name != "" {
		return option.Errorf("--geometry", "there is no column %s; give --geometry with one of %s", codec.Quote(name), codec.List(names))
	}
	return option.Errorf("--geometry", "it is Parquet but not GeoParquet; if one of %s holds WKB or WKT, name it with --geometry", codec.List(names))
}

func (h *head) findEncoding() error {
	if h.geometry.form == leaf && h.geometry.Type.V == format.ByteArray && !h.geometry.is(format.Repeated) {
		return nil
	}
	encoding := strings.TrimPrefix(h.about.Get("encoding").Text(), "geoarrow.")
	for h.kind = geo.Point; h.kind < geo.GeometryCollection; h.kind++ {
		if strings.EqualFold(h.kind.String(), encoding) {
			var ok bool
			if h.layout, ok = geoArrowLayout(h.geometry, h.kind); ok {
				return nil
			}
		}
	}
	return option.Errorf("--geometry", "the column %s holds neither WKB, WKT nor GeoArrow; name another with --geometry", codec.Quote(h.geometry.Name))
}

// nativeSystem returns the coordinate system of a column that has Parquet's own type for geometry.
func nativeSystem(n *node) (name string, native bool) {
	switch t := n.logical().(type) {
	case *format.GeometryType:
		return t.CRS, true
	case *format.GeographyType:
		return t.CRS, true
	}
	return "", false
}

// system returns the coordinate system. Both GeoParquet and Parquet default to WGS 84.
func (h *head) system(notes *codec.Notes) geo.CRS {
	definition := h.about.Get("crs")
	if name, native := nativeSystem(h.geometry); native && definition == "" && name != "" {
		if key, ok := strings.CutPrefix(name, "projjson:"); ok {
			name = h.lookup(key)
		}
		definition = geo.String(name)
	} else if !native && h.about == "" {
		return geo.CRS{}
	}
	if text := jsontext.Value(definition.Text()); text.Compact() == nil {
		definition = geo.Value(text)
	}
	var crs geo.CRS
	switch name := strings.ToUpper(definition.Text()); {
	case definition == "" || name == format.GeometryDefaultCRS:
		return geo.CRS{EPSG: codec.WGS84}
	case definition.IsNull() || name == "SRID:0":
		return crs
	case definition[0] == '{':
		crs = projjson.Parse(definition)
	case strings.HasSuffix(name, "]"):
		return codec.FromWKT(definition.Text())
	default:
		_, _ = fmt.Sscanf(strings.Replace(name, "SRID:", "EPSG:", 1), "EPSG:%d", &crs.EPSG) // any other name is lost, below
	}
	if !codec.Known(crs) {
		notes.Add("its coordinate system " + codec.Quote(cmp.Or(definition.Get("name"), definition).Text()) +
			" is not understood, and other formats will not have it; --crs EPSG:N gives it a code")
	}
	return crs
}

// layer returns what the file says of the whole layer.
func (h *head) layer(in *codec.Input) (*geo.Layer, error) {
	layer := &geo.Layer{CRS: h.system(in.Notes), Parquet: pack(h.record())}
	arrow := parseArrow(h.lookup(arrowKey))
	for i, n := range h.root.children {
		if n == h.geometry || n == h.box {
			continue
		}
		r := columnRecord{Geo: string(h.geo.Get("columns").Get(n.Name))}
		if r.setNode(n); len(arrow) == len(h.root.children) && arrow[i].Name == n.Name {
			r.Arrow = &arrow[i]
		}
		if r.Arrow != nil && r.Arrow.Index != nil && n.form == leaf && n.width() == 0 && len(h.RowGroups) > 0 {
			c := h.chunk(0, n)
			if _, err := c.next(); err != nil {
				return nil, err
			}
			for k := range c.dictionary.len() {
				r.Categories = append(r.Categories, c.dictionary.at(k))
			}
		}
		field := geo.Field{Name: n.Name, Type: "JSON", Parquet: pack(r)}
		if n.form == leaf && !n.is(format.Repeated) {
			field.Type = n.scalar.declared
		}
		if slices.ContainsFunc(layer.Fields, func(f geo.Field) bool { return f.Name == n.Name }) {
			return nil, errors.New("two columns are called " + codec.Quote(n.Name) + "; rename one")
		}
		layer.Fields = append(layer.Fields, field)
	}
	if !in.ForParquet {
		h.noteLosses(in.Notes)
	}
	return layer, nil
}

func (h *head) noteLosses(notes *codec.Notes) {
	if !h.about.Get("epoch").IsNull() {
		notes.Add("its coordinate epoch is kept only in GeoParquet; the coordinates are unchanged")
	}
	_, geography := h.geometry.logical().(*format.GeographyType)
	if geography || h.about.Get("edges").Text() == "spherical" {
		notes.Add("its segments are arcs on the globe, and are read as straight ones")
	}
	for _, n := range h.properties {
		if _, native := nativeSystem(n); native || h.geo.Get("columns").Get(n.Name) != "" {
			notes.Name("the further geometry in %s is read as a property; --geometry chooses the column", n.Name)
		}
	}
}

func (h *head) record() fileRecord {
	r := fileRecord{Metadata: slices.Clone(h.KeyValueMetadata), Geometry: h.geometry.Name, Geo: string(h.about)}
	r.Metadata = slices.DeleteFunc(r.Metadata, func(pair format.KeyValue) bool { return pair.Key == geoKey || pair.Key == arrowKey })
	for _, n := range h.root.children[:slices.Index(h.root.children, h.geometry)] {
		r.Before = append(r.Before, n.Name)
	}
	_, r.Native = nativeSystem(h.geometry)
	if t, ok := h.geometry.logical().(*format.GeographyType); ok {
		r.Spherical, r.Algorithm = true, t.Algorithm
	}
	if h.box != nil {
		r.Box, r.SingleBox = h.box.Name, h.box.children[0].Type.V == format.Float
	}
	return r
}

// misses reports whether the statistics of a row group show that none of it is in a box.
func (h *head) misses(group int, box *codec.Box) bool {
	columns := h.RowGroups[group].Columns
	apart := func(b [4]float64) bool {
		return b[0] > box.Max[0] || b[1] > box.Max[1] || b[2] < box.Min[0] || b[3] < box.Min[1]
	}
	// A box whose west is beyond its east goes round the back of the globe.
	if b := columns[h.geometry.first].MetaData.GeospatialStatistics.BBox; b != (format.BoundingBox{}) && b.XMin <= b.XMax {
		return apart([4]float64{b.XMin, b.YMin, b.XMax, b.YMax})
	}
	var bounds [4]float64
	for i, n := range h.boundingLeaves() {
		if n == nil || n.form != leaf || n.Type.V != format.Float && n.Type.V != format.Double {
			return false
		}
		statistics := columns[n.first].MetaData.Statistics
		value := statistics.MinValue
		if i >= 2 {
			value = statistics.MaxValue
		}
		if len(value) != n.width() {
			return false
		}
		bounds[i] = float(value)
	}
	return bounds[0] <= bounds[2] && apart(bounds)
}

// boundingLeaves returns those whose statistics give the corners of a row group's box.
func (h *head) boundingLeaves() (leaves [4]*node) {
	for i, corner := range corners {
		if own := h.leaves[h.geometry.first:h.geometry.end]; len(own) > 1 {
			leaves[i] = own[i%2] // the x and y of GeoArrow
		} else if path := codec.Items(h.about.Get("covering").Get("bbox").Get(corner)); h.box != nil && len(path) == 2 {
			leaves[i] = h.box.child(path[1].Text())
		}
	}
	return leaves
}

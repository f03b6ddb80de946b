package parquet

import (
	"fmt"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go/format"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/projjson"
	"github.com/unlap/unlap/internal/attr"
)

// system returns the "crs" of the metadata: null for an unknown one, and none for the default.
func (w *writer) system(crs geo.CRS, source *fileRecord) geo.Value {
	if crs.EPSG == codec.WGS84 && crs.PROJJSON == "" && source.Geo != "" && geo.Value(source.Geo).Get("crs") == "" {
		return ""
	}
	if definition := projjson.Of(crs); definition != "" {
		return definition
	}
	if crs.WKT == "" {
		codec.LostCRS(w.out.Notes, "GeoParquet", crs)
		return "null"
	}
	w.out.Notes.Add("the coordinate system " + codec.CRSName(crs) + " has no known EPSG code and no translation to PROJJSON, so it is written as WKT, which GeoPandas and GDAL read and DuckDB refuses; --crs EPSG:N gives it a code")
	return geo.String(crs.WKT)
}

// nativeType returns Parquet's own type for geometry if the source had it. Older readers refuse it.
func nativeType(source *fileRecord, crs geo.CRS, system geo.Value) format.LogicalTypeValue {
	name := system.Text()
	if crs.EPSG == codec.WGS84 {
		name = ""
	} else if system == "null" {
		name = "srid:0"
	}
	switch {
	case source.Spherical:
		return &format.GeographyType{CRS: name, Algorithm: source.Algorithm}
	case source.Native:
		return &format.GeometryType{CRS: name}
	}
	return nil
}

// metadata returns the file's keys: the source's, less those that are outdated, and our own.
func (w *writer) metadata(p *plan, source *fileRecord, system geo.Value) (pairs []format.KeyValue) {
	for _, pair := range source.Metadata {
		switch {
		case pair.Key == "pandas":
			pairs = append(pairs, format.KeyValue{Key: pair.Key, Value: string(p.pandas(geo.Value(pair.Value)))})
		// These list the columns, or name a key or an order that rewritten lines need not keep.
		case strings.HasPrefix(pair.Key, "org.apache.spark."), strings.HasSuffix(pair.Key, "avro.schema"):
		case strings.HasPrefix(pair.Key, "gdal:") && !w.out.Unmoved:
		default:
			pairs = append(pairs, pair)
		}
	}
	var file, columns attr.Object
	columns.Raw(p.geometry.Name, w.about(p, source, system))
	for _, c := range p.properties {
		if c.record.Geo != "" {
			columns.Raw(c.Name, geo.Value(c.record.Geo))
		}
	}
	file.Text("version", "1.1.0")
	file.Text("primary_column", p.geometry.Name)
	file.Raw("columns", columns.Close())
	pairs = append(pairs, format.KeyValue{Key: geoKey, Value: string(file.Close())})
	if slices.ContainsFunc(p.properties, func(c property) bool { return c.record.Arrow != nil }) {
		pairs = append(pairs, format.KeyValue{Key: arrowKey, Value: spellArrow(p.arrowFields(), pairs)})
	}
	return pairs
}

func (p *plan) arrowFields() (fields []arrowField) {
	for _, n := range p.root.children {
		if c := p.property(n.Name); c != nil && c.record.Arrow != nil {
			fields = append(fields, *c.record.Arrow)
		} else {
			fields = append(fields, arrowOf(n))
		}
	}
	return fields
}

// about describes the column of geometry.
func (w *writer) about(p *plan, source *fileRecord, system geo.Value) geo.Value {
	var o, covering attr.Object
	o.Text("encoding", "WKB")
	o.Values("geometry_types", w.typeNames())
	if system != "" {
		o.Raw("crs", system)
	}
	for name, value := range geo.Value(source.Geo).All() {
		if name == "epoch" || name == "edges" && !source.Spherical || name == "orientation" && w.out.Unmoved {
			o.Raw(name, value)
		}
	}
	if source.Spherical {
		o.Text("edges", "spherical")
	}
	if b := w.bounds; b.Has(0) {
		o.Raw("bbox", geo.Value(fmt.Sprintf("[%v,%v,%v,%v]", b.Min[0], b.Min[1], b.Max[0], b.Max[1])))
	}
	for _, corner := range corners {
		covering.Values(corner, []geo.Value{geo.String(p.box.Name), geo.String(corner)})
	}
	o.Raw("covering", `{"bbox":`+covering.Close()+"}")
	return o.Close()
}

// typeNames returns none, which means unknown, where there are measures: version 1.1 has no names for those.
func (w *writer) typeNames() (names []geo.Value) {
	for kind := range w.kinds {
		switch kind.Layout {
		case geo.XY:
			names = append(names, geo.String(kind.Type.String()))
		case geo.XYZ:
			names = append(names, geo.String(kind.Type.String()+" Z"))
		default:
			return nil
		}
	}
	slices.Sort(names)
	return names
}

// pandas returns the description of a data frame, less the columns that are gone or have another type.
func (p *plan) pandas(frame geo.Value) geo.Value {
	outdated := func(name geo.Value) bool {
		c := p.property(name.Text())
		return name.Text() != p.geometry.Name && (c == nil || !c.exact)
	}
	var o attr.Object
	for name, value := range frame.All() {
		switch name {
		case "columns":
			o.Values(name, slices.DeleteFunc(codec.Items(value), func(c geo.Value) bool { return outdated(c.Get("field_name")) }))
		case "index_columns":
			o.Values(name, slices.DeleteFunc(codec.Items(value), func(c geo.Value) bool { return c[0] == '"' && outdated(c) }))
		default:
			o.Raw(name, value)
		}
	}
	return o.Close()
}

package flatgeobuf

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	flatbuffers "github.com/google/flatbuffers/go"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/table"
)

type offset = flatbuffers.UOffsetT

var typesByName = map[string]byte{
	"BOOLEAN": typeBool, "TINYINT": typeByte, "SMALLINT": typeShort, "MEDIUMINT": typeInt, "INT": typeLong, "INTEGER": typeLong,
	"FLOAT": typeFloat, "DOUBLE": typeDouble, "REAL": typeDouble, "TEXT": typeString, "JSON": typeJSON,
	"DATE": typeDateTime, "DATETIME": typeDateTime, "BLOB": typeBinary,
}

// A writer makes no index, since one would put the features in another order.
type writer struct {
	*flatbuffers.Builder
	survey     codec.Survey
	columns    table.Columns
	notes      *codec.Notes
	properties []byte
	xy, z, m   []float64
	ends       []uint32
}

func write(ctx context.Context, out *codec.Output, layer *geo.Layer) error {
	w := writer{Builder: flatbuffers.NewBuilder(4 << 10), survey: codec.SurveyOf(layer), notes: out.Notes}
	if err := w.columns.Infer(ctx, layer, out.Notes); err != nil {
		return err
	}
	if n := len(w.columns.List); n > math.MaxUint16 {
		return codec.AtLine(0, fmt.Errorf("%d properties are more than FlatGeobuf holds; write GeoJSON", n))
	}
	w.columns.Rename(&table.Names{Exact: true}, out.Notes)
	return out.Batch.Write(out.Path, func(file io.Writer) error {
		if _, err := io.WriteString(file, magic); err != nil {
			return err
		}
		if err := w.finish(file, w.header(cmp.Or(out.Layer, out.Name), layer)); err != nil {
			return err
		}
		return w.columns.Each(ctx, layer, func(f *geo.Feature, row []geo.Value) error { return w.finish(file, w.feature(f, row)) })
	})
}

func (w *writer) finish(file io.Writer, root offset) error {
	w.FinishSizePrefixed(root)
	_, err := file.Write(w.FinishedBytes())
	w.Reset()
	return err
}

// vector returns 0, which leaves a slot out, if there are no elements.
func vector[T any](w *writer, elements []T, size int, prepend func(T)) offset {
	if len(elements) == 0 {
		return 0
	}
	w.StartVector(size, len(elements), size)
	for _, element := range slices.Backward(elements) {
		prepend(element)
	}
	return w.EndVector(len(elements))
}

func (w *writer) floats(v []float64) offset { return vector(w, v, 8, w.PrependFloat64) }

func (w *writer) tables(v []offset) offset { return vector(w, v, 4, w.PrependUOffsetT) }

func (w *writer) header(layerName string, layer *geo.Layer) offset {
	var all []offset
	for _, c := range w.columns.List {
		name := w.CreateString(c.Name)
		w.StartObject(columnSlots)
		w.PrependUOffsetTSlot(columnName, name, 0)
		w.PrependByteSlot(columnType, typesByName[c.Type], 0)
		all = append(all, w.EndObject())
	}
	name, columns, crs, envelope := w.CreateString(layerName), w.tables(all), w.crs(layer.CRS), offset(0)
	if s := w.survey; s.Has(0) {
		envelope = w.floats([]float64{s.Min[0], s.Min[1], s.Max[0], s.Max[1]})
	}
	w.StartObject(headerSlots)
	w.PrependUint64Slot(headerCount, uint64(len(layer.Features)), 0)
	w.PrependUOffsetTSlot(headerName, name, 0)
	w.PrependUOffsetTSlot(headerEnvelope, envelope, 0)
	w.PrependUOffsetTSlot(headerColumns, columns, 0)
	w.PrependUOffsetTSlot(headerCRS, crs, 0)
	w.PrependUint16Slot(headerNodeSize, 0, defaultNodeSize)
	w.PrependByteSlot(headerType, byte(w.survey.Type), 0)
	w.PrependBoolSlot(headerHasZ, w.survey.Some&geo.XYZ != 0, false)
	w.PrependBoolSlot(headerHasM, w.survey.Some&geo.XYM != 0, false)
	return w.EndObject()
}

func (w *writer) crs(crs geo.CRS) offset {
	if crs.EPSG == 0 && crs.WKT == "" {
		codec.LostCRS(w.notes, "FlatGeobuf", crs)
		return 0
	}
	var organization, wkt offset
	if crs.EPSG != 0 {
		organization = w.CreateString("EPSG")
	}
	if crs.WKT != "" {
		wkt = w.CreateString(crs.WKT)
	}
	w.StartObject(crsSlots)
	w.PrependUOffsetTSlot(crsOrganization, organization, 0)
	w.PrependInt32Slot(crsCode, int32(crs.EPSG), 0)
	w.PrependUOffsetTSlot(crsWKT, wkt, 0)
	return w.EndObject()
}

func (w *writer) feature(f *geo.Feature, row []geo.Value) offset {
	var geometry, properties offset
	if f.Geometry.Type != geo.None {
		codec.FillZ(w.notes, &f.Geometry, w.survey.Some)
		geometry = w.geometry(&f.Geometry)
	}
	w.properties = w.properties[:0]
	for i, v := range row {
		if !v.IsNull() {
			w.properties = appendCell(little.AppendUint16(w.properties, uint16(i)), typesByName[w.columns.List[i].Type], v)
		}
	}
	if len(w.properties) > 0 {
		properties = w.CreateByteVector(w.properties)
	}
	w.StartObject(featureSlots)
	w.PrependUOffsetTSlot(featureGeometry, geometry, 0)
	w.PrependUOffsetTSlot(featureProperties, properties, 0)
	return w.EndObject()
}

func appendCell(data []byte, kind byte, v geo.Value) []byte {
	text := string(v)
	switch kind {
	case typeBool:
		if v == "true" {
			return append(data, 1)
		}
		return append(data, 0)
	case typeByte, typeShort, typeInt, typeLong:
		return little.AppendUint64(data, uint64(table.Int(v)))[:len(data)+columnTypes[kind].size]
	case typeFloat:
		return little.AppendUint32(data, math.Float32bits(float32(table.Float(v))))
	case typeDouble:
		return little.AppendUint64(data, math.Float64bits(table.Float(v)))
	case typeBinary:
		text = string(table.Bytes(v))
	case typeString, typeDateTime:
		text = v.Text()
	}
	return append(little.AppendUint32(data, uint32(len(text))), text...)
}

// geometry returns 0 for one with no position, which other readers take for damage.
func (w *writer) geometry(g *geo.Geometry) offset {
	var all []offset
	var ends, xy, z, m offset
	if g.Type == geo.MultiPolygon || g.Type == geo.GeometryCollection {
		for i := range g.Parts {
			if part := w.geometry(&g.Parts[i]); part != 0 {
				all = append(all, part)
			}
		}
	} else {
		w.flatten(g)
		xy, z, m = w.floats(w.xy), w.floats(w.z), w.floats(w.m)
		if len(w.ends) > 1 && g.Type != geo.MultiPoint {
			ends = vector(w, w.ends, 4, w.PrependUint32)
		}
	}
	parts := w.tables(all)
	if parts == 0 && xy == 0 {
		w.notes.Add(lostEmpty)
		return 0
	}
	w.StartObject(geometrySlots)
	w.PrependUOffsetTSlot(geometryEnds, ends, 0)
	w.PrependUOffsetTSlot(geometryXY, xy, 0)
	w.PrependUOffsetTSlot(geometryZ, z, 0)
	w.PrependUOffsetTSlot(geometryM, m, 0)
	w.PrependUOffsetTSlot(geometryParts, parts, 0)
	w.PrependByteSlot(geometryType, byte(g.Type), 0)
	return w.EndObject()
}

const lostEmpty = "FlatGeobuf has no empty geometries, so they are left out"

func (w *writer) flatten(g *geo.Geometry) {
	w.xy, w.z, w.m, w.ends = w.xy[:0], w.z[:0], w.m[:0], w.ends[:0]
	for leaf := range codec.Leaves(g) {
		if leaf.Len() == 0 {
			w.notes.Add(lostEmpty)
			continue
		}
		for i := range leaf.Len() {
			p := leaf.At(i)
			z, m := leaf.ZM(i)
			if w.xy = append(w.xy, p[0], p[1]); math.IsNaN(z) {
				z = 0
			}
			if w.survey.Some&geo.XYZ != 0 {
				w.z = append(w.z, z)
			}
			if w.survey.Some&geo.XYM != 0 {
				w.m = append(w.m, m)
			}
		}
		w.ends = append(w.ends, uint32(len(w.xy)/2))
	}
}

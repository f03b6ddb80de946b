package flatgeobuf

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/table"
)

var errDamaged = errors.New("the FlatGeobuf data is cut short or damaged")

// guarded turns the panic of a bad offset into an error.
func guarded(parse func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			if _, ok := cause.(runtime.Error); !ok {
				panic(cause)
			}
			err = errDamaged
		}
	}()
	return parse()
}

type column struct {
	name string
	kind byte
}

type reader struct {
	in       *codec.Input
	buffer   bytes.Buffer
	kind     geo.Type
	columns  []column
	count    uint64
	nodeSize uint64

	cells  [][]byte
	object codec.Properties
	slab   codec.Slab
	// budget is what is left of the record's size. Offsets can point at the same
	// data again and again, so without it a few bytes could fill the memory.
	budget int
	parts  int // in the record so far
}

func read(_ context.Context, in *codec.Input) error {
	r := reader{in: in, object: codec.Properties{Notes: in.Notes}}
	if _, err := io.CopyN(io.Discard, in.Bytes, int64(len(magic))); err != nil {
		return cutShort(err)
	}
	var head geo.Layer
	if err := r.next(func(n node) error { return r.header(n, &head) }); err != nil {
		return cutShort(err)
	}
	if err := in.Put(&head); err != nil {
		return err
	}
	if file := r.openIndexed(); file != nil {
		return cmp.Or(r.readIndexed(file, int64(len(magic))+r.lastSize()), file.Close())
	}
	if _, err := io.CopyN(io.Discard, in.Bytes, r.indexSize()); err != nil {
		return cutShort(err)
	}
	pile := codec.Piler{In: in}
	for i := uint64(0); ; i++ {
		var f geo.Feature
		err := r.next(func(n node) error { return r.feature(n, &f) })
		// A count of 0 means that it is unknown.
		if err == io.EOF && (i == r.count || r.count == 0) {
			return pile.Flush()
		} else if err != nil {
			return codec.AtFeature(int(i), cutShort(err))
		}
		if err := pile.Add(f); err != nil {
			return err
		}
	}
}

func cutShort(err error) error {
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		return errDamaged
	}
	return err
}

// next parses one record, or returns io.EOF.
func (r *reader) next(parse func(node) error) error {
	var prefix [4]byte
	if _, err := io.ReadFull(r.in.Bytes, prefix[:]); err != nil {
		return err
	}
	size := int64(little.Uint32(prefix[:]))
	if size > codec.MaxRecord {
		return fmt.Errorf("a record claims more than the limit of %d MiB; the file is probably damaged", codec.MaxRecord>>20)
	}
	// The buffer grows with what is really there, not with what the prefix claims.
	r.buffer.Reset()
	if _, err := io.CopyN(&r.buffer, r.in.Bytes, size); err != nil {
		return cutShort(err)
	}
	r.budget, r.parts = int(size), 0
	return guarded(func() error { return parse(root(slices.Clip(r.buffer.Bytes()))) })
}

func (r *reader) spend(bytes int) error {
	if r.budget -= bytes; r.budget < 0 {
		return errDamaged
	}
	return nil
}

// lastSize returns the bytes of the record that was read last, with its length.
func (r *reader) lastSize() int64 { return 4 + int64(r.buffer.Len()) }

func (r *reader) text(data []byte) string { return string(codec.Mend(data, r.in.Notes)) }

func (r *reader) header(n node, head *geo.Layer) (err error) {
	head.Name, r.kind = r.text(n.vector(headerName, 1)), geo.Type(n.GetByteSlot(entry(headerType), 0))
	r.count, r.nodeSize = n.GetUint64Slot(entry(headerCount), 0), uint64(n.GetUint16Slot(entry(headerNodeSize), defaultNodeSize))
	if r.nodeSize == 1 || r.count > 1<<48 {
		return errDamaged
	}
	if n.GetBoolSlot(entry(headerHasT), false) || n.GetBoolSlot(entry(headerHasTM), false) {
		r.in.Notes.Add("the times of positions (T and TM) are dropped")
	}
	if crs, ok := n.child(headerCRS); ok {
		if wkt := r.text(crs.vector(crsWKT, 1)); wkt != "" {
			head.CRS = codec.FromWKT(wkt)
		}
		organization, code := string(crs.vector(crsOrganization, 1)), crs.GetInt32Slot(entry(crsCode), 0)
		if code > 0 && (organization == "" || strings.EqualFold(organization, "EPSG")) {
			head.CRS.EPSG = int(code)
		}
	}
	r.columns, err = r.parseColumns(n.children(headerColumns))
	for _, c := range r.columns {
		head.Fields = append(head.Fields, geo.Field{Name: c.name, Type: columnTypes[c.kind].name})
	}
	return err
}

func (r *reader) parseColumns(nodes []node) (columns []column, err error) {
	names := table.Names{Exact: true}
	for _, n := range nodes {
		name, kind := n.vector(columnName, 1), n.GetByteSlot(entry(columnType), 0)
		if r.spend(len(name)+8) != nil || int(kind) >= len(columnTypes) || len(nodes) > math.MaxUint16+1 {
			return nil, errDamaged
		}
		columns = append(columns, column{names.Claim(r.text(name), r.in.Notes), kind})
	}
	return columns, nil
}

func (r *reader) feature(n node, f *geo.Feature) (err error) {
	if g, ok := n.child(featureGeometry); ok {
		if err := r.geometry(g, &f.Geometry, r.kind, 0); err != nil {
			return err
		}
	}
	columns := r.columns
	if own := n.children(featureColumns); len(own) > 0 {
		if columns, err = r.parseColumns(own); err != nil {
			return err
		}
	}
	r.cells = append(r.cells[:0], make([][]byte, len(columns))...)
	for data := slices.Clip(n.vector(featureProperties, 1)); len(data) > 1; { // some writers pad with a byte
		i := little.Uint16(data)
		size, rest := int64(columnTypes[columns[i].kind].size), data[2:]
		if size == 0 {
			size, rest = int64(little.Uint32(rest)), rest[4:]
		}
		r.cells[i], data = rest[:size], rest[size:]
	}
	for i, c := range columns {
		r.add(c, r.cells[i])
	}
	f.Properties = r.object.Close()
	return nil
}

func (r *reader) add(c column, cell []byte) {
	if cell == nil {
		r.object.Null(c.name)
		return
	}
	var wide [8]byte
	copy(wide[:], cell)
	bits := little.Uint64(wide[:])
	switch c.kind {
	case typeBool:
		r.object.Bool(c.name, bits != 0)
	case typeByte, typeShort, typeInt, typeLong:
		spare := 64 - 8*len(cell)
		r.object.Int(c.name, int64(bits<<spare)>>spare)
	case typeUByte, typeUShort, typeUInt, typeULong:
		r.object.Raw(c.name, geo.Value(strconv.FormatUint(bits, 10)))
	case typeFloat:
		r.object.Real(c.name, table.Single(float64(math.Float32frombits(uint32(bits)))))
	case typeDouble:
		r.object.Real(c.name, math.Float64frombits(bits))
	case typeJSON:
		r.object.JSON(c.name, r.text(cell))
	case typeBinary:
		r.object.Blob(c.name, cell)
	default:
		r.object.Text(c.name, r.text(cell))
	}
}

// geometry reads a geometry whose type is kind, or its own if that is None.
func (r *reader) geometry(n node, g *geo.Geometry, kind geo.Type, depth int) error {
	if depth > codec.MaxDepth {
		return codec.ErrTooDeep
	}
	if g.Type = kind; kind == geo.None {
		g.Type = geo.Type(n.GetByteSlot(entry(geometryType), 0))
	}
	if codec.Plain(g.Type) == geo.None {
		return fmt.Errorf("the geometry type %d is a curve, a surface or unknown%s", g.Type, codec.CurveAdvice)
	}
	if g.Type < geo.MultiPolygon {
		return r.flat(n, g)
	}
	parts := n.children(geometryParts)
	if err := cmp.Or(r.spend(8*len(parts)), r.addParts(len(parts))); err != nil || len(parts) == 0 {
		g.Type = codec.Plain(g.Type)
		return err
	}
	if kind = geo.None; g.Type == geo.MultiPolygon {
		kind = geo.Polygon
	}
	g.Parts = make([]geo.Geometry, len(parts))
	for i := range parts {
		if err := r.geometry(parts[i], &g.Parts[i], kind, depth+1); err != nil {
			return err
		}
	}
	return codec.Straighten(g)
}

func (r *reader) addParts(n int) error {
	r.parts += n
	return codec.CheckParts(r.parts, r.buffer.Len())
}

// flat reads a geometry whose positions are all in one array.
func (r *reader) flat(n node, g *geo.Geometry) error {
	xy, z, m, ends := n.vector(geometryXY, 8), n.vector(geometryZ, 8), n.vector(geometryM, 8), n.vector(geometryEnds, 4)
	points := len(xy) / 16
	fits := func(axis []byte) bool { return len(axis) == 0 || len(axis) == 8*points }
	if r.spend(len(xy)+len(ends)) != nil || len(xy)%16 != 0 || !fits(z) || !fits(m) || g.Type == geo.Point && points > 1 {
		return errDamaged
	}
	if err := r.addParts(len(ends) / 4); err != nil {
		return err
	}
	leaf := func(kind geo.Type, from, to int) geo.Geometry { return codec.Gather(kind, xy, z, m, from, to, &r.slab) }
	switch {
	case g.Type == geo.Point || g.Type == geo.LineString:
		*g = leaf(g.Type, 0, points)
	case g.Type == geo.MultiPoint:
		for i := range points {
			g.Parts = append(g.Parts, leaf(geo.Point, i, i+1))
		}
	case len(ends) == 0 && points > 0:
		g.Parts = []geo.Geometry{leaf(geo.LineString, 0, points)}
	default:
		from := 0
		for end := range slices.Chunk(ends, 4) {
			to := int(little.Uint32(end))
			if to < from || to > points {
				return errDamaged
			}
			g.Parts, from = append(g.Parts, leaf(geo.LineString, from, to)), to
		}
		if from != points {
			return errDamaged
		}
	}
	return nil
}

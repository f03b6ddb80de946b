package wkx

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/twpayne/go-geom/encoding/wkb"
	"github.com/twpayne/go-geom/encoding/wkbcommon"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

// Binary returns g as ISO WKB, in which a missing M is NaN.
func Binary(g *geo.Geometry, notes *codec.Notes) ([]byte, error) {
	return wkb.Marshal(withAllZ(g, notes), wkb.NDR, wkbcommon.WKBOptionEmptyPointHandling(wkbcommon.EmptyPointHandlingNaN))
}

// ParseBinary reads ISO or extended WKB. go-geom's decoders are not used, since
// they allocate and recurse as far as a damaged count tells them to.
func ParseBinary(data []byte, slab *codec.Slab) (g geo.Geometry, srid int, err error) {
	d := decoder{data: data, size: len(data), slab: slab}
	if err = d.geometry(&g, 0); err == nil && len(d.data) > 0 {
		err = errors.New("the WKB is damaged: bytes are left after the geometry")
	}
	return g, d.srid, err
}

var errShort = errors.New("the WKB is cut short or damaged")

// The flags of extended WKB.
const hasZ, hasM, hasSRID = 1 << 31, 1 << 30, 1 << 29

type decoder struct {
	data        []byte
	order       binary.ByteOrder
	srid        int
	size, parts int // of the whole geometry
	slab        *codec.Slab
}

func (d *decoder) uint32() (uint32, error) {
	if len(d.data) < 4 {
		return 0, errShort
	}
	v := d.order.Uint32(d.data)
	d.data = d.data[4:]
	return v, nil
}

// count reads a number of things that each take at least size bytes.
func (d *decoder) count(size int) (int, error) {
	n, err := d.uint32()
	if uint64(n)*uint64(size) > uint64(len(d.data)) {
		return 0, errShort
	}
	return int(n), err
}

func (d *decoder) header(g *geo.Geometry) error {
	if len(d.data) == 0 || d.data[0] > 1 {
		return errShort
	}
	d.order, d.data = [...]binary.ByteOrder{binary.BigEndian, binary.LittleEndian}[d.data[0]], d.data[1:]
	code, err := d.uint32()
	if err != nil {
		return err
	}
	iso := code &^ (hasZ | hasM | hasSRID)
	if iso >= 4000 || iso%1000 > uint32(codec.MultiSurface) || codec.Plain(geo.Type(iso%1000)) == geo.None {
		return fmt.Errorf("the WKB type %d is a curve, a surface or unknown%s", iso, codec.CurveAdvice)
	}
	g.Type, g.Layout = geo.Type(iso%1000), geo.Layout(iso/1000)
	if code&hasZ != 0 {
		g.Layout |= geo.XYZ
	}
	if code&hasM != 0 {
		g.Layout |= geo.XYM
	}
	if code&hasSRID != 0 {
		srid, err := d.uint32()
		d.srid = max(int(int32(srid)), 0)
		return err
	}
	return nil
}

func (d *decoder) geometry(g *geo.Geometry, depth int) error {
	if depth > codec.MaxDepth {
		return codec.ErrTooDeep
	}
	if err := d.header(g); err != nil {
		return err
	}
	switch g.Type {
	case geo.Point:
		return d.positions(g, 1)
	case geo.LineString:
		return d.line(g)
	}
	n, err := d.count(4)
	d.parts += n
	if err = cmp.Or(err, codec.CheckParts(d.parts, d.size)); err != nil {
		return err
	}
	layout := g.Layout
	if n > 0 {
		g.Layout, g.Parts = geo.XY, make([]geo.Geometry, n)
	}
	for i := range g.Parts {
		if part := &g.Parts[i]; g.Type == geo.Polygon {
			part.Type, part.Layout = geo.LineString, layout
			err = d.line(part)
		} else {
			err = d.geometry(part, depth+1)
		}
		if err != nil {
			return err
		}
	}
	return codec.Straighten(g)
}

func (d *decoder) line(g *geo.Geometry) error {
	n, err := d.count(16)
	if err != nil {
		return err
	}
	return d.positions(g, n)
}

func (d *decoder) positions(g *geo.Geometry, n int) error {
	if n *= g.Layout.Stride(); 8*n > len(d.data) {
		return errShort
	}
	g.Coords = d.slab.Coords(n)
	for i := range g.Coords {
		g.Coords[i] = math.Float64frombits(d.order.Uint64(d.data[8*i:]))
	}
	d.data = d.data[8*n:]
	if g.Type == geo.Point && math.IsNaN(g.Coords[0]) && math.IsNaN(g.Coords[1]) {
		g.Coords = nil
	}
	codec.Narrow(g)
	return nil
}

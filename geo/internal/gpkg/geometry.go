package gpkg

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/wkx"
)

// A geometry is WKB after a header: "GP", a version, flags, the system's id and an envelope.
const (
	headerSize   = 8
	littleEndian = 1
	xyEnvelope   = 1 << 1
	empty        = 1 << 4
)

var envelopeSizes = [8]int{0, 32, 48, 48, 64, codec.MaxRecord, codec.MaxRecord, codec.MaxRecord}

func parseGeometry(cell any, slab *codec.Slab) (geo.Geometry, error) {
	blob, _ := cell.([]byte)
	switch {
	case cell == nil:
		return geo.Geometry{}, nil
	case len(blob) > codec.MaxRecord:
		return geo.Geometry{}, codec.ErrTooLong
	case len(blob) < headerSize || string(blob[:2]) != "GP" || len(blob) < headerSize+envelopeSizes[blob[3]>>1&7]:
		return geo.Geometry{}, errors.New("the geometry is damaged, or not in GeoPackage's binary form")
	}
	g, _, err := wkx.ParseBinary(blob[headerSize+envelopeSizes[blob[3]>>1&7]:], slab)
	return g, err
}

// geometryCell returns a blob, or nil for no geometry.
func geometryCell(g *geo.Geometry, box *codec.Box, system int, notes *codec.Notes) (any, error) {
	if g.Type == geo.None {
		return nil, nil
	}
	wkb, err := wkx.Binary(g, notes)
	blob := append(make([]byte, 0, headerSize+32+len(wkb)), 'G', 'P', 0, littleEndian)
	blob = binary.LittleEndian.AppendUint32(blob, uint32(system))
	if box.Has(0) {
		blob[3] |= xyEnvelope
		for _, v := range [...]float64{box.Min[0], box.Max[0], box.Min[1], box.Max[1]} {
			blob = binary.LittleEndian.AppendUint64(blob, math.Float64bits(v))
		}
	} else {
		blob[3] |= empty
	}
	return append(blob, wkb...), err
}

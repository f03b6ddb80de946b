package gpkg

import (
	"database/sql/driver"
	"encoding/binary"
	"math"
	"strings"
	"sync"

	"github.com/paulmach/orb/planar"
	"modernc.org/sqlite"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

// spatialDriver is SQLite with the functions that views in a GeoPackage may use.
// It is not the process's shared driver, so a file cannot call the functions of
// a program that imports unlap.
var spatialDriver = sync.OnceValue(func() *sqlite.Driver {
	d := new(sqlite.Driver)
	add := func(name string, value func(g *geo.Geometry, blob []byte) driver.Value) {
		d.MustRegisterFunction(name, &sqlite.FunctionImpl{NArgs: 1, Deterministic: true,
			Scalar: func(_ *sqlite.FunctionContext, args []driver.Value) (driver.Value, error) {
				g, err := parseGeometry(args[0], new(codec.Slab))
				if err != nil || g.Type == geo.None {
					return nil, err
				}
				return value(&g, args[0].([]byte)), nil
			}})
	}
	for axis, letter := range []string{"X", "Y", "Z", "M"} {
		add("ST_Min"+letter, func(g *geo.Geometry, _ []byte) driver.Value { return finite(codec.BoxOf(g).Min[axis]) })
		add("ST_Max"+letter, func(g *geo.Geometry, _ []byte) driver.Value { return finite(codec.BoxOf(g).Max[axis]) })
		add("ST_"+letter, func(g *geo.Geometry, _ []byte) driver.Value {
			if g.Type != geo.Point {
				return nil
			}
			return finite(codec.BoxOf(g).Min[axis])
		})
	}
	add("ST_IsEmpty", func(g *geo.Geometry, _ []byte) driver.Value { return finite(codec.BoxOf(g).Min[0]) == nil })
	add("ST_GeometryType", func(g *geo.Geometry, _ []byte) driver.Value { return strings.ToUpper(g.Type.String()) })
	add("ST_Area", func(g *geo.Geometry, _ []byte) driver.Value { return math.Abs(planar.Area(g.Orb())) })
	add("ST_Length", func(g *geo.Geometry, _ []byte) driver.Value {
		length := 0.0
		for line := range g.Lines(false) {
			length += planar.Length(line.Orb())
		}
		return length
	})
	add("ST_SRID", func(_ *geo.Geometry, blob []byte) driver.Value {
		order := [...]binary.ByteOrder{binary.BigEndian, binary.LittleEndian}[blob[3]&littleEndian]
		return int64(int32(order.Uint32(blob[4:])))
	})
	return d
})

// finite returns null for the side of a box that holds nothing.
func finite(v float64) driver.Value {
	if math.IsInf(v, 0) {
		return nil
	}
	return v
}

package codec

import (
	"encoding/binary"
	"math"
	"strings"

	"github.com/unlap/unlap/geo"
)

// A Slab keeps many small values in few allocations.
type Slab struct {
	coords []float64
	text   strings.Builder
}

const slabBytes = 16 << 10

// Coords returns room for n numbers.
func (s *Slab) Coords(n int) []float64 {
	if n == 0 {
		return nil
	}
	if n > len(s.coords) {
		if 8*n > slabBytes/4 {
			return make([]float64, n)
		}
		s.coords = make([]float64, slabBytes/8)
	}
	room := s.coords[:n:n]
	s.coords = s.coords[n:]
	return room
}

// Value returns a copy of JSON text.
func (s *Slab) Value(text []byte) geo.Value {
	if len(text) > s.text.Cap()-s.text.Len() {
		if len(text) > slabBytes/4 {
			return geo.Value(text)
		}
		s.text.Reset()
		s.text.Grow(slabBytes)
	}
	start := s.text.Len()
	s.text.Write(text)
	return geo.Value(s.text.String()[start:])
}

// Gather returns positions from to to of little-endian arrays, as a point or a
// line. z and m may be empty; in them, anything below -1e38 is missing.
func Gather(kind geo.Type, xy, z, m []byte, from, to int, slab *Slab) geo.Geometry {
	float := func(data []byte, i int) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(data[8*i:])) }
	g := geo.Geometry{Type: kind}
	if len(z) > 0 {
		g.Layout |= geo.XYZ
	}
	if len(m) > 0 {
		g.Layout |= geo.XYM
	}
	g.Coords = slab.Coords((to - from) * g.Layout.Stride())[:0]
	for i := from; i < to; i++ {
		g.Coords = append(g.Coords, float(xy, 2*i), float(xy, 2*i+1))
		for _, axis := range [...][]byte{z, m} {
			if len(axis) > 0 && float(axis, i) < -1e38 {
				g.Coords = append(g.Coords, math.NaN())
			} else if len(axis) > 0 {
				g.Coords = append(g.Coords, float(axis, i))
			}
		}
	}
	Narrow(&g)
	return g
}

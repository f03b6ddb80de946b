package codec

import (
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

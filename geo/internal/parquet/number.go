package parquet

import (
	"bytes"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/table"
)

// integer reads a signed value of 4 or 8 bytes.
func integer(value []byte) int64 {
	if len(value) == 4 {
		return int64(int32(little.Uint32(value)))
	}
	return int64(little.Uint64(value))
}

func appendInteger(data []byte, n int64, width int) []byte {
	return little.AppendUint64(data, uint64(n))[:len(data)+width]
}

func integers(width, bits int, isSigned bool) *scalar {
	s := &scalar{declared: "INTEGER", arrow: arrowType{Kind: arrowInt, Slots: slots(bits, 0)}}
	needed := 2 * bits
	if isSigned {
		needed, s.arrow.Slots = bits, slots(bits, 1)
	}
	if name, ok := map[int]string{8: "TINYINT", 16: "SMALLINT", 32: "MEDIUMINT"}[needed]; ok {
		s.declared = name
	}
	s.spell = func(text, value []byte, _ *codec.Notes) []byte {
		if isSigned {
			return strconv.AppendInt(text, integer(value), 10)
		}
		return strconv.AppendUint(text, uint64(integer(value))&(math.MaxUint64>>(64-8*width)), 10)
	}
	s.store = func(data []byte, v geo.Value) ([]byte, bool) {
		if isSigned {
			n, err := strconv.ParseInt(string(v), 10, bits)
			return appendInteger(data, n, width), err == nil
		}
		n, err := strconv.ParseUint(string(v), 10, bits)
		return appendInteger(data, int64(n), width), err == nil
	}
	return s
}

var notFinite = map[geo.Value]float64{`"NaN"`: math.NaN(), `"Infinity"`: math.Inf(1), `"-Infinity"`: math.Inf(-1)}

func floats(width int) *scalar {
	s := &scalar{declared: "FLOAT", arrow: arrowType{Kind: arrowFloat, Slots: slots(width / 4)}}
	if width == 8 {
		s.declared = "DOUBLE"
	}
	// A short float is spelled with the few digits that name it.
	decimal := func(value []byte) float64 {
		if width == 8 {
			return float(value)
		}
		return table.Single(float(value))
	}
	s.spell = func(text, value []byte, _ *codec.Notes) []byte { return appendReal(text, decimal(value)) }
	s.store = func(data []byte, v geo.Value) ([]byte, bool) {
		x, err := strconv.ParseFloat(string(v), 64)
		if err != nil {
			x, ok := notFinite[v]
			return appendFloat(data, x, width), ok
		}
		more := appendFloat(data, x, width)
		return more, decimal(more[len(data):]) == x && (math.Abs(x) < 1<<53 || strings.ContainsAny(string(v), ".eE"))
	}
	return s
}

func appendReal(text []byte, x float64) []byte {
	switch {
	case math.IsNaN(x):
		return append(text, `"NaN"`...)
	case math.IsInf(x, 1):
		return append(text, `"Infinity"`...)
	case math.IsInf(x, -1):
		return append(text, `"-Infinity"`...)
	}
	start := len(text)
	if text = codec.AppendNumber(text, x); !bytes.ContainsAny(text[start:], ".e") {
		text = append(text, ".0"...)
	}
	return text
}

// float reads a value of 2, 4 or 8 bytes.
func float(value []byte) float64 {
	switch len(value) {
	case 8:
		return math.Float64frombits(little.Uint64(value))
	case 4:
		return float64(math.Float32frombits(little.Uint32(value)))
	}
	// A half's bits, put in a single's places, differ from it only in the bias of the exponent.
	half := uint32(little.Uint16(value))
	bits := half>>15<<31 | half&0x7fff<<13
	if half&0x7c00 == 0x7c00 {
		return float64(math.Float32frombits(bits | 0xff<<23))
	}
	return float64(math.Float32frombits(bits)) * 0x1p112
}

func appendFloat(data []byte, x float64, width int) []byte {
	switch width {
	case 8:
		return little.AppendUint64(data, math.Float64bits(x))
	case 4:
		return little.AppendUint32(data, math.Float32bits(float32(x)))
	}
	bits := math.Float32bits(float32(float64(float32(x)) * 0x1p-112))
	return little.AppendUint16(data, uint16(bits>>31<<15|bits>>13&0x7fff))
}

// maxDigits is the precision of Arrow's widest decimal.
const maxDigits = 76

// decimals are integers of a fixed scale, in two's complement, big-endian unless whole.
func decimals(width int, whole bool, precision, scale int) *scalar {
	s := &scalar{declared: "DOUBLE", arrow: arrowType{Kind: arrowDecimal, Slots: slots(precision, scale, 128*(1+precision/39))}}
	if scale == 0 {
		s.declared = "INTEGER"
	}
	power := func(n int) *big.Int { return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n)), nil) }
	unit, limit := power(scale), power(precision)
	modulus := func(width int) *big.Int { return new(big.Int).Lsh(big.NewInt(1), uint(8*width)) }
	s.spell = func(text, value []byte, _ *codec.Notes) []byte {
		n := new(big.Int).SetBytes(value)
		if whole {
			n.SetInt64(integer(value))
		} else if len(value) > 0 && value[0] >= 0x80 {
			n.Sub(n, modulus(len(value)))
		}
		return append(text, new(big.Rat).SetFrac(n, unit).FloatString(scale)...)
	}
	s.store = func(data []byte, v geo.Value) ([]byte, bool) {
		// An exponent could ask for a number of any size.
		x, ok := new(big.Rat), !strings.ContainsAny(string(v), "eE")
		if ok {
			_, ok = x.SetString(string(v))
		}
		if !ok || !x.Mul(x, new(big.Rat).SetInt(unit)).IsInt() || x.Num().CmpAbs(limit) >= 0 {
			return data, false
		}
		n, size := x.Num(), width
		if size == 0 {
			size = n.BitLen()/8 + 1
		}
		if n.BitLen() >= 8*size {
			return data, false
		}
		value := n.Mod(n, modulus(size)).FillBytes(make([]byte, size))
		if whole {
			slices.Reverse(value)
		}
		return append(data, value...), true
	}
	return s
}

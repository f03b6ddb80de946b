package parquet

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"strconv"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"
	"github.com/parquet-go/parquet-go/format"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

var little = binary.LittleEndian

// A scalar goes between the bytes of a leaf's values and JSON, with no loss either way.
type scalar struct {
	// declared is the nearest type of GeoPackage.
	declared string
	arrow    arrowType
	// spell appends the JSON of a value. NaN and the infinities are strings.
	spell func(text, value []byte, notes *codec.Notes) []byte
	// store appends the bytes of v, which is not null, unless the type cannot hold it.
	store func(data []byte, v geo.Value) ([]byte, bool)
}

func scalarOf(n *node) *scalar {
	physical, width := n.Type.V, n.width()
	whole := physical == format.Int32 || physical == format.Int64
	raw := physical == format.ByteArray || physical == format.FixedLenByteArray
	// An annotation that does not suit the bytes is ignored.
	switch t := n.logical().(type) {
	case *format.StringType, *format.EnumType:
		if physical == format.ByteArray {
			return text
		}
	case *format.JsonType:
		if physical == format.ByteArray {
			return jsonText
		}
	case *format.UUIDType:
		if width == len(uuid.UUID{}) {
			return uuids
		}
	case *format.Float16Type:
		if width == 2 {
			return floats(2)
		}
	case *format.IntType:
		if whole && t.BitWidth >= 8 && int(t.BitWidth) <= 8*width {
			return integers(width, int(t.BitWidth), t.IsSigned)
		}
	case *format.DecimalType:
		if (whole || raw) && 0 <= t.Scale && t.Scale <= t.Precision && t.Precision <= maxDigits {
			return decimals(width, whole, int(t.Precision), int(t.Scale))
		}
	case *format.DateType:
		if physical == format.Int32 {
			return dates
		}
	case *format.TimeType:
		if whole && t.Unit.Value != nil {
			return times(width, t.Unit.Value.Duration())
		}
	case *format.TimestampType:
		if physical == format.Int64 && t.Unit.Value != nil {
			return timestamps(t.Unit.Value.Duration(), t.IsAdjustedToUTC)
		}
	}
	switch {
	case whole:
		return integers(width, 8*width, true)
	case raw:
		return blobs(width)
	case physical == format.Boolean:
		return booleans
	case physical == format.Int96:
		return julianTimestamps
	}
	return floats(width)
}

var booleans = &scalar{"BOOLEAN", arrowType{Kind: arrowBool},
	func(text, value []byte, _ *codec.Notes) []byte { return strconv.AppendBool(text, value[0] != 0) },
	func(data []byte, v geo.Value) ([]byte, bool) {
		if v == "true" {
			return append(data, 1), true
		}
		return append(data, 0), v == "false"
	},
}

var text = &scalar{"TEXT", arrowType{Kind: arrowText}, appendText,
	func(data []byte, v geo.Value) ([]byte, bool) { return append(data, v.Text()...), v[0] == '"' },
}

func appendText(text, value []byte, notes *codec.Notes) []byte {
	quoted, err := jsontext.AppendQuote(text, value)
	if err != nil {
		quoted, _ = jsontext.AppendQuote(text, codec.Mend(value, notes)) // the only error is invalid UTF-8
	}
	return quoted
}

var jsonText = &scalar{"JSON", arrowType{Kind: arrowText},
	func(text, value []byte, notes *codec.Notes) []byte {
		compact := jsontext.Value(bytes.Clone(value))
		if compact.Compact(jsontext.AllowDuplicateNames(true)) != nil {
			return appendText(text, value, notes)
		}
		return append(text, compact...)
	},
	func(data []byte, v geo.Value) ([]byte, bool) { return append(data, v...), true },
}

var uuids = &scalar{"TEXT", arrowType{Kind: arrowFixedBinary, Slots: slots(16)},
	func(text, value []byte, _ *codec.Notes) []byte {
		return strconv.AppendQuote(text, uuid.UUID(value).String())
	},
	func(data []byte, v geo.Value) ([]byte, bool) {
		id, err := uuid.Parse(v.Text())
		return append(data, id[:]...), err == nil && id.String() == v.Text()
	},
}

func blobs(width int) *scalar {
	arrow := arrowType{Kind: arrowBinary}
	if width > 0 {
		arrow = arrowType{Kind: arrowFixedBinary, Slots: slots(width)}
	}
	return &scalar{"BLOB", arrow,
		func(text, value []byte, _ *codec.Notes) []byte {
			return append(base64.StdEncoding.AppendEncode(append(text, '"'), value), '"')
		},
		func(data []byte, v geo.Value) ([]byte, bool) {
			more, err := base64.StdEncoding.Strict().AppendDecode(data, []byte(v.Text()))
			return more, err == nil && v[0] == '"' && (width == 0 || len(more)-len(data) == width)
		},
	}
}

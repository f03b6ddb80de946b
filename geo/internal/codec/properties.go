package codec

import (
	"bytes"
	"encoding/base64"
	"math"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
)

// Properties builds those of one row after another, from cells that JSON may not be able to hold.
type Properties struct {
	attr.Object
	// Notes is needed by Real.
	Notes *Notes
	slab  Slab
}

// JSON adds the value that v spells, or else v as a string.
func (p *Properties) JSON(name, v string) {
	value := jsontext.Value(v)
	if value.Compact(jsontext.AllowDuplicateNames(true)) != nil {
		p.Text(name, v)
		return
	}
	p.Raw(name, geo.Value(value))
}

// Blob adds bytes as a string in base 64.
func (p *Properties) Blob(name string, v []byte) { p.Text(name, base64.StdEncoding.EncodeToString(v)) }

// Real adds a number, spelled so that it is not taken for an integer, or null if it is not finite.
func (p *Properties) Real(name string, v float64) {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		p.Notes.Name("NaN and infinite values in %s were read as null", name)
		p.Null(name)
		return
	}
	p.Append(name, func(text []byte) []byte {
		start := len(text)
		if text = AppendNumber(text, v); !bytes.ContainsAny(text[start:], ".e") {
			return append(text, ".0"...)
		}
		return text
	})
}

// Close returns the object and starts the next.
func (p *Properties) Close() geo.Value { return p.slab.Value(p.CloseBytes()) }

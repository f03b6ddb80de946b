package table

import (
	"bytes"
	"encoding/base64"
	"math"
	"strconv"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

// An Object builds the properties of one row after another.
type Object struct {
	// Notes is needed by the methods that may have to change a value.
	Notes *codec.Notes
	text  []byte
	slab  codec.Slab
}

func (o *Object) key(name string) {
	// The only error is invalid UTF-8, which readers have mended.
	o.text, _ = jsontext.AppendQuote(append(o.text, ','), name)
	o.text = append(o.text, ':')
}

// Raw adds a member whose value is valid JSON.
func (o *Object) Raw(name, value string) {
	o.key(name)
	o.text = append(o.text, value...)
}

// Null adds a null.
func (o *Object) Null(name string) { o.Raw(name, "null") }

// Bool adds true or false.
func (o *Object) Bool(name string, v bool) { o.Raw(name, strconv.FormatBool(v)) }

// Text adds a string.
func (o *Object) Text(name, v string) {
	o.key(name)
	o.text, _ = jsontext.AppendQuote(o.text, v) // as in key
}

// JSON adds the value that v spells, or else v as a string.
func (o *Object) JSON(name, v string) {
	value := jsontext.Value(v)
	if value.Compact(jsontext.AllowDuplicateNames(true)) != nil {
		o.Text(name, v)
		return
	}
	o.Raw(name, string(value))
}

// Blob adds bytes as a string in base 64.
func (o *Object) Blob(name string, v []byte) { o.Text(name, base64.StdEncoding.EncodeToString(v)) }

// Int adds an integer.
func (o *Object) Int(name string, v int64) {
	o.key(name)
	o.text = strconv.AppendInt(o.text, v, 10)
}

// Real adds a number, spelled so that it is not taken for an integer.
func (o *Object) Real(name string, v float64) {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		o.Notes.Name("NaN and infinite values in %s were read as null", name)
		o.Null(name)
		return
	}
	o.key(name)
	start := len(o.text)
	if o.text = codec.AppendNumber(o.text, v); !bytes.ContainsAny(o.text[start:], ".e") {
		o.text = append(o.text, ".0"...)
	}
}

// Close returns the object and starts the next.
func (o *Object) Close() geo.Value {
	if len(o.text) == 0 {
		return "{}"
	}
	o.text[0] = '{'
	value := o.slab.Value(append(o.text, '}'))
	o.text = o.text[:0]
	return value
}

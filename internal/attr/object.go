package attr

import (
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/unlap/unlap/geo"
)

// An Object builds one JSON object after another. The zero value is an empty one.
type Object struct {
	// text lacks the closing brace, and while it is empty the opening one too.
	text []byte
}

// Begin starts again from the members of an object, spelled as they are. Any
// other value counts as an empty object.
func (o *Object) Begin(object geo.Value) {
	o.text = o.text[:0]
	if members, ok := strings.CutSuffix(strings.TrimSpace(string(object)), "}"); ok {
		o.text = append(o.text, strings.TrimSpace(members)...)
	}
}

// name starts a member, and returns the text to append its value to.
func (o *Object) name(name string) []byte {
	text := append(o.text, ',')
	if len(o.text) <= 1 {
		text = append(text[:0], '{')
	}
	for i := range len(name) {
		if c := name[i]; c < ' ' || c > '~' || c == '"' || c == '\\' {
			return append(appendText(text, name), ':')
		}
	}
	return append(append(append(text, '"'), name...), '"', ':')
}

func appendText(text []byte, s string) []byte {
	text, _ = jsontext.AppendQuote(text, s) // The only error is invalid UTF-8, which is replaced.
	return text
}

// Append adds a member whose value a function appends.
func (o *Object) Append(name string, value func(text []byte) []byte) { o.text = value(o.name(name)) }

// Raw adds a member whose value is valid JSON.
func (o *Object) Raw(name string, v geo.Value) { o.text = append(o.name(name), v...) }

// Null adds a null.
func (o *Object) Null(name string) { o.Raw(name, "null") }

// Bool adds true or false.
func (o *Object) Bool(name string, v bool) { o.text = strconv.AppendBool(o.name(name), v) }

// Text adds a string.
func (o *Object) Text(name, v string) { o.text = appendText(o.name(name), v) }

// Int adds an integer.
func (o *Object) Int(name string, v int64) { o.text = strconv.AppendInt(o.name(name), v, 10) }

// Real adds a finite number, spelled so that it is not taken for an integer.
func (o *Object) Real(name string, v float64) { o.text = appendReal(o.name(name), v) }

func appendReal(text []byte, v float64) []byte {
	return markReal(strconv.AppendFloat(text, v, 'f', -1, 64), len(text), true)
}

// Ints adds an array of integers.
func (o *Object) Ints(name string, numbers []int) {
	text := append(o.name(name), '[')
	for i, n := range numbers {
		if i > 0 {
			text = append(text, ',')
		}
		text = strconv.AppendInt(text, int64(n), 10)
	}
	o.text = append(text, ']')
}

// Values adds an array, in which an absent value is null.
func (o *Object) Values(name string, values []geo.Value) {
	o.text = appendValues(o.name(name), values)
}

func appendValues(text []byte, values []geo.Value) []byte {
	text = append(text, '[')
	for i, v := range values {
		if i > 0 {
			text = append(text, ',')
		}
		if v == "" {
			v = "null"
		}
		text = append(text, v...)
	}
	return append(text, ']')
}

// Close returns the object and starts the next.
func (o *Object) Close() geo.Value { return geo.Value(o.CloseBytes()) }

// CloseBytes is Close without the copy: the text is valid until o is used again.
func (o *Object) CloseBytes() []byte {
	if len(o.text) == 0 {
		o.text = append(o.text, '{')
	}
	text := append(o.text, '}')
	o.text = text[:0]
	return text
}

package geo

import (
	"iter"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
)

// A Value is JSON text, kept as it was spelled so that 9007199254740993 and
// 2.50 survive. The empty Value is an absent one.
type Value string

// String returns the Value of a text.
func String(s string) Value {
	// The only error is invalid UTF-8, which is replaced.
	quoted, _ := jsontext.AppendQuote(nil, s)
	return Value(quoted)
}

// IsNull reports whether v is null or absent.
func (v Value) IsNull() bool { return v == "" || v == "null" }

// Text returns a string without its quotes and escapes, "" for null, and any
// other value as it is spelled.
func (v Value) Text() string {
	switch {
	case v.IsNull():
		return ""
	case v[0] != '"' || len(v) < 2:
		return string(v)
	case strings.IndexByte(string(v), '\\') < 0:
		return string(v[1 : len(v)-1])
	}
	// A lone surrogate is replaced, and the rest is still returned.
	text, _ := jsontext.AppendUnquote(nil, string(v))
	return string(text)
}

// Get returns the member of an object that has the name, or the absent Value.
func (v Value) Get(name string) Value {
	for key, value := range v.All() {
		if key == name {
			return value
		}
	}
	return ""
}

// All yields the members of an object in order, and nothing for other values.
func (v Value) All() iter.Seq2[string, Value] {
	return func(yield func(string, Value) bool) {
		rest := skipSpace(v)
		if rest == "" || rest[0] != '{' {
			return
		}
		for rest != "" {
			var key, value Value
			if key, rest = cutValue(rest[1:]); key == "" || rest == "" {
				return
			}
			if value, rest = cutValue(rest[1:]); !yield(key.Text(), value) {
				return
			}
		}
	}
}

func skipSpace(v Value) Value {
	for v != "" && v[0] <= ' ' {
		v = v[1:]
	}
	return v
}

// cutValue splits v after its first value, at the next comma, colon or closing
// bracket. It trusts v to be JSON, but ends on any text. gjson takes 1.6 times
// as long to walk an object, which the writers do for every feature.
func cutValue(v Value) (value, rest Value) {
	v = skipSpace(v)
	depth := 0
	for i := 0; i < len(v); i++ {
		switch c := v[i]; {
		case c == '"':
			for i++; i < len(v) && v[i] != '"'; i++ {
				if v[i] == '\\' {
					i++
				}
			}
		case c == '{' || c == '[':
			depth++
		case depth > 0:
			if c == '}' || c == ']' {
				depth--
			}
		case c == ',' || c == ':' || c == '}' || c == ']' || c <= ' ':
			return v[:i], skipSpace(v[i:])
		}
	}
	return v, ""
}

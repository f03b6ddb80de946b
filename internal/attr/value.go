// Package attr works on attributes, which are JSON text: it compares values,
// builds objects, and makes the properties of a line from those of its sources.
package attr

import (
	"strings"

	"github.com/unlap/unlap/geo"
)

// Canonical returns one spelling for all equal values: 2.50 and 2.5 are equal,
// as are null and an absent value, but not 2 and "2".
func Canonical(v geo.Value) geo.Value {
	switch {
	case v.IsNull():
		return "null"
	case v[0] == '"':
		if strings.IndexByte(string(v), '\\') >= 0 {
			return geo.String(v.Text())
		}
	case v[0] <= '9' && strings.ContainsAny(string(v), ".eE"):
		if n, ok := parseNumber(string(v)); ok {
			return geo.Value(appendNumber(nil, n, false))
		}
	}
	return v
}

// Equal reports whether two values have one canonical spelling.
func Equal(a, b geo.Value) bool { return a == b || Canonical(a) == Canonical(b) }

// Key returns the text by which a value names a group or a node. 7, 7.0 and "7"
// have one key, since not every format keeps them apart. That of null is empty.
func Key(v geo.Value) string { return Canonical(v).Text() }

// IsMissing counts empty text in, which is all that a CSV cell has for a null.
func IsMissing(v geo.Value) bool { return v.IsNull() || v == `""` }

// Package merge makes the properties of a line from those of its sources.
package merge

import (
	"strings"

	"github.com/unlap/unlap/geo"
)

// Names returns the set of the layer's property names.
func Names(layer *geo.Layer) map[string]bool {
	names := map[string]bool{}
	for _, field := range layer.Fields {
		names[field.Name] = true
	}
	for i := range layer.Features {
		for name := range layer.Features[i].Properties.All() {
			if !names[name] {
				names[name] = true
			}
		}
	}
	return names
}

// Claim adds a name to a set, with as many leading underscores as it takes to
// make it new, and returns it.
func Claim(names map[string]bool, name string) string {
	for names[name] {
		name = "_" + name
	}
	names[name] = true
	return name
}

// Open appends an object without its closing brace, so that members can follow.
// Any other value counts as an empty object.
func Open(text []byte, object geo.Value) []byte {
	members, ok := strings.CutSuffix(strings.TrimSpace(string(object)), "}")
	if !ok {
		return append(text, '{')
	}
	return append(text, strings.TrimSpace(members)...)
}

// AppendName starts a member of an open object. Its value must follow.
func AppendName(text []byte, name string) []byte {
	if text[len(text)-1] != '{' {
		text = append(text, ',')
	}
	for i := range len(name) {
		if c := name[i]; c < ' ' || c > '~' || c == '"' || c == '\\' {
			return append(append(text, geo.String(name)...), ':')
		}
	}
	return append(append(append(text, '"'), name...), '"', ':')
}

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
	case strings.ContainsAny(string(v), ".eE"):
		if n, ok := parseDecimal(string(v)); ok {
			return geo.Value(appendDecimal(nil, n.scaled(n.decimals()), n.decimals(), false))
		}
	}
	return v
}

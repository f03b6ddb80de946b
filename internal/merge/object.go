// Package merge makes the properties of a line from those of its sources.
package merge

import (
	"context"
	"maps"
	"strings"
	"sync"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/par"
)

// Names returns the set of the layer's property names.
func Names(ctx context.Context, layer *geo.Layer) (map[string]bool, error) {
	names := map[string]bool{}
	for _, field := range layer.Fields {
		names[field.Name] = true
	}
	var mutex sync.Mutex
	err := par.For(ctx, len(layer.Features), 4096, func(_, lo, hi int) {
		found := map[string]bool{}
		// Most features have the same names in the same places as the last.
		var last [32]string
		for i := lo; i < hi; i++ {
			at := 0
			for name := range layer.Features[i].Properties.All() {
				if name == "" || last[at] != name {
					found[name], last[at] = true, name
				}
				at = (at + 1) % len(last)
			}
		}
		mutex.Lock()
		defer mutex.Unlock()
		maps.Copy(names, found)
	})
	return names, err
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
	case v[0] <= '9' && strings.ContainsAny(string(v), ".eE"):
		if n, ok := parseDecimal(string(v)); ok {
			return geo.Value(appendDecimal(nil, n.scaled(n.decimals()), n.decimals(), false))
		}
	}
	return v
}

package attr

import (
	"context"
	"maps"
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

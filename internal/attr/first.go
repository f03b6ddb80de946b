package attr

import (
	"slices"
	"strings"

	"github.com/unlap/unlap/geo"
)

// FirstOf returns the first result of read that is not empty, trying the
// properties that have these names, in any letter case.
func FirstOf(properties geo.Value, read func(text string) string, names ...string) (found string) {
	for key, value := range properties.All() {
		if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(key, name) }); i >= 0 {
			if result := read(value.Text()); result != "" {
				found, names = result, names[:i]
			}
		}
	}
	return found
}

// Package suggest finds the name that a user probably meant.
package suggest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/option"
)

// listed is how many names a message shows when none is near.
const listed = 8

// Property returns an error if the layer has features and none has the
// property. The message names the flag that asked for it and the nearest name.
func Property(layer *geo.Layer, flag, name string) error {
	if len(layer.Features) == 0 {
		return nil
	}
	var names []string
	seen := map[string]bool{}
	for i := range layer.Features {
		for key := range layer.Features[i].Properties.All() {
			if key == name {
				return nil
			}
			if !seen[key] {
				seen[key], names = true, append(names, key)
			}
		}
	}
	if slices.ContainsFunc(layer.Fields, func(f geo.Field) bool { return f.Name == name }) {
		return nil
	}
	return Missing(flag, name, names)
}

// Missing returns the error for a property that is not among the names.
func Missing(flag, name string, names []string) error {
	hint := "the features have no properties"
	if nearest, ok := Nearest(name, names); ok {
		hint = fmt.Sprintf("did you mean %q?", nearest)
	} else if len(names) > listed {
		hint = fmt.Sprintf("there are %q and %d more", names[:listed], len(names)-listed)
	} else if len(names) > 0 {
		hint = fmt.Sprintf("there are %q", names)
	}
	return option.Errorf(flag, "%s: no feature has the property %q; %s", flag, name, hint)
}

// Nearest returns the first of the names that differ least from name, ignoring
// case, unless even that has little in common with it.
func Nearest(name string, names []string) (nearest string, ok bool) {
	want := []rune(strings.ToLower(name))
	least := 0
	for _, candidate := range names {
		have := []rune(strings.ToLower(candidate))
		edits := levenshtein.ComputeDistance(string(want), string(have))
		near := 2*edits <= max(len(want), len(have)) || len(want) > 2 && strings.Contains(string(have), string(want))
		if near && (!ok || edits < least) {
			nearest, least, ok = candidate, edits, true
		}
	}
	return nearest, ok
}

package attr

import (
	"maps"
	"slices"

	"github.com/unlap/unlap/geo"
)

// An Agreement finds the properties that features agree on. The zero value is
// ready, and each goroutine needs its own.
type Agreement struct {
	members  []member
	index    map[string]int
	disputed map[string]bool
}

type member struct {
	name  string
	value geo.Value
	// holders counts the features that have the member, up to the latest.
	holders, latest int
	disputed        bool
}

// Common returns every property of the features, in order of appearance, with
// null where they disagree. To lack a property is to disagree with a value.
func (a *Agreement) Common(layer *geo.Layer, features []int32) geo.Value {
	if alike(layer, features) {
		return layer.Features[features[0]].Properties
	}
	var object Object
	for _, m := range a.compare(layer, features) {
		a.addMember(&object, m)
	}
	return object.Close()
}

// Disputed returns, sorted, the names that any of the agreements set to null.
func Disputed(agreements ...*Agreement) []string {
	names := map[string]bool{}
	for _, a := range agreements {
		maps.Copy(names, a.disputed)
	}
	return slices.Sorted(maps.Keys(names))
}

// alike reports whether the features' properties are the very same text.
func alike(layer *geo.Layer, features []int32) bool {
	first := layer.Features[features[0]].Properties
	return !slices.ContainsFunc(features[1:], func(f int32) bool { return layer.Features[f].Properties != first })
}

// compare returns the members of the features, valid until the next call.
func (a *Agreement) compare(layer *geo.Layer, features []int32) []member {
	a.members = a.members[:0]
	if a.index == nil {
		a.index, a.disputed = map[string]int{}, map[string]bool{}
	}
	var latest geo.Value
	compared := 0
	for i, feature := range features {
		// The segments of one street mostly have the very same text.
		if i > 0 && layer.Features[feature].Properties == latest {
			continue
		}
		latest, compared = layer.Features[feature].Properties, compared+1
		at := 0
		for name, value := range latest.All() {
			at = a.find(name, value, at)
			if m := &a.members[at]; m.latest != i {
				m.holders, m.latest = m.holders+1, i
				m.disputed = m.disputed || !Equal(m.value, value)
			}
			at++
		}
	}
	for i := range a.members {
		if m := &a.members[i]; m.holders < compared && !m.value.IsNull() {
			m.disputed = true
		}
	}
	return a.members
}

// find returns the place of a member, adding it if it is new. Features mostly
// list their members in one order, so the guess is mostly right.
func (a *Agreement) find(name string, value geo.Value, guess int) int {
	if guess < len(a.members) && a.members[guess].name == name {
		return guess
	}
	// The index outlives a call, so an entry counts only if it is borne out.
	if at := a.index[name]; at < len(a.members) && a.members[at].name == name {
		return at
	}
	a.index[name] = len(a.members)
	a.members = append(a.members, member{name: name, value: value, latest: -1})
	return len(a.members) - 1
}

func (a *Agreement) addMember(object *Object, m member) {
	if m.disputed {
		m.value, a.disputed[m.name] = "null", true
	}
	object.Raw(m.name, m.value)
}

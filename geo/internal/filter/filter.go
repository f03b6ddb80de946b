// Package filter keeps the features that --bbox and --where ask for.
package filter

import (
	"cmp"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/internal/suggest"
)

// A Filter never changes, so jobs share it. A nil one keeps everything.
type Filter struct {
	boxes      []orb.Bound
	conditions []condition
}

// New returns nil if there is neither a box nor a condition.
func New(box *orb.Bound, where []string, decimalComma bool) (f *Filter, err error) {
	if box == nil && len(where) == 0 {
		return nil, nil
	}
	if f = new(Filter); box != nil {
		if f.boxes, err = splitBox(*box); err != nil {
			return nil, err
		}
	}
	for _, text := range where {
		c, err := parseCondition(text, decimalComma)
		if err != nil {
			return nil, err
		}
		f.conditions = append(f.conditions, c)
	}
	return f, nil
}

// Box returns bounds that every feature must meet, for a format's index, or nil.
func (f *Filter) Box() *codec.Box {
	if f == nil || f.boxes == nil {
		return nil
	}
	box := codec.NewBox()
	for _, b := range f.boxes {
		box.Add(&geo.Geometry{Type: geo.LineString, Coords: []float64{b.Min[0], b.Min[1], b.Max[0], b.Max[1]}})
	}
	return &box
}

// Seen is what a filter has learnt of some features, for the messages at the end.
type Seen struct {
	features, inBox int
	// found says of each condition whether a feature has its property. Until one does, names gathers the others.
	found []bool
	names []string
}

// maxNames bounds the memory of a stream whose features each have names of their own.
const maxNames = 2000

func (s *Seen) addName(name string) {
	if len(s.names) < maxNames && !slices.Contains(s.names, name) {
		s.names = append(s.names, strings.Clone(name))
	}
}

// Add takes in what was seen of further features.
func (s *Seen) Add(other Seen) {
	s.features, s.inBox = s.features+other.features, s.inBox+other.inBox
	if s.found == nil {
		s.found = slices.Clone(other.found)
	}
	for i, found := range other.found {
		s.found[i] = s.found[i] || found
	}
	if slices.Contains(s.found, false) {
		for _, name := range other.names {
			s.addName(name)
		}
	}
}

// Keep returns the positions in a piece of the features that pass.
func (f *Filter) Keep(piece *geo.Layer, onGlobe bool, notes *codec.Notes) (kept []int, seen Seen) {
	seen = Seen{features: len(piece.Features), found: make([]bool, len(f.conditions))}
	for i := range piece.Features {
		feature := &piece.Features[i]
		ok := f.boxes == nil || slices.ContainsFunc(f.boxes, func(b orb.Bound) bool { return meets(&feature.Geometry, b, onGlobe) })
		if ok {
			seen.inBox++
		}
		for k := range f.conditions {
			if !ok && seen.found[k] {
				continue
			}
			c := &f.conditions[k]
			v := feature.Properties.Get(c.name)
			if c.name == "id" {
				v = cmp.Or(v, feature.ID)
			}
			seen.found[k] = seen.found[k] || v != ""
			ok = ok && c.holds(v, notes)
		}
		if ok {
			kept = append(kept, i)
		}
	}
	if slices.Contains(seen.found, false) {
		seen.gatherNames(piece)
	}
	return kept, seen
}

func (s *Seen) gatherNames(piece *geo.Layer) {
	met := map[string]bool{}
	for i := range piece.Features {
		for name := range piece.Features[i].Properties.All() {
			if !met[name] {
				met[name] = true
				s.addName(name)
			}
		}
	}
}

// Check fails if neither a feature nor a declared column has the property of a condition.
func (f *Filter) Check(seen Seen, fields []geo.Field) error {
	if seen.features == 0 && len(fields) == 0 {
		return nil
	}
	for _, field := range fields {
		seen.names = append(seen.names, field.Name)
	}
	for k, c := range f.conditions {
		if (seen.found == nil || !seen.found[k]) && !slices.Contains(seen.names, c.name) {
			return suggest.Missing("--where", c.name, seen.names)
		}
	}
	return nil
}

// WhyNone explains an empty result. extent is that of the features that were read.
func (f *Filter) WhyNone(seen Seen, extent codec.Box) string {
	if seen.inBox > 0 || f.boxes == nil {
		return "no feature passes --where"
	}
	message := "no feature meets --bbox, which is west,south,east,north in the file's own coordinates"
	if extent.Has(0) {
		message += "; the features lie in " + spell(orb.Bound{Min: orb.Point(extent.Min[:2]), Max: orb.Point(extent.Max[:2])})
	}
	return message
}

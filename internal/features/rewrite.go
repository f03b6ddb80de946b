package features

import (
	"slices"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/reduce"
)

// With returns a layer like the given one, with other features.
func With(layer *geo.Layer, features []geo.Feature) *geo.Layer {
	out := *layer
	out.Features, out.Numbers = features, nil
	return &out
}

// Detached returns a copy of a feature with no geometry. It shares no memory with
// f, whose reader may have put a whole batch in one block.
func Detached(f *geo.Feature) geo.Feature {
	clone := func(v geo.Value) geo.Value { return geo.Value(strings.Clone(string(v))) }
	return geo.Feature{ID: clone(f.ID), Properties: clone(f.Properties), Members: clone(f.Members)}
}

// WithOwnParts returns a copy of the layer whose lines can be replaced.
func WithOwnParts(layer *geo.Layer) *geo.Layer {
	out := *layer
	out.Features = slices.Clone(layer.Features)
	for i := range out.Features {
		unshareParts(&out.Features[i].Geometry)
	}
	return &out
}

// WithCourses returns a copy of the layer with a new course for each line of
// each drawing.
func (l *Lines) WithCourses(drawings []*reduce.Drawing, courses [][]geo.Geometry) *geo.Layer {
	out := WithOwnParts(l.Layer)
	lines := make([]*geo.Geometry, 0, l.Count())
	for i := range out.Features {
		if l.Has(i) {
			lines = slices.AppendSeq(lines, out.Features[i].Geometry.Lines(l.Rings))
		}
	}
	for group, d := range drawings {
		for i, course := range courses[group] {
			line := lines[l.first[d.Lines[i].Feature]+d.Lines[i].Part]
			line.Layout, line.Coords = course.Layout, course.Coords
		}
	}
	return out
}

// WithClosedRings returns a copy of the layer in which each ring of a polygon
// ends where it starts. Files may leave that last position out.
func WithClosedRings(layer *geo.Layer) *geo.Layer {
	out := WithOwnParts(layer)
	for i := range out.Features {
		closeRings(&out.Features[i].Geometry)
	}
	return out
}

func closeRings(g *geo.Geometry) {
	for i := range g.Parts {
		part := &g.Parts[i]
		if g.Type != geo.Polygon {
			closeRings(part)
		} else if n := part.Len(); n > 2 && part.At(0) != part.At(n-1) {
			part.Coords = slices.Concat(part.Coords, part.Coords[:part.Layout.Stride()])
		}
	}
}

// unshareParts gives g a tree of its own, so that its leaves can be replaced.
func unshareParts(g *geo.Geometry) {
	g.Parts = slices.Clone(g.Parts)
	for i := range g.Parts {
		unshareParts(&g.Parts[i])
	}
}

// Remainder returns what passes through when a feature's lines are rewritten as
// features of their own: all of a feature that has none, and otherwise the
// points and polygons of a collection, if there are any.
func (l *Lines) Remainder(feature int) (rest geo.Feature, ok bool) {
	rest = l.Layer.Features[feature]
	if !l.Has(feature) {
		return rest, true
	}
	rest.Geometry, ok = withoutLines(rest.Geometry, l.Rings)
	return rest, ok
}

func withoutLines(g geo.Geometry, rings bool) (rest geo.Geometry, ok bool) {
	switch g.Type {
	case geo.LineString, geo.MultiLineString:
		return g, false
	case geo.Polygon, geo.MultiPolygon:
		return g, !rings
	case geo.GeometryCollection:
		parts := g.Parts
		g.Parts = nil
		for _, part := range parts {
			if rest, ok := withoutLines(part, rings); ok {
				g.Parts = append(g.Parts, rest)
			}
		}
		return g, len(g.Parts) > 0
	}
	return g, true
}

// Interleave returns pieces, which were cut from the features that from gives,
// among what passes through, all in the order of the layer.
func (l *Lines) Interleave(pieces []geo.Feature, from []int32) []geo.Feature {
	for i := range l.Layer.Features {
		if rest, ok := l.Remainder(i); ok && !l.isAbsorbed(i) {
			pieces, from = append(pieces, rest), append(from, int32(i))
		}
	}
	if slices.IsSorted(from) {
		return pieces
	}
	sorted := make([]geo.Feature, len(pieces))
	for i, piece := range flat.Invert(len(l.Layer.Features), from).Items {
		sorted[i] = pieces[piece]
	}
	return sorted
}

// HasIdentity reports whether a feature has an id or foreign members, which a
// line made from several features cannot keep.
func HasIdentity(f *geo.Feature) bool {
	for range f.Members.All() {
		return true
	}
	return !f.ID.IsNull()
}

func (l *Lines) isAbsorbed(feature int) bool { return l.Absorbed != nil && l.Absorbed[feature] }

// WithoutAbsorbed returns a layer that has the features of l.Layer, less those that are absorbed.
func (l *Lines) WithoutAbsorbed(layer *geo.Layer) *geo.Layer {
	if l.Absorbed == nil {
		return layer
	}
	var kept []geo.Feature
	for i, f := range layer.Features {
		if !l.Absorbed[i] {
			kept = append(kept, f)
		}
	}
	return With(layer, kept)
}

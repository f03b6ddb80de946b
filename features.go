package unlap

import (
	"slices"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/flat"
)

// withFeatures returns a layer like the given one, with other features.
func withFeatures(layer *geo.Layer, features []geo.Feature) *geo.Layer {
	out := *layer
	out.Features = features
	return &out
}

// withCourses returns a copy of the layer with a new course for each line of
// each drawing.
func (j *job) withCourses(courses [][]geo.Geometry) *geo.Layer {
	out := withFeatures(j.layer, slices.Clone(j.layer.Features))
	lines := make([]*geo.Geometry, 0, j.firstLine[len(out.Features)])
	for i := range out.Features {
		g := &out.Features[i].Geometry
		unshareParts(g)
		lines = slices.AppendSeq(lines, g.Lines(j.rings))
	}
	for group, d := range j.drawings {
		for i, course := range courses[group] {
			line := lines[j.firstLine[d.Lines[i].Feature]+d.Lines[i].Part]
			line.Layout, line.Coords = course.Layout, course.Coords
		}
	}
	return out
}

// withClosedRings returns a copy of the layer in which each ring of a polygon
// ends where it starts. Files may leave that last position out.
func withClosedRings(layer *geo.Layer) *geo.Layer {
	out := withFeatures(layer, slices.Clone(layer.Features))
	for i := range out.Features {
		unshareParts(&out.Features[i].Geometry)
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

// remainder returns what passes through when a feature's lines are rewritten as
// features of their own: all of a feature that has none, and otherwise the
// points and polygons of a collection, if there are any.
func (j *job) remainder(feature int) (rest geo.Feature, ok bool) {
	rest = j.layer.Features[feature]
	if !j.hasLines(feature) {
		return rest, true
	}
	rest.Geometry, ok = withoutLines(rest.Geometry, j.rings)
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

// interleave returns pieces, which were cut from the features that from gives,
// among what passes through, all in the order of the layer.
func (j *job) interleave(pieces []geo.Feature, from []int32) []geo.Feature {
	for i := range j.layer.Features {
		if rest, ok := j.remainder(i); ok && !j.isAbsorbed(i) {
			pieces, from = append(pieces, rest), append(from, int32(i))
		}
	}
	if slices.IsSorted(from) {
		return pieces
	}
	sorted := make([]geo.Feature, len(pieces))
	for i, piece := range flat.Invert(len(j.layer.Features), from).Items {
		sorted[i] = pieces[piece]
	}
	return sorted
}

// hasIdentity reports whether a feature has an id or foreign members, which a
// line made from several features cannot keep.
func hasIdentity(f *geo.Feature) bool {
	for range f.Members.All() {
		return true
	}
	return !f.ID.IsNull()
}

// Package features reads the lines of a layer's features, and puts new lines in
// their place. Whatever is no line passes through. No layer is changed.
package features

import (
	"context"
	"fmt"
	"slices"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/wellformed"
)

// Lines are a layer, and what one look at its coordinates tells.
type Lines struct {
	Layer *geo.Layer
	// Drawn is Layer without the geometry of the features that are set aside.
	Drawn *geo.Layer
	// Rings says that the rings of polygons count as lines.
	Rings bool
	// Polygons and Points count the features with such parts that pass through.
	Polygons, Points int
	// Extent is that of the lines, and Survey has seen every position.
	Extent crs.Extent
	Survey crs.Survey
	// Misfits are the features that cannot be in degrees.
	Misfits []int
	// Absorbed, if not nil, marks the features that have gone into another, to be left out.
	Absorbed []bool
	// Members has, for each feature that has absorbed others, itself and those.
	Members map[int32][]int32

	// first numbers the lines of all features in one run: feature i has those
	// from first[i] up to first[i+1].
	first []int32
}

// Read checks the geometries of a layer and counts its lines.
func Read(ctx context.Context, layer *geo.Layer, rings bool) (*Lines, error) {
	if rings {
		layer = WithClosedRings(layer)
	}
	return read(ctx, layer, layer, rings)
}

// SetAside returns the lines without those of some features, which then pass through.
func (l *Lines) SetAside(ctx context.Context, features []int) (*Lines, error) {
	drawn := *l.Drawn
	drawn.Features = slices.Clone(drawn.Features)
	for _, i := range features {
		drawn.Features[i].Geometry = geo.Geometry{}
	}
	return read(ctx, l.Layer, &drawn, l.Rings)
}

func read(ctx context.Context, layer, drawn *geo.Layer, rings bool) (*Lines, error) {
	l := &Lines{Layer: layer, Drawn: drawn, Rings: rings, first: make([]int32, len(layer.Features)+1)}
	for i := range drawn.Features {
		if i%chunk == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		g := &drawn.Features[i].Geometry
		if err := wellformed.Check(g); err != nil {
			return nil, fmt.Errorf("feature %d: %w", layer.Number(i), err)
		}
		var found parts
		if err := l.visit(g, false, &found); err != nil {
			return nil, fmt.Errorf("feature %d %w", layer.Number(i), err)
		}
		l.first[i+1] = l.first[i] + found.lines
		l.Polygons += min(found.polygons, 1)
		l.Points += min(found.points, 1)
		if found.misfit {
			l.Misfits = append(l.Misfits, i)
		}
	}
	return l, nil
}

// parts tells what one feature is made of.
type parts struct {
	lines            int32
	polygons, points int
	misfit           bool
}

// visit looks at a geometry, which may be the ring of a polygon that passes through.
func (l *Lines) visit(g *geo.Geometry, passing bool, found *parts) error {
	isLine := g.Type == geo.LineString && !passing
	switch {
	case isLine:
		found.lines++
	case g.Type == geo.Point:
		found.points++
	case g.Type == geo.Polygon && !l.Rings:
		found.polygons++
		passing = true
	}
	for i := range g.Len() {
		p := g.At(i)
		if !crs.InLimit(p) {
			return fmt.Errorf("has the position %g %g; coordinates must be finite and within %g", p[0], p[1], crs.MaxCoordinate)
		}
		if !l.Survey.Add(p) {
			found.misfit = true
		}
		if isLine {
			l.Extent.Add(p)
		}
	}
	for i := range g.Parts {
		if err := l.visit(&g.Parts[i], passing, found); err != nil {
			return err
		}
	}
	return nil
}

// Count returns the number of lines.
func (l *Lines) Count() int { return int(l.first[len(l.first)-1]) }

// Has reports whether a feature has any lines.
func (l *Lines) Has(feature int) bool { return l.first[feature] < l.first[feature+1] }

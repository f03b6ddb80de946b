package features

import (
	"context"

	"github.com/unlap/unlap/geo"
)

// SetLines puts other lines in place of all those of a geometry.
func SetLines(g *geo.Geometry, lines []geo.Geometry, rings bool) {
	if g.Type == geo.LineString && len(lines) == 1 {
		g.Layout, g.Coords = lines[0].Layout, lines[0].Coords
		return
	}
	all := geo.Geometry{Type: geo.MultiLineString, Parts: lines}
	if rest, ok := withoutLines(*g, rings); ok {
		all = geo.Geometry{Type: geo.GeometryCollection, Parts: []geo.Geometry{all, rest}}
	}
	all.Members = g.Members
	*g = all
}

// Redrawn returns the lines of a layer that has the same features as l, with other geometries.
func (l *Lines) Redrawn(ctx context.Context, layer *geo.Layer) (*Lines, error) {
	var aside []int
	for i := range layer.Features {
		if l.Drawn.Features[i].Geometry.Type == geo.None && layer.Features[i].Geometry.Type != geo.None {
			aside = append(aside, i)
		}
	}
	lines, err := Read(ctx, layer, l.Rings)
	if err == nil && aside != nil {
		lines, err = lines.SetAside(ctx, aside)
	}
	if err != nil {
		return nil, err
	}
	lines.Absorbed, lines.Members = l.Absorbed, l.Members
	return lines, nil
}

// HasZM reports whether any line of a layer has a Z or an M.
func HasZM(layer *geo.Layer, rings bool) bool {
	for i := range layer.Features {
		for line := range layer.Features[i].Geometry.Lines(rings) {
			if line.Layout != geo.XY {
				return true
			}
		}
	}
	return false
}

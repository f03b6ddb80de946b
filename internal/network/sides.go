package network

import (
	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/reduce"
)

// Sides returns the side that each edge of a drawing of lines should keep to. That
// of a ring is its polygon's inside, whichever way it winds. Other lines keep to
// the usual one.
func Sides(d *reduce.Drawing, lines *features.Lines, usual cpipe.Side) func(cpipe.Edge) cpipe.Side {
	if !lines.Rings {
		return func(cpipe.Edge) cpipe.Side { return usual }
	}
	sides := flat.Filled(len(d.DartPort)/2, usual)
	var roles []lineRole
	for l, line := range d.Lines {
		if l == 0 || line.Feature != d.Lines[l-1].Feature {
			roles = appendRoles(roles[:0], &lines.Drawn.Features[line.Feature].Geometry)
		}
		if role := roles[line.Part]; role != noRing {
			side := cpipe.Right
			if isCounterclockwise(d, line) == (role == outerRing) {
				side = cpipe.Left
			}
			for e := line.First; e < line.End; e++ {
				sides[e] = side
			}
		}
	}
	return func(e cpipe.Edge) cpipe.Side { return sides[e] }
}

type lineRole uint8

const (
	noRing lineRole = iota
	outerRing
	innerRing
)

// appendRoles appends the role of each line that [geo.Geometry.Lines] yields.
func appendRoles(roles []lineRole, g *geo.Geometry) []lineRole {
	if g.Type == geo.LineString {
		return append(roles, noRing)
	}
	for i := range g.Parts {
		switch {
		case g.Type != geo.Polygon:
			roles = appendRoles(roles, &g.Parts[i])
		case i == 0:
			roles = append(roles, outerRing)
		default:
			roles = append(roles, innerRing)
		}
	}
	return roles
}

// isCounterclockwise goes by the snapped line, which is in one piece at the antimeridian.
func isCounterclockwise(d *reduce.Drawing, line reduce.Line) bool {
	area := 0.0
	for e := line.First; e < line.End; e++ {
		origin := d.Points[d.VertexCluster[d.DartVertex[2*line.First]]]
		a, b := d.Points[d.VertexCluster[d.DartVertex[2*e]]], d.Points[d.VertexCluster[d.DartVertex[2*e+1]]]
		area += (a[0]-origin[0])*(b[1]-origin[1]) - (a[1]-origin[1])*(b[0]-origin[0])
	}
	return area > 0
}

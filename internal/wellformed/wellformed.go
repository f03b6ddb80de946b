// Package wellformed says how the parts of a geo.Geometry must fit together.
package wellformed

import (
	"errors"
	"fmt"

	"github.com/unlap/unlap/geo"
)

// Check refuses a geometry that a program has put together wrongly.
func Check(g *geo.Geometry) error {
	isLeaf := g.Type == geo.Point || g.Type == geo.LineString
	switch {
	case g.Type > geo.GeometryCollection || g.Layout > geo.XYZM:
		return errors.New("the geometry's Type or Layout is unknown")
	case !isLeaf && len(g.Coords) > 0:
		return fmt.Errorf("a geometry of the Type %s has Coords, which only a Point or LineString may", g.Type)
	case len(g.Coords)%g.Layout.Stride() != 0 || g.Type == geo.Point && g.Len() > 1:
		return fmt.Errorf("a %s has %d numbers in Coords, which does not suit its Layout", g.Type, len(g.Coords))
	}
	for i := range g.Parts {
		part := &g.Parts[i]
		if g.Type < geo.Polygon || part.Type == geo.None || g.Type != geo.GeometryCollection && part.Type != PartType(g.Type) {
			return fmt.Errorf("a geometry of the Type %s cannot have a part of the Type %s", g.Type, part.Type)
		}
		if err := Check(part); err != nil {
			return err
		}
	}
	return nil
}

// PartType returns the type of the parts of a polygon or a multi-geometry.
func PartType(t geo.Type) geo.Type {
	if t == geo.Polygon {
		return geo.LineString
	}
	return t - (geo.MultiPoint - geo.Point)
}

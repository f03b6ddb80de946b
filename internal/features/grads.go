package features

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
)

// Angles turn a layer in grads, or another unit that is not the degree, into
// degrees and back. A coordinate that has not moved comes back bit for bit.
type Angles struct {
	system         geo.CRS
	degreesPerUnit float64
	// was has the coordinate that each number of degrees came from.
	was map[float64]float64
	// Base, if not nil, knows those of a network that the layer is laid on.
	Base *Angles
}

// InDegrees returns a copy of layer in degrees, and the way back. For any layer
// that needs no change it returns the layer itself, and nil.
func InDegrees(layer *geo.Layer) (*geo.Layer, *Angles) {
	a := &Angles{system: layer.CRS, degreesPerUnit: crs.System{EPSG: layer.CRS.EPSG, WKT: layer.CRS.WKT}.DegreesPerUnit()}
	if a.degreesPerUnit == 1 {
		return layer, nil
	}
	a.was = map[float64]float64{}
	return converted(layer, geo.CRS{WKT: `GEOGCS["degrees"]`}, func(v float64) float64 {
		degrees := v * a.degreesPerUnit
		a.was[degrees] = v
		return degrees
	}), a
}

// System returns the original one.
func (a *Angles) System() geo.CRS { return a.system }

// Layer returns a copy of a layer, which may be nil, in the original unit and system.
func (a *Angles) Layer(layer *geo.Layer) *geo.Layer {
	if layer == nil {
		return nil
	}
	return converted(layer, a.system, a.back)
}

// Point returns p in the original unit.
func (a *Angles) Point(p orb.Point) orb.Point { return orb.Point{a.back(p[0]), a.back(p[1])} }

func (a *Angles) back(degrees float64) float64 {
	if v, ok := a.was[degrees]; ok {
		return v
	}
	if a.Base != nil {
		return a.Base.back(degrees)
	}
	return degrees / a.degreesPerUnit
}

func converted(layer *geo.Layer, system geo.CRS, convert func(float64) float64) *geo.Layer {
	out := WithOwnParts(layer)
	out.CRS = system
	for i := range out.Features {
		convertXY(&out.Features[i].Geometry, convert)
	}
	return out
}

func convertXY(g *geo.Geometry, convert func(float64) float64) {
	g.Coords = slices.Clone(g.Coords)
	for i := range g.Len() {
		xy := g.Coords[i*g.Layout.Stride():]
		xy[0], xy[1] = convert(xy[0]), convert(xy[1])
	}
	for i := range g.Parts {
		convertXY(&g.Parts[i], convert)
	}
}

package codec

import (
	"fmt"
	"iter"
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
)

// Leaves yields the points, line strings and rings of g.
func Leaves(g *geo.Geometry) iter.Seq[*geo.Geometry] {
	return func(yield func(*geo.Geometry) bool) { walk(g, yield) }
}

func walk(g *geo.Geometry, yield func(*geo.Geometry) bool) bool {
	if g.Type == geo.Point || g.Type == geo.LineString {
		return yield(g)
	}
	for i := range g.Parts {
		if !walk(&g.Parts[i], yield) {
			return false
		}
	}
	return true
}

// Widest returns the layout that holds every part of g.
func Widest(g *geo.Geometry) geo.Layout {
	layout := g.Layout
	for i := range g.Parts {
		layout |= Widest(&g.Parts[i])
	}
	return layout
}

// Lacks returns the bits of layout that some position of g has no number for.
func Lacks(g *geo.Geometry, layout geo.Layout) (lacks geo.Layout) {
	if layout == geo.XY {
		return 0
	}
	for leaf := range Leaves(g) {
		for i := range leaf.Len() {
			lacks |= geo.XYZM &^ layoutOf(leaf.ZM(i))
		}
	}
	return lacks & layout
}

func layoutOf(z, m float64) (layout geo.Layout) {
	if !math.IsNaN(z) {
		layout |= geo.XYZ
	}
	if !math.IsNaN(m) {
		layout |= geo.XYM
	}
	return layout
}

// Narrow drops, in place, the Z or M of a point or line that has only NaN there.
func Narrow(g *geo.Geometry) {
	if g.Layout == geo.XY || len(g.Coords) == 0 {
		return
	}
	var has geo.Layout
	for i := range g.Len() {
		has |= layoutOf(g.ZM(i))
	}
	coords := g.Coords[:0]
	for i := range g.Len() {
		p := g.At(i)
		z, m := g.ZM(i)
		coords = append(coords, p[0], p[1])
		if has&geo.XYZ != 0 {
			coords = append(coords, z)
		}
		if has&geo.XYM != 0 {
			coords = append(coords, m)
		}
	}
	g.Coords, g.Layout = coords, has
}

// CheckCoords enforces the limit on coordinates. Z and M need only be finite or
// missing, since M is often a time in milliseconds.
func CheckCoords(g *geo.Geometry) error {
	stride := g.Layout.Stride()
	for i, v := range g.Coords {
		if !(math.Abs(v) <= crs.MaxCoordinate) && (i%stride < 2 || math.IsInf(v, 0)) {
			return fmt.Errorf("the coordinate %g is not a finite number within the limit of ±1e12; correct or remove the feature", v)
		}
	}
	for i := range g.Parts {
		if err := CheckCoords(&g.Parts[i]); err != nil {
			return err
		}
	}
	return nil
}

// A Box bounds x, y, z and m. An axis with no number has Min > Max.
type Box struct{ Min, Max [4]float64 }

// NewBox returns a box that holds nothing.
func NewBox() Box {
	inf := math.Inf(1)
	return Box{[4]float64{inf, inf, inf, inf}, [4]float64{-inf, -inf, -inf, -inf}}
}

// BoxOf returns the bounds of g.
func BoxOf(g *geo.Geometry) Box {
	box := NewBox()
	box.Add(g)
	return box
}

// Has reports whether the box holds a number on an axis.
func (b *Box) Has(axis int) bool { return b.Min[axis] <= b.Max[axis] }

// Add widens the box to hold g.
func (b *Box) Add(g *geo.Geometry) {
	stride := g.Layout.Stride()
	for k := range stride {
		axis := k
		if k == 2 && g.Layout == geo.XYM {
			axis = 3
		}
		for i := k; i < len(g.Coords); i += stride {
			// Comparisons skip NaN, which min and max would spread.
			if v := g.Coords[i]; v < b.Min[axis] {
				b.Min[axis] = v
			}
			if v := g.Coords[i]; v > b.Max[axis] {
				b.Max[axis] = v
			}
		}
	}
	for i := range g.Parts {
		b.Add(&g.Parts[i])
	}
}

// Join widens the box to hold other.
func (b *Box) Join(other Box) {
	for axis := range b.Min {
		b.Min[axis], b.Max[axis] = min(b.Min[axis], other.Min[axis]), max(b.Max[axis], other.Max[axis])
	}
}

// FitsLonLat reports whether every position could be a longitude and a latitude.
func (b *Box) FitsLonLat() bool {
	return !b.Has(0) || crs.IsLonLat(orb.Point{b.Min[0], b.Min[1]}) && crs.IsLonLat(orb.Point{b.Max[0], b.Max[1]})
}

// numbers counts the coordinates in g, and one more for each part, which may have none.
func numbers(g *geo.Geometry) int {
	n := len(g.Coords) + len(g.Parts)
	for i := range g.Parts {
		n += numbers(&g.Parts[i])
	}
	return n
}

// TextSize estimates the bytes of a feature as text.
func TextSize(f *geo.Feature) int { return 90 + len(f.Properties) + 12*numbers(&f.Geometry) }

// A Survey is what a format with one header for all features needs to know of them.
type Survey struct {
	Box
	// Type is that of every geometry, or None if they differ or there is none.
	Type geo.Type
	// Some has Z and M if some geometry does; All if all do.
	Some, All geo.Layout
}

// SurveyOf looks at the geometries of a layer.
func SurveyOf(layer *geo.Layer) Survey {
	s := Survey{Box: NewBox(), All: geo.XYZM}
	first := true
	for i := range layer.Features {
		g := &layer.Features[i].Geometry
		if g.Type == geo.None {
			continue
		}
		if first {
			s.Type, first = g.Type, false
		} else if g.Type != s.Type {
			s.Type = geo.None
		}
		s.Add(g)
		s.Some |= Widest(g)
		s.All &= Widest(g)
	}
	s.All &= s.Some
	return s
}

package geojson

import (
	"math"
	"strconv"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

// An extent is what a "bbox" member is made from.
type extent struct {
	codec.Box
	// The sides of a box that lies across longitude 180: the least x that is not
	// negative, and the greatest that is.
	west, east float64
}

func newExtent() extent { return extent{codec.NewBox(), math.Inf(1), math.Inf(-1)} }

func (x *extent) add(g *geo.Geometry) {
	x.Add(g)
	for leaf := range codec.Leaves(g) {
		for i, stride := 0, leaf.Layout.Stride(); i < len(leaf.Coords); i += stride {
			if v := leaf.Coords[i]; v >= 0 && v < x.west {
				x.west = v
			} else if v < 0 && v > x.east {
				x.east = v
			}
		}
	}
}

// appendMember appends a true bbox in the form of the old one. That is itself
// kept if nothing has moved and it holds everything.
func (x *extent) appendMember(text []byte, old geo.Value, unmoved bool) []byte {
	was, box := numbers(old), x.Box
	axes := 2
	if len(was) == 6 && box.Has(2) {
		axes = 3
	}
	across := was != nil && was[0] > was[len(was)/2]
	if across && box.Min[0] < 0 && box.Max[0] >= 0 {
		box.Min[0], box.Max[0] = x.west, x.east
	}
	holds := was != nil && (!across || x.west >= was[0] && x.east <= was[len(was)/2])
	for axis := range axes {
		holds = holds && (axis == 0 && across || was[axis] <= box.Min[axis] && box.Max[axis] <= was[len(was)/2+axis])
	}
	if holds && unmoved || !x.Has(0) {
		return append(append(text, `,"bbox":`...), old...)
	}
	text = append(text, `,"bbox":[`...)
	for _, v := range append(box.Min[:axes:axes], box.Max[:axes]...) {
		text = append(codec.AppendNumber(text, v), ',')
	}
	text[len(text)-1] = ']'
	return text
}

// numbers returns the sides of a bbox, or nil if it is malformed.
func numbers(bbox geo.Value) (sides []float64) {
	for field := range strings.SplitSeq(strings.Trim(string(bbox), "[]"), ",") {
		v, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
		if err != nil {
			return nil
		}
		sides = append(sides, v)
	}
	if len(sides) < 4 || len(sides)%2 != 0 {
		return nil
	}
	return sides
}

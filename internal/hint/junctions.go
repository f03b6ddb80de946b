package hint

import (
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/words"
)

// levelNames are the properties by which road data tells a bridge from the road below, best first.
var levelNames = []string{"layer", "level", "z_order", "zlevel", "bridge", "tunnel"}

// NewJunctions tells of the junctions that snapping made, and names a flag that avoids them.
func NewJunctions(layer *geo.Layer, places []orb.Point, groupBy []string) string {
	what := "a junction between lines that both run on, at"
	if len(places) > 1 {
		what = fmt.Sprintf("%d junctions between lines that both run on, the first at", len(places))
	}
	cure := "--group-by a property that tells the levels apart, or a smaller --snap, keeps"
	if len(groupBy) > 0 {
		cure = "a smaller --snap keeps"
	} else if name := bestProperty(layer, levelNames); name != "" {
		cure = fmt.Sprintf("--group-by %s, or a smaller --snap, keeps", name)
	}
	return fmt.Sprintf("snapping made %s %s; where one is a bridge or a tunnel, %s them apart", what, plane.Text(places[0]), cure)
}

// classNames are the properties by which road data tells a motorway from its ramps and the streets beside it, best first.
var classNames = []string{"highway", "fclass", "class", "mtfcc"}

// LostBridges tells of the places where a width has made a junction of a bridge.
func LostBridges(layer *geo.Layer, count int, first orb.Point, groupBy []string) string {
	where := "at"
	if count > 1 {
		where = fmt.Sprintf("in %s, the first at", words.Count(count, "place"))
	}
	cure := "a smaller --width"
	if name := bestProperty(layer, classNames); name == "" {
		cure = "--group-by a class of road, or " + cure + ","
	} else if !slices.Contains(groupBy, name) {
		cure = fmt.Sprintf("--group-by %s, or %s,", strings.Join(append(slices.Clip(groupBy), name), ","), cure)
	}
	return fmt.Sprintf("roads that only crossed now meet, %s %s, since --width has fused one with a ramp or street beside it; %s keeps more of them apart",
		where, plane.Text(first), cure)
}

// bestProperty returns the first of some names that the layer has, as it spells it, or "".
func bestProperty(layer *geo.Layer, names []string) (name string) {
	best := len(names)
	for i := 0; i < len(layer.Features) && best > 0; i++ {
		for key := range layer.Features[i].Properties.All() {
			if rank := slices.IndexFunc(names[:best], func(known string) bool { return strings.EqualFold(known, key) }); rank >= 0 {
				name, best = key, rank
			}
		}
	}
	return name
}

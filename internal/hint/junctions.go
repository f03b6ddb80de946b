package hint

import (
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/plane"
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
	} else if name := levelProperty(layer); name != "" {
		cure = fmt.Sprintf("--group-by %s, or a smaller --snap, keeps", name)
	}
	return fmt.Sprintf("snapping made %s %s; where one is a bridge or a tunnel, %s them apart", what, plane.Text(places[0]), cure)
}

// levelProperty returns the best of levelNames, as the layer spells it, or "".
func levelProperty(layer *geo.Layer) (name string) {
	best := len(levelNames)
	for i := 0; i < len(layer.Features) && best > 0; i++ {
		for key := range layer.Features[i].Properties.All() {
			if rank := slices.IndexFunc(levelNames[:best], func(known string) bool { return strings.EqualFold(known, key) }); rank >= 0 {
				name, best = key, rank
			}
		}
	}
	return name
}

package legend

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/palette"
	"github.com/unlap/unlap/internal/routemap/paper"
)

// Commonest returns the colour that most routes have, and how many have it.
func (l *Legend) Commonest() (colour string, routes int) {
	counts := map[string]int{}
	for _, r := range l.Routes {
		if counts[r.Colour]++; r.Colour != "" && counts[r.Colour] > routes {
			colour, routes = r.Colour, counts[r.Colour]
		}
	}
	return colour, routes
}

// Paint gives a colour to each route that has none, or to all. Routes that run
// side by side get colours that are far apart.
func (l *Legend) Paint(lanes *paper.Lanes, all bool) {
	var bare []*Route
	for _, r := range l.Routes {
		if all || r.Colour == "" {
			r.Colour, r.TextColour, bare = "", "", append(bare, r)
		}
	}
	if len(bare) > 0 {
		paint(bare, l.neighbours(lanes))
	}
	for _, r := range l.Routes {
		r.TextColour = cmp.Or(r.TextColour, palette.TextOn(r.Colour))
	}
}

type neighbour struct {
	route  *Route
	weight float64
}

// neighbours weighs how far and how near other routes run beside each.
func (l *Legend) neighbours(lanes *paper.Lanes) map[*Route][]neighbour {
	const reach = 14.5 // in gaps: across a wide bundle
	weights := map[[2]int]float64{}
	lanes.Beside(reach, func(f, g int, length, apart float64) {
		w := length / max(apart, 1)
		weights[[2]int{f, g}] += w
		weights[[2]int{g, f}] += w
	})
	of := map[*Route][]neighbour{}
	for _, pair := range slices.SortedFunc(maps.Keys(weights), func(a, b [2]int) int { return slices.Compare(a[:], b[:]) }) {
		if a, b := l.Of[pair[0]], l.Of[pair[1]]; a != nil && b != nil && a != b {
			of[a] = append(of[a], neighbour{b, math.Sqrt(weights[pair])})
		}
	}
	return of
}

// paint colours the most crowded route first, and then lets each think again.
func paint(routes []*Route, neighbours map[*Route][]neighbour) {
	const (
		rounds = 3
		alike  = 0.08 // the difference at which two colours clash a third as much as equal ones
		reuse  = 2.0  // the cost of a colour for each route that has it, anywhere
	)
	slices.SortStableFunc(routes, func(a, b *Route) int { return len(neighbours[b]) - len(neighbours[a]) })
	clashes, uses := map[string]*[palette.Size]float64{}, map[string]int{}
	for i := range rounds * len(routes) {
		r := routes[i%len(routes)]
		uses[r.Colour]--
		var costs [palette.Size]float64
		for _, n := range neighbours[r] {
			other := n.route.Colour
			if other != "" && clashes[other] == nil {
				clashes[other] = new([palette.Size]float64)
				for c := range costs {
					clashes[other][c] = math.Exp(-palette.Difference(other, palette.Nth(c)) / alike)
				}
			}
			for c := 0; c < len(costs) && other != ""; c++ {
				costs[c] += n.weight * clashes[other][c]
			}
		}
		for c := range costs {
			costs[c] += reuse * float64(uses[palette.Nth(c)])
		}
		r.Colour = palette.Nth(slices.Index(costs[:], slices.Min(costs[:])))
		uses[r.Colour]++
	}
}

// Casing returns the colour that outlines the route: white, unless it is nearly so itself.
func (r *Route) Casing() string {
	const palest = 0.92 // lemon yellow is above it, and gold below
	if palette.Lightness(r.Colour) > palest {
		return "#6B737C"
	}
	return "#FFFFFF"
}

// Coloured returns a copy of a layer whose lanes have their route's color and
// text_color, and its casing too if that is asked for.
func (l *Legend) Coloured(layer *geo.Layer, casing bool) *geo.Layer {
	out := *layer
	out.Features = slices.Clone(layer.Features)
	var object attr.Object
	for i, r := range l.Of {
		if r == nil {
			continue
		}
		added := map[string]string{"color": r.Colour, "text_color": r.TextColour}
		if casing {
			added["casing"] = r.Casing()
		}
		for name, value := range out.Features[i].Properties.All() {
			if colour, ok := added[name]; ok {
				value = geo.String(colour)
				delete(added, name)
			}
			object.Raw(name, value)
		}
		for _, name := range slices.Sorted(maps.Keys(added)) {
			object.Text(name, added[name])
		}
		out.Features[i].Properties = object.Close()
	}
	return &out
}

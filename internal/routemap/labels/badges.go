package labels

import (
	"context"
	"math"
	"slices"

	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/legend"
	"github.com/unlap/unlap/internal/routemap/paper"
)

// Distances are in gaps.
const (
	// endReach is how far from a route's end other ends may be, to share its badges.
	endReach = 4
	// leastArm is the shortest arm of a route whose end is worth a badge.
	leastArm = 12
)

// badgeSpacing is how far apart a route's badges are, in the size of their text.
const badgeSpacing = 45

// An end is where a lane stops.
type end struct {
	at, out plane.Vec
	feature int
}

func findEnds(lanes *paper.Lanes, routes *legend.Legend) (ends []end) {
	for _, r := range routes.Routes {
		for _, f := range r.Features {
			for _, e := range lanes.Ends(f) {
				if r.Badge != "" && e.Arm >= leastArm {
					ends = append(ends, end{e.At, e.Out, f})
				}
			}
		}
	}
	return ends
}

// badgeEnds puts one block of badges where several routes end side by side.
func (p *placer) badgeEnds(ctx context.Context, ends []end) {
	for len(ends) > 0 && ctx.Err() == nil {
		group := []end{ends[0]}
		ends = ends[1:]
		for i := 0; i < len(group); i++ {
			ends = slices.DeleteFunc(ends, func(e end) bool {
				near := plane.Distance(e.at, group[i].at) <= endReach
				if near {
					group = append(group, e)
				}
				return near
			})
		}
		var features []int
		var middle plane.Vec
		for _, e := range group {
			features, middle = append(features, e.feature), middle.Add(e.at.Times(1/float64(len(group))))
		}
		// The last station's name is there first, so the badges may have to stand back.
		out := group[0].out
		starts := []start{{middle, out, 0}, {middle.Add(out.Times(2 * p.Size)), out, 2 * p.Size}}
		for _, back := range []float64{0, 2 * p.Size, 4 * p.Size, 7 * p.Size} {
			starts = append(starts, p.edges(group[0].at.Sub(out.Times(back+0.1)), out, 2+back)...)
		}
		p.badge(features, starts)
	}
}

// edges returns the two sides of the bundle at a point of a lane.
func (p *placer) edges(at, along plane.Vec, detour float64) []start {
	_, bundle := p.lanes.Across(at, along)
	if len(bundle) == 0 {
		return nil
	}
	return []start{{bundle[0], along.Left().Times(-1), detour}, {bundle.Last(), along.Left(), detour}}
}

// badgeBundles names all the routes of a bundle wherever one of them has long had no badge.
func (p *placer) badgeBundles(ctx context.Context) {
	spacing := badgeSpacing * p.Size
	badged, counted := map[*legend.Route][]plane.Vec{}, 0
	for _, r := range p.legend.Routes {
		for _, f := range r.Features {
			for _, path := range p.lanes.Paths[f] {
				steps := path.Divided(1 + int(path.Length()/(2*p.Size)))
				for i := 1; i < len(steps)-1 && r.Badge != "" && ctx.Err() == nil; i++ {
					for ; counted < len(p.Badges); counted++ {
						b := p.Badges[counted]
						badged[b.Route] = append(badged[b.Route], b.Centre)
					}
					if !slices.ContainsFunc(badged[r], func(at plane.Vec) bool { return plane.Distance(at, steps[i]) < spacing }) {
						along := plane.Heading(steps[i-1], steps[i+1])
						features, _ := p.lanes.Across(steps[i], along)
						p.badge(features, p.edges(steps[i], along, 0))
					}
				}
			}
		}
	}
}

// BadgeHalf returns half the width and height of a badge with text of a size.
func BadgeHalf(text string, size float64) plane.Vec {
	const height, padding = 1.4, 0.6
	return plane.Vec{X: max(height, Width(text)*BoldWidth+padding), Y: height}.Times(size / 2)
}

// badge puts the badges of some features in rows, if they find room.
func (p *placer) badge(features []int, starts []start) {
	const longestRow = 5
	const between, perimeter = 0.2, 0.3 // in the text's size, and the cost of a gap of outline
	var routes []*legend.Route
	var cell plane.Vec
	for _, r := range p.legend.Routes {
		if r.Badge != "" && slices.ContainsFunc(features, func(f int) bool { return p.legend.Of[f] == r }) {
			half := BadgeHalf(r.Badge, p.Size).Add(plane.Vec{X: 1, Y: 1}.Times(between * p.Size / 2))
			routes, cell = append(routes, r), plane.Vec{X: max(cell.X, half.X), Y: half.Y}
		}
	}
	var spots []spot
	// A long row or column would not read as one label.
	longest := max(longestRow, 1+int(math.Sqrt(float64(len(routes)))))
	for columns := min(len(routes), longest); columns > 0 && columns*(longest+2) >= len(routes); columns-- {
		half := plane.Vec{X: cell.X * float64(columns), Y: cell.Y * float64((len(routes)+columns-1)/columns)}
		for _, s := range starts {
			spots = s.spots(spots, half, east, columns, perimeter*(half.X+1.5*half.Y))
		}
	}
	s, ok := p.best(spots)
	for i := 0; ok && i < len(routes); i++ {
		place := plane.Vec{X: cell.X*float64(2*(i%s.form)+1) - s.Half.X, Y: s.Half.Y - cell.Y*float64(2*(i/s.form)+1)}
		p.Badges = append(p.Badges, Badge{Rectangle{s.Centre.Add(place), east, BadgeHalf(routes[i].Badge, p.Size)}, routes[i]})
	}
}

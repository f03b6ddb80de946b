package generalize

import (
	"slices"

	"github.com/unlap/unlap/internal/paper"
)

// A face is the closed walk that has it on the left. Places on it are distances
// from its start, and run on round it in both directions.
type face struct {
	darts []dart
	// starts has the place of each dart, and then the perimeter.
	starts []float64
	// outline has the points of all the darts, and places the place of each.
	outline paper.Path
	places  []float64
}

// faces returns those that have a link which has changed since a round.
func (g *graph) faces(since int) (faces []*face) {
	for _, n := range g.nodes {
		n.sortDarts()
	}
	seen := map[dart]bool{}
	for _, l := range g.links {
		for end := 0; end < 2 && l.changed >= since; end++ {
			var darts []dart
			for d := (dart{l, end}); !seen[d]; {
				seen[d], darts = true, append(darts, d)
				around := d.to().darts
				d = around[(slices.Index(around, d.back())+len(around)-1)%len(around)]
			}
			if darts != nil {
				faces = append(faces, newFace(darts))
			}
		}
	}
	return faces
}

func newFace(darts []dart) *face {
	f := &face{darts: darts, starts: []float64{0}, outline: paper.Path{darts[0].point(0)}, places: []float64{0}}
	for _, d := range darts {
		for i := 1; i < len(d.path); i++ {
			f.places = append(f.places, f.places[len(f.places)-1]+paper.Distance(f.outline.Last(), d.point(i)))
			f.outline = append(f.outline, d.point(i))
		}
		f.starts = append(f.starts, f.places[len(f.places)-1])
	}
	return f
}

func (f *face) perimeter() float64 { return f.starts[len(f.darts)] }

// area is negative for the outside of a component.
func (f *face) area() (area float64) {
	for i := 1; i < len(f.outline); i++ {
		area += f.outline[i-1].Sub(f.outline[0]).Cross(f.outline[i].Sub(f.outline[0])) / 2
	}
	return area
}

// isOwnLoop reports whether one route runs all the way round.
func (f *face) isOwnLoop() bool {
	return slices.ContainsFunc(f.darts[0].lanes, func(lane int32) bool {
		return !slices.ContainsFunc(f.darts, func(d dart) bool { return !d.has(lane) })
	})
}

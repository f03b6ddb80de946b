package plot

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// A view is the part of a figure that one panel of a picture shows.
type view struct {
	bound         orb.Bound
	width, height float64 // in pixels
	scale         float64 // pixels in a projected unit
}

func newView(centre orb.Point, width, height, scale float64) view {
	dx, dy := width/scale/2, height/scale/2
	bound := orb.Bound{Min: orb.Point{centre[0] - dx, centre[1] - dy}, Max: orb.Point{centre[0] + dx, centre[1] + dy}}
	return view{bound, width, height, scale}
}

func (v view) pixel(p orb.Point) orb.Point {
	return orb.Point{(p[0] - v.bound.Left()) * v.scale, (v.bound.Top() - p[1]) * v.scale}
}

// leastVisibleGap is the fewest pixels between lanes that can be told apart.
const leastVisibleGap = 2.5

// views returns the view of everything, and a close-up if that hides the lanes.
func (f *figure) views() []view {
	width := 560.0
	if f.After == nil {
		width = 900
	}
	dx, dy := f.bound.Right()-f.bound.Left(), f.bound.Top()-f.bound.Bottom()
	height := math.Round(width * min(max(dy/dx, 0.4), 1.1))
	whole := newView(f.bound.Center(), width, height, min(width/dx, height/dy))
	gap := f.gapAt(f.bound.Center())
	if f.After == nil || gap == 0 || gap*whole.scale >= leastVisibleGap {
		return []view{whole}
	}
	centre, lines := busiest(f.layers[1], 40*gap)
	if lines < 2 {
		return []view{whole}
	}
	pixels := min(max(200/float64(lines), 1.2*leastVisibleGap), 2*leastVisibleGap)
	return []view{whole, newView(centre, width, math.Round(0.7*width), pixels/f.gapAt(centre))}
}

// busiest returns the square of a given side in which most lines have a vertex:
// the middle of those vertices, and the number of the lines.
func busiest(shapes []shape, side float64) (centre orb.Point, lines int) {
	type tally struct {
		sum   orb.Point
		lines int
	}
	squares := map[orb.Point]tally{}
	for i := range shapes {
		for _, line := range shapes[i].lines {
			last := orb.Point{math.NaN()}
			for _, p := range line {
				square := orb.Point{math.Floor(p[0] / side), math.Floor(p[1] / side)}
				if square == last {
					continue
				}
				t := squares[square]
				t = tally{orb.Point{t.sum[0] + p[0], t.sum[1] + p[1]}, t.lines + 1}
				if squares[square], last = t, square; t.lines > lines {
					centre, lines = orb.Point{t.sum[0] / float64(t.lines), t.sum[1] / float64(t.lines)}, t.lines
				}
			}
		}
	}
	return centre, lines
}

// lineWidth returns the usual width of a line in pixels: less than the gap
// where lanes show, and otherwise thinner the more there is to draw.
func (f *figure) lineWidth(v view, layer int) float64 {
	if gap := f.gapAt(v.bound.Center()) * v.scale; gap >= leastVisibleGap {
		return min(0.65*gap, 4)
	}
	var ink, thickest float64
	for _, s := range f.layers[layer] {
		ink, thickest = ink+s.width*v.scale*planar.Length(orb.MultiLineString(s.lines)), max(thickest, s.width)
	}
	return min(max(0.1*v.width*v.height/ink, 0.4), 2.5, 8/thickest)
}

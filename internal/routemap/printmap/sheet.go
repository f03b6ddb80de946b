package printmap

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/labels"
	"github.com/unlap/unlap/internal/routemap/paper"
)

// margin is the millimetres round the map, and between it and the key.
const margin = 10.0

// A sheet says where things go on the page, in millimetres.
type sheet struct {
	size, origin plane.Vec
	// key is the upper left corner of the key, which has so many columns.
	key     plane.Vec
	columns int
}

// boxes yields those of all that is drawn, in gaps.
func (m *Map) boxes(yield func(orb.Bound) bool) {
	var rectangles []labels.Rectangle
	for _, n := range m.Labels.Names {
		rectangles = append(rectangles, n.Rectangle)
	}
	for _, b := range m.Labels.Badges {
		rectangles = append(rectangles, b.Rectangle)
	}
	for _, r := range rectangles {
		if lo, hi := r.Corners(); !yield(paper.Box(0, lo, hi)) {
			return
		}
	}
	for _, paths := range m.Lanes.Paths {
		for _, path := range paths {
			for i := 1; i < len(path); i++ {
				if !yield(paper.Box(1, path[i-1], path[i])) {
					return
				}
			}
		}
	}
}

func (m *Map) bounds() (all orb.Bound) {
	for box := range m.boxes {
		if all.IsZero() {
			all = box
		}
		all = all.Union(box)
	}
	return all
}

// layOut puts the key where it makes the page least large: in an empty corner of
// the map if there is one, and otherwise pushed out sideways or up or down.
func layOut(m *Map, k *key) (best sheet) {
	const mostColumns = 8
	all, least := m.bounds(), math.Inf(1)
	for columns := 1; columns <= max(1, min(mostColumns, len(k.entries)/4)); columns++ {
		size := k.size(columns).Times(1 / m.Gap)
		for i := range 8 {
			panel := m.pushedOut(all, size, [2]bool{i&1 != 0, i&2 == 0}, i/4)
			page := all.Union(panel).Pad(margin / m.Gap)
			width, height := (page.Right()-page.Left())*m.Gap, (page.Top()-page.Bottom())*m.Gap
			if width*height < 0.99*least {
				origin := plane.Vec{X: -page.Left(), Y: page.Top()}.Times(m.Gap)
				corner := origin.Add(plane.Vec{X: panel.Left(), Y: -panel.Top()}.Times(m.Gap))
				best, least = sheet{plane.Vec{X: math.Ceil(width), Y: math.Ceil(height)}, origin, corner, columns}, width*height
			}
		}
	}
	return best
}

// pushedOut returns a panel in a corner of the map, moved outwards along an axis until it is clear.
func (m *Map) pushedOut(all orb.Bound, size plane.Vec, high [2]bool, axis int) (panel orb.Bound) {
	extent, room := [2]float64{size.X, size.Y}, margin/m.Gap
	for i := range 2 {
		if panel.Min[i] = all.Min[i]; high[i] {
			panel.Min[i] = all.Max[i] - extent[i]
		}
		panel.Max[i] = panel.Min[i] + extent[i]
	}
	for box := range m.boxes {
		switch {
		case box.Max[1-axis] < panel.Min[1-axis]-room || box.Min[1-axis] > panel.Max[1-axis]+room:
		case high[axis]:
			panel.Min[axis] = max(panel.Min[axis], box.Max[axis]+room)
		default:
			panel.Min[axis] = min(panel.Min[axis], box.Min[axis]-room-extent[axis])
		}
	}
	panel.Max[axis] = panel.Min[axis] + extent[axis]
	return panel
}

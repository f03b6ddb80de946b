package collapse

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb/planar"

	"github.com/unlap/unlap/internal/flat"
)

// deepest is how far, in widths, a vertex may lie inside a region, so that its outline stays within mostShift of its axis.
const deepest = 1.3

// openDeepFaces unmarks faces, the roomiest first, until no vertex lies too deep in a region.
func (m *mesh) openDeepFaces() {
	// nearest is the nearest point of an outline to each point, if that is not too far.
	nearest := flat.Filled[int32](len(m.Points), none)
	var queue []int32
	for _, t := range m.chosen {
		for s := 3 * t; s < 3*t+3; s++ {
			if !m.thin[m.Twin[s]/3] {
				nearest[m.From[s]], queue = m.From[s], append(queue, s)
			}
		}
	}
	m.descend(queue, nearest)
	tooDeep := func(t int32) bool {
		return min(nearest[m.From[3*t]], nearest[m.From[3*t+1]], nearest[m.From[3*t+2]]) == none
	}
	type face struct {
		triangles []int32
		room      float32
	}
	var faces []face
	parts := m.groups(slices.DeleteFunc(slices.Clone(m.chosen), func(t int32) bool { return !tooDeep(t) }), withinFaces, m.isThin)
	for i := range int32(parts.Len()) {
		roomiest := slices.MaxFunc(parts.At(i), func(t, u int32) int { return cmp.Compare(m.room[t], m.room[u]) })
		faces = append(faces, face{parts.At(i), m.room[roomiest]})
	}
	slices.SortStableFunc(faces, func(a, b face) int { return cmp.Compare(b.room, a.room) })
	for _, f := range faces {
		if !slices.ContainsFunc(f.triangles, tooDeep) {
			continue
		}
		queue = queue[:0]
		for _, t := range f.triangles {
			for s := 3 * t; s < 3*t+3; s++ {
				nearest[m.From[s]], queue = m.From[s], append(queue, s)
			}
		}
		m.mark(f.triangles, false)
		m.descend(queue, nearest)
	}
}

// descend hands the nearest points on from the starts of some sides, as far as deepest.
func (m *mesh) descend(queue, nearest []int32) {
	for ; len(queue) > 0; queue = queue[1:] {
		first := queue[0]
		source := nearest[m.From[first]]
		for s := m.Turn(first); ; s = m.Turn(s) {
			if to := m.To(s); m.thin[s/3] && nearest[to] != to && nearest[to] != source {
				depth := planar.Distance(m.Points[to], m.Points[source])
				if depth <= deepest*m.widthAt(s/3) && (nearest[to] == none || depth < planar.Distance(m.Points[to], m.Points[nearest[to]])) {
					nearest[to], queue = source, append(queue, m.Twin[s])
				}
			}
			if s == first {
				break
			}
		}
	}
}

func (m *mesh) thinArea() (area float64) {
	for _, t := range m.chosen {
		if m.thin[t] {
			area += m.area(t)
		}
	}
	return area
}

// roundness is 1 for a circle, 0.91 for a hexagon and 0.79 for a square.
func roundness(area, outline float64) float64 { return 4 * math.Pi * area / (outline * outline) }

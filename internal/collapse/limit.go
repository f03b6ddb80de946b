package collapse

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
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

// leastBlocks is the fewest blocks that make a warning: a roundabout with its islands has nearly as many faces.
const leastBlocks = 6

// crowded reports whether the width is as large as the blocks: they make a
// quarter of the network, or a third of the thin area had to be given up.
func (n *network) crowded(meshes []*mesh) bool {
	var wanted, done, blockLength, length float64
	blocks := 0
	for _, m := range meshes {
		wanted, done, blocks, blockLength = wanted+m.wanted, done+m.thinArea(), blocks+m.blocks, blockLength+m.blockLength
	}
	for _, e := range n.edges {
		length += plane.Distance(n.vertices[e.ends[0]].at, n.vertices[e.ends[1]].at)
	}
	return blocks >= leastBlocks && (blockLength > length/4 || done < wanted*2/3)
}

// countBlocks counts the thin faces that are too stout for a median, and half their outlines.
func (m *mesh) countBlocks() {
	faces := m.groups(m.candidates, withinFaces, func(t int32) bool { return m.enclosed[t] })
	for i := range int32(faces.Len()) {
		var area, outline float64
		for _, t := range faces.At(i) {
			area += m.area(t)
			for s := 3 * t; s < 3*t+3; s++ {
				if a, b, _ := m.corners(s); m.isEdge(s) {
					outline += plane.Distance(a, b)
				}
			}
		}
		// That of a block four times as long as it is wide is 0.5.
		if roundness(area, outline) > 0.45 {
			m.blocks, m.blockLength = m.blocks+1, m.blockLength+outline/2
		}
	}
}

// roundness is 1 for a circle, 0.91 for a hexagon and 0.79 for a square.
func roundness(area, outline float64) float64 { return 4 * math.Pi * area / (outline * outline) }

// spare gives up the thin triangles within so many widths of the faults.
func spare(meshes []*mesh, faults []fault, reach float64) {
	index := plane.NewIndex(len(faults), func(i int32) orb.Bound { return point(faults[i].from).Bound().Pad(reach * faults[i].width) })
	for _, m := range meshes {
		for _, t := range m.chosen {
			a, b, c := m.corners(3 * t)
			index.Search(plane.Box(point(a), point(b)).Extend(point(c)), func(int32) bool {
				m.spared[t] = true
				return false
			})
		}
	}
}

package collapse

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/delaunay"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// All lengths here are in widths.
const (
	// longPart is how far the sides of a wider face must run side by side to fuse.
	longPart = 2.5
	// A gap with no more room and area than this, between lines that fuse, would be left as an eye.
	gapRoom, gapArea = 1.3, 3.0
	// deepest is how far a vertex may lie inside a region, so that its rim stays within mostShift of its axis.
	deepest = 1.2
)

func (m *mesh) isThin(t int32) bool { return m.thin[t] }

// choose marks the triangles to collapse.
func (m *mesh) choose() {
	for t := range m.thin {
		m.thin[t] = m.room[t] < 1 && !m.spared[t]
	}
	enclosed := m.peel()
	// A face that only bridges enclose is no reason to move anything, but may lie among others.
	reason := make([]bool, len(m.thin))
	parts := m.groups(false, m.isThin)
	for i := range int32(parts.Len()) {
		part := parts.At(i)
		switch length, hasEnd := m.sideBySide(part); {
		case enclosed[part[0]]:
			reason[part[0]] = length > spacing || !m.touchesBridge(part)
		case length >= longPart || hasEnd || m.n.Eager:
			reason[part[0]] = true
		default:
			m.mark(part, false)
		}
	}
	regions := m.groups(true, m.isThin)
	for i := range int32(regions.Len()) {
		if !slices.ContainsFunc(regions.At(i), func(t int32) bool { return reason[t] }) {
			m.mark(regions.At(i), false)
		}
	}
	m.fillGaps()
	m.wanted = max(m.wanted, m.thinArea())
	m.openDeepFaces()
}

func (m *mesh) mark(triangles []int32, thin bool) {
	for _, t := range triangles {
		m.thin[t] = thin
	}
}

// opens reports whether a side of a thin triangle leads to a wider part of its face.
func (m *mesh) opens(s int32) bool { return !m.isEdge(s) && !m.thin[m.Twin[s]/3] }

// peel unmarks the thin parts of wider faces, from where they open out up to
// where their sides run side by side. It returns which triangles lie in faces
// that are thin all over.
func (m *mesh) peel() (enclosed []bool) {
	var open []int32
	for t, thin := range m.thin {
		if s := int32(3 * t); thin && (m.opens(s) || m.opens(s+1) || m.opens(s+2)) {
			open = append(open, int32(t))
		}
	}
	enclosed = slices.Clone(m.thin)
	m.erode(slices.Clone(open), enclosed, func(int32) bool { return true })
	m.erode(open, m.thin, func(t int32) bool { return m.base(t) == none })
	return enclosed
}

// erode unmarks triangles that give way, and goes on with their neighbours in the face.
func (m *mesh) erode(stack []int32, marked []bool, givesWay func(t int32) bool) {
	for len(stack) > 0 {
		t := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; !marked[t] || !givesWay(t) {
			continue
		}
		marked[t] = false
		for s := 3 * t; s < 3*t+3; s++ {
			if !m.isEdge(s) {
				stack = append(stack, m.Twin[s]/3)
			}
		}
	}
}

// base returns a side of a triangle that is an edge, and runs side by side with
// an edge at the apex; or none.
func (m *mesh) base(t int32) int32 {
	for s := 3 * t; s < 3*t+3; s++ {
		if !m.isEdge(s) {
			continue
		}
		leaving, arriving := delaunay.Prev(s), delaunay.Next(s)
		for turns := 0; !m.isEdge(leaving) && turns < mostTurns; turns++ {
			leaving = delaunay.Next(m.Twin[leaving])
		}
		for turns := 0; !m.isEdge(arriving) && turns < mostTurns; turns++ {
			arriving = delaunay.Prev(m.Twin[arriving])
		}
		if m.face(s, leaving) || m.face(s, arriving) {
			return s
		}
	}
	return none
}

// mostTurns ends the search round a point whose edges were all refused.
const mostTurns = 64

// face reports whether two sides of one face are edges that may fuse.
func (m *mesh) face(s, t int32) bool {
	n, a, b := m.n, m.Label[s], m.Label[t]
	return b != delaunay.None && a/2 != b/2 && !n.edges[a/2].deadEnd && !n.edges[b/2].deadEnd && n.heading(a).Dot(n.heading(b)) < -parallel
}

// sideBySide returns how far the sides of a part do so, and whether one of them ends there.
func (m *mesh) sideBySide(part []int32) (length float64, hasEnd bool) {
	n := m.n
	for _, t := range part {
		if s := m.base(t); s != none {
			a, b, _ := m.corners(s)
			length += distance(a, b) / 2 / m.widthAt(t)
			hasEnd = hasEnd || n.vertices[n.from(m.Label[s])].degree == 1 || n.vertices[n.from(m.Label[s]^1)].degree == 1
		}
	}
	return length, hasEnd
}

func (m *mesh) touchesBridge(part []int32) bool {
	return slices.ContainsFunc(part, func(t int32) bool {
		return m.onBridge[m.From[3*t]] || m.onBridge[m.From[3*t+1]] || m.onBridge[m.From[3*t+2]]
	})
}

// fillGaps marks what is left of a face if it is small, barely too wide, and
// for a good part lies against thin triangles.
func (m *mesh) fillGaps() {
	small := func(t int32) bool { return !m.thin[t] && !m.spared[t] && float64(m.room[t]) < gapRoom }
	gaps := m.groups(false, small)
	var filled []int32
	for i := range int32(gaps.Len()) {
		if m.isGap(gaps.At(i), small) {
			filled = append(filled, gaps.At(i)...)
		}
	}
	m.mark(filled, true)
}

func (m *mesh) isGap(gap []int32, small func(t int32) bool) bool {
	var area, outline, against float64
	continues := false
	for _, t := range gap {
		for s := 3 * t; s < 3*t+3; s++ {
			beyond := m.Twin[s] / 3
			if !m.isEdge(s) && small(beyond) {
				continue
			}
			if m.opens(s) {
				return false
			}
			a, b, _ := m.corners(s)
			if outline += distance(a, b); m.thin[beyond] {
				against += distance(a, b)
				continues = continues || !m.isEdge(s)
			}
		}
		area += m.area(t) / (m.widthAt(t) * m.widthAt(t))
	}
	return area < gapArea && (continues || against > gapAgainst*outline)
}

const gapAgainst = 0.2

// openDeepFaces unmarks faces, the roomiest first, until no vertex lies too deep in a region.
func (m *mesh) openDeepFaces() {
	depth := flat.Filled(len(m.Points), float32(math.Inf(1)))
	var queue []int32
	surface := func(t int32) {
		for s := 3 * t; s < 3*t+3; s++ {
			depth[m.From[s]] = 0
			queue = append(queue, s)
		}
	}
	for s, twin := range m.Twin {
		if m.thin[s/3] && !m.thin[twin/3] {
			depth[m.From[s]], queue = 0, append(queue, int32(s))
		}
	}
	m.descend(queue, depth)
	tooDeep := func(t int32) bool {
		return float64(max(depth[m.From[3*t]], depth[m.From[3*t+1]], depth[m.From[3*t+2]])) > deepest
	}
	type face struct {
		triangles []int32
		room      float32
	}
	var faces []face
	parts := m.groups(false, m.isThin)
	for i := range int32(parts.Len()) {
		if part := parts.At(i); slices.ContainsFunc(part, tooDeep) {
			roomiest := slices.MaxFunc(part, func(t, u int32) int { return cmp.Compare(m.room[t], m.room[u]) })
			faces = append(faces, face{part, m.room[roomiest]})
		}
	}
	slices.SortStableFunc(faces, func(a, b face) int { return cmp.Compare(b.room, a.room) })
	for _, f := range faces {
		if slices.ContainsFunc(f.triangles, tooDeep) {
			queue = queue[:0]
			for _, t := range f.triangles {
				surface(t)
			}
			m.mark(f.triangles, false)
			m.descend(queue, depth)
		}
	}
}

// descend lowers the depths of the points near the starts of some sides, as far as deepest.
func (m *mesh) descend(queue []int32, depth []float32) {
	for ; len(queue) > 0; queue = queue[1:] {
		first := queue[0]
		for s := m.Turn(first); ; s = m.Turn(s) {
			if to := m.To(s); m.thin[s/3] && depth[to] > 0 {
				a, b, _ := m.corners(s)
				if d := depth[m.From[s]] + float32(distance(a, b)/m.widthAt(s/3)); d < depth[to] && float64(d) <= deepest {
					depth[to], queue = d, append(queue, m.Twin[s])
				}
			}
			if s == first {
				break
			}
		}
	}
}

func (m *mesh) thinArea() (area float64) {
	for t, thin := range m.thin {
		if thin {
			area += m.area(int32(t))
		}
	}
	return area
}

// crowded reports whether over a tenth of the thin area was given up.
func crowded(meshes []*mesh) bool {
	var wanted, done float64
	for _, m := range meshes {
		wanted, done = wanted+m.wanted, done+m.thinArea()
	}
	return done < 0.9*wanted
}

// spare gives up the thin triangles within so many widths of the faults.
func spare(meshes []*mesh, faults []vertex, reach float64) {
	index := plane.NewIndex(len(faults), func(i int32) orb.Bound { return point(faults[i].at).Bound().Pad(reach * faults[i].width) })
	for _, m := range meshes {
		for t, thin := range m.thin {
			if thin {
				a, b, c := m.corners(int32(3 * t))
				index.Search(plane.Box(point(a), point(b)).Extend(point(c)), func(int32) bool {
					m.spared[t] = true
					return false
				})
			}
		}
	}
}

package collapse

import (
	"slices"

	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/plane/delaunay"
)

// All lengths here are in widths.
const (
	// The sides of a wider face must run side by side this far to fuse: on from
	// a median, from a fork, or in a neck, where fusing links streets that were far apart.
	longMedian, longWedge, longNeck = 1.0, 3.0, 6.0
	// A gap with no more room and area than this, among lines that fuse, would be left as an eye.
	gapRoom, gapArea = 1.3, 3.0
	// A ring with no more room than this is a roundabout, if thin faces lead into it.
	ringRoom = 1.8
)

// partsPerChunk is how many parts of faces are one core's work at a time.
const partsPerChunk = 128

func (m *mesh) isThin(t int32) bool { return m.thin[t] }

// choose marks and lists the triangles to collapse.
func (m *mesh) choose() {
	m.mark(m.chosen, false)
	m.peel()
	// A face that only bridges enclose is no reason to move anything, but may lie among others.
	reason := make([]bool, len(m.thin))
	parts := m.groups(m.candidates, withinFaces, m.isThin)
	par.Brief(parts.Len(), partsPerChunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			if part := parts.At(int32(i)); m.enclosed[part[0]] {
				reason[part[0]] = m.bridgeAt(part) == noBridge || m.sides(part).length > spacing
			} else {
				reason[part[0]] = m.n.Eager || m.sides(part).worthFusing() && !m.isUnderSkewBridge(part)
			}
		}
	})
	for i := range int32(parts.Len()) {
		if part := parts.At(i); !reason[part[0]] && !m.enclosed[part[0]] {
			m.mark(part, false)
		}
	}
	m.chosen = m.chosen[:0]
	regions := m.groups(m.candidates, acrossEdges, m.isThin)
	for i := range int32(regions.Len()) {
		if region := regions.At(i); slices.ContainsFunc(region, func(t int32) bool { return reason[t] }) {
			m.chosen = append(m.chosen, region...)
		} else {
			m.mark(region, false)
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

// peel marks the candidates, but for those in wider faces from where they open
// out up to where their sides run side by side. It also finds which are enclosed.
func (m *mesh) peel() {
	for _, t := range m.candidates {
		m.thin[t], m.enclosed[t] = !m.spared[t], !m.spared[t]
	}
	var open []int32
	for _, t := range m.candidates {
		if m.thin[t] && (m.opens(3*t) || m.opens(3*t+1) || m.opens(3*t+2)) {
			open = append(open, t)
		}
	}
	m.erode(open, m.enclosed, func(int32) bool { return true })
	m.erode(open, m.thin, func(t int32) bool { return m.bases[t] == none })
}

// erode unmarks triangles that give way, and goes on with their neighbours in the face.
func (m *mesh) erode(from []int32, marked []bool, givesWay func(t int32) bool) {
	var stack []int32
	for _, first := range from {
		for stack = append(stack, first); len(stack) > 0; {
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
}

// findCandidates lists the triangles that could be collapsed. It also finds the
// dead ends that may fuse: those that leave a thin face or one fork, and run on
// beside another line, as half of a divided road does.
func (m *mesh) findCandidates() {
	for t, room := range m.room {
		if room < 1 {
			m.candidates = append(m.candidates, int32(t))
		}
	}
	m.findBases()
	m.peel()
	m.candidates = slices.Clone(slices.DeleteFunc(m.candidates, func(t int32) bool { return !m.thin[t] }))
	onThinFace, found := make([]bool, len(m.Points)), map[int32]bool{}
	for _, t := range m.candidates {
		for _, v := range m.From[3*t : 3*t+3] {
			onThinFace[v] = onThinFace[v] || m.enclosed[t]
		}
	}
	parts := m.groups(m.candidates, withinFaces, func(t int32) bool { return m.thin[t] && !m.enclosed[t] })
	for i := range int32(parts.Len()) {
		roots := m.rootsOf(parts.At(i), onThinFace)
		if len(roots) > 0 && m.sides(parts.At(i)).length >= longWedge {
			for _, root := range roots {
				found[root] = true
			}
		}
	}
	m.carriageways = found
	m.findBases()
}

// rootsOf returns those of the dead ends along a part that leave a thin face, or leave together.
func (m *mesh) rootsOf(part []int32, onThinFace []bool) (roots []int32) {
	var leaving []int32 // the first edges of dead ends
	for _, t := range part {
		for s := 3 * t; s < 3*t+3; s++ {
			dart := m.Label[s]
			if dart == delaunay.None {
				continue
			}
			root, at := m.n.edges[dart/2].root, m.From[s]
			if root == m.n.from(dart^1) {
				at = m.To(s)
			} else if root != m.n.from(dart) {
				continue
			}
			if onThinFace[at] || slices.ContainsFunc(leaving, func(e int32) bool { return e != dart/2 && m.n.edges[e].root == root }) {
				roots = append(roots, root)
			}
			leaving = append(leaving, dart/2)
		}
	}
	return roots
}

// fillGaps marks what is left of a face if it is small, and lies among thin ones.
func (m *mesh) fillGaps() {
	small := func(t int32) bool { return !m.thin[t] && !m.spared[t] && m.room[t] < ringRoom }
	var beside []int32
	for _, t := range m.chosen {
		for _, twin := range m.Twin[3*t : 3*t+3] {
			if small(twin / 3) {
				beside = append(beside, twin/3)
			}
		}
	}
	gaps, before := m.groups(beside, withinFaces, small), len(m.chosen)
	for i := range int32(gaps.Len()) {
		if m.isGap(gaps.At(i), small) {
			m.chosen = append(m.chosen, gaps.At(i)...)
		}
	}
	m.mark(m.chosen[before:], true)
}

func (m *mesh) isGap(gap []int32, small func(t int32) bool) bool {
	var area, outline, against float64
	room, continues := float32(0), false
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
			if outline += plane.Distance(a, b); m.thin[beyond] {
				against += plane.Distance(a, b)
				continues = continues || !m.isEdge(s)
			}
		}
		area, room = area+m.area(t), max(room, m.room[t])
	}
	width := m.widthAt(gap[0])
	isRound := roundness(area, outline) > 0.92
	return isRound || room < gapRoom && area < gapArea*width*width && (continues || against > outline/3)
}

// bridgeAt returns the last kind of bridge that any corner of some triangles is on.
func (m *mesh) bridgeAt(part []int32) (kind bridgeKind) {
	for _, t := range part {
		kind = max(kind, m.onBridge[m.From[3*t]], m.onBridge[m.From[3*t+1]], m.onBridge[m.From[3*t+2]])
	}
	return kind
}

// isUnderSkewBridge reports whether a part of a face is only the wedge between a bridge and the road below.
func (m *mesh) isUnderSkewBridge(part []int32) bool {
	if m.bridgeAt(part) != skewBridge {
		return false
	}
	sides := m.sides(part)
	return sides.mouths == 1 && sides.length < 1.5*longestSkew
}

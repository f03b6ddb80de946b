package delaunay

import "github.com/unlap/unlap/internal/plane"

// mostCrossed bounds the edges that one constraint may cross, since flipping
// them away can take the square of their number.
const mostCrossed = 2048

// Constrain makes an edge from a to b, and labels that side. It refuses if the
// edge would meet a point or another constraint, or if a or b repeats a point.
func (m *Mesh) Constrain(a, b, label int32) bool {
	s := m.Side(a, b)
	if s != None {
		free := m.Label[s] == None
		if free {
			m.link(s, m.Twin[s], label)
		}
		return free
	}
	crossed := m.crossed(a, b)
	if crossed == nil {
		return false
	}
	var made [][2]int32
	for len(crossed) > 0 {
		edge := crossed[0]
		crossed, s = crossed[1:], m.edge(edge)
		c, d := m.From[Prev(s)], m.From[Prev(m.Twin[s])]
		if !plane.Cross(m.Points[edge[0]], m.Points[edge[1]], m.Points[c], m.Points[d]) {
			crossed = append(crossed, edge) // Its two triangles are not convex yet.
			continue
		}
		if m.flip(s); plane.Cross(m.Points[a], m.Points[b], m.Points[c], m.Points[d]) {
			crossed = append(crossed, [2]int32{c, d})
		} else {
			made = append(made, [2]int32{c, d})
		}
	}
	s = m.Side(a, b)
	m.link(s, m.Twin[s], label)
	for _, edge := range made {
		m.suspect = append(m.suspect, m.edge(edge))
	}
	m.legalize(true)
	return true
}

// edge returns one of the sides between two points.
func (m *Mesh) edge(ends [2]int32) int32 {
	if m.Far(ends[0]) {
		return m.Side(ends[1], ends[0])
	}
	return m.Side(ends[0], ends[1])
}

// crossed returns the edges that the segment from a to b crosses, or nil if it cannot be an edge.
func (m *Mesh) crossed(a, b int32) (edges [][2]int32) {
	if m.out[a] == None || m.out[b] == None || a == b {
		return nil
	}
	side := func(v int32) int { return plane.Orient(m.Points[a], m.Points[b], m.Points[v]) }
	s := m.out[a]
	for side(m.To(s)) >= 0 || side(m.From[Prev(s)]) <= 0 {
		if s = m.Turn(s); s == m.out[a] {
			return nil
		}
	}
	// s runs from the right of the segment to its left.
	for s = Next(s); m.Label[s] == None && len(edges) < mostCrossed; {
		edges, s = append(edges, [2]int32{m.From[s], m.To(s)}), m.Twin[s]
		switch apex := m.From[Prev(s)]; {
		case apex == b:
			return edges
		case side(apex) > 0:
			s = Next(s)
		case side(apex) < 0:
			s = Prev(s)
		default:
			return nil
		}
	}
	return nil
}

package lanes

import (
	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
)

// rests gives lone lines their own coordinates back where they cross others.
// The mesh cannot hold those, since such lines may cross in a vertex.
type rests struct {
	byVertex map[cpipe.Vertex]*rest
	byPoint  map[int32]restPoint
}

// A rest is one block's return to its cluster's point.
type rest struct {
	pos     orb.Point
	revoked bool
}

type restPoint struct {
	*rest
	// kept says that the point goes to the cluster's point; the others vanish.
	kept bool
}

func (r *rests) add(point int32, v cpipe.Vertex, pos orb.Point) {
	if r.byVertex == nil {
		r.byVertex, r.byPoint = map[cpipe.Vertex]*rest{}, map[int32]restPoint{}
	}
	if r.byVertex[v] == nil {
		r.byVertex[v] = &rest{pos: pos}
	}
	r.byPoint[point] = restPoint{rest: r.byVertex[v]}
}

func (r *rests) keep(point int32) { r.byPoint[point] = restPoint{r.byPoint[point].rest, true} }

// revokePushed keeps the mesh's course wherever a lane has needed the room.
func (r *rests) revokePushed(m *mesh) {
	for i, p := range r.byPoint {
		if m.is(i, dropped) || m.is(m.points[i].node, stirred) {
			p.revoked = true
			continue
		}
		for _, far := range m.arms(i) {
			if m.is(m.points[far].node, stirred) {
				p.revoked = true
			}
		}
	}
}

// revokeOn revokes the rests on the marked lines, and reports whether there were any.
func (r *rests) revokeOn(m *mesh, lines []bool) (any bool) {
	for i, p := range r.byPoint {
		if lines[m.points[i].line] && !p.revoked {
			p.revoked, any = true, true
		}
	}
	return any
}

// sheet returns the lanes as they would be written.
func (r *rests) sheet(m *mesh) *sheet {
	n := 0
	for i := range m.points {
		n += bit(!m.is(int32(i), dropped))
	}
	s := &sheet{from: make([]int32, 1, len(m.first)+1), pos: make([]orb.Point, 0, n), point: make([]int32, 0, n)}
	for _, i := range m.first {
		for ; i != none; i = m.points[i].next {
			pos := m.points[i].pos
			if m.is(i, provisional) {
				if p := r.byPoint[i]; !p.revoked {
					if pos = p.pos; !p.kept {
						continue
					}
				}
			}
			s.pos, s.point = append(s.pos, pos), append(s.point, i)
		}
		s.from = append(s.from, int32(len(s.pos)))
	}
	return s
}

package mesh

import (
	"cmp"
	"context"
	"slices"

	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/plane/boxtree"
)

// A Cut asks for a new point at a share of a segment.
type Cut struct {
	Segment int32
	Share   float64
}

// A NewPoint lies at a share of the way between two older ones.
type NewPoint struct {
	Point, From, To int32
	Share           float64
}

// splits is a change that adds points. Rounding may put one a hair off its
// segment, so these pass the gate too. A group is the cuts of one segment.
type splits struct {
	m *Mesh
	// spans has the ends of each segment that was cut.
	spans [][2]int32
}

// Split adds the points that are at least apart gaps from each other and from
// their segment's ends, as far as the gate allows, and returns them.
func (m *Mesh) Split(ctx context.Context, cuts []Cut, apart float64) (added []NewPoint) {
	slices.SortFunc(cuts, func(a, b Cut) int {
		if a.Segment != b.Segment {
			return int(a.Segment - b.Segment)
		}
		return cmp.Compare(a.Share, b.Share)
	})
	c := &splits{m: m}
	for len(cuts) > 0 {
		s := cuts[0].Segment
		end := m.points[s].next
		least, last, done := apart/m.Step(s, end).Len(), s, 0.0
		for ; len(cuts) > 0 && cuts[0].Segment == s; cuts = cuts[1:] {
			if t := cuts[0].Share; t >= done+least && t <= 1-least {
				last, done = m.insert(s, end, last, t), t
				added = append(added, NewPoint{last, s, end, t})
			}
		}
		if last != s {
			c.spans = append(c.spans, [2]int32{s, end})
		}
	}
	if len(added) == 0 {
		return nil
	}
	m.Reindex()
	var altered []int32
	for g, span := range c.spans {
		for p := span[0]; p != span[1]; p = m.points[p].next {
			m.gate.edit[p], altered = int32(g)+1, append(altered, p)
		}
	}
	m.admit(ctx, c, make([]uint8, len(c.spans)), altered)
	for _, p := range added {
		m.gate.edit[p.From], m.gate.edit[p.Point] = 0, 0
	}
	return slices.DeleteFunc(added, func(p NewPoint) bool { return m.points[p.Point].dropped })
}

// insert adds a point after last, at share t of the way from a to b.
func (m *Mesh) insert(a, b, last int32, t float64) int32 {
	i, pa, pb := m.Len(), &m.points[a], &m.points[b]
	p := Point{
		pos: plane.Lerp(pa.pos, pb.pos, t), next: b, prev: last, node: i, joined: i, line: pa.line,
		Room: max(pa.Room, pb.Room), Width: min(pa.Width, pb.Width),
	}
	if pa.Is(Lane) || pb.Is(Lane) {
		p.Flags = Lane | Movable
	}
	if pa.Is(Tangled) && pb.Is(Tangled) {
		p.Flags = p.Flags&^Movable | Tangled
	}
	k := m.ScaleAt(p.pos)
	p.scaleX, p.place = float32(k.X), m.Project(plane.Lerp(m.Base(a), m.Base(b), t), k, m.points[last].place, pb.place)
	m.points[last].next, pb.prev = i, i
	m.points, m.Targets = append(m.points, p), append(m.Targets, plane.Lerp(m.Targets[a], m.Targets[b], t))
	return i
}

func (c *splits) causes(s int32) [2]int32 { return [2]int32{c.m.gate.edit[s] - 1, None} }

func (c *splits) tries() uint8 { return 1 }

func (c *splits) retreat(group int32, _ uint8, altered []int32) []int32 {
	m, a, b := c.m, c.spans[group][0], c.spans[group][1]
	for p := a; p != b; p = m.points[p].next {
		m.gate.edit[p], m.points[p].dropped, altered = 0, p != a, append(altered, p)
	}
	m.points[a].next, m.points[b].prev = b, a
	return altered
}

func (c *splits) cover(s int32) boxtree.Box { return c.m.segmentBox(s) }

// jumps is false: a point that a rounding error could pass is for the final check to find.
func (c *splits) jumps(_, _ int32) bool { return false }

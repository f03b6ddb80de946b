package mesh

import (
	"context"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/plane/boxtree"
)

// A Shortcut drops the points strictly between two of one line. None of those
// may be joined, and no two shortcuts may share a segment.
type Shortcut struct {
	From, To int32
	// second and last are the dropped points next to the two ends.
	second, last int32
}

// drops is a change that takes shortcuts.
type drops struct {
	m       *Mesh
	cuts    []Shortcut
	groups  []int32
	groupOf []int32
}

// Drop takes the shortcuts that the gate allows, in groups as for [Mesh.Move].
// It returns 1 for each group that was refused, and 0 for the others.
func (m *Mesh) Drop(ctx context.Context, cuts []Shortcut, groups []int32) []uint8 {
	if groups == nil {
		groups = flat.Count(len(cuts) + 1)
	}
	n := len(groups) - 1
	c := &drops{m, cuts, groups, make([]int32, len(cuts))}
	var altered []int32
	for g := range int32(n) {
		for i := groups[g]; i < groups[g+1]; i++ {
			cut := &cuts[i]
			cut.second, cut.last = m.points[cut.From].next, m.points[cut.To].prev
			c.groupOf[i], m.gate.edit[cut.From] = g, i+1
			altered = append(altered, cut.From)
			for p := cut.second; p != cut.To; p = m.points[p].next {
				m.points[p].dropped, altered = true, append(altered, p)
			}
			m.points[cut.From].next, m.points[cut.To].prev = cut.To, cut.From
		}
	}
	refused := make([]uint8, n)
	m.admit(ctx, c, refused, altered)
	for _, cut := range cuts {
		m.gate.edit[cut.From] = 0
	}
	return refused
}

func (c *drops) causes(s int32) [2]int32 {
	if edit := c.m.gate.edit[s]; edit != 0 {
		return [2]int32{c.groupOf[edit-1], None}
	}
	return [2]int32{None, None}
}

func (c *drops) tries() uint8 { return 1 }

func (c *drops) retreat(group int32, _ uint8, altered []int32) []int32 {
	m := c.m
	for _, cut := range c.cuts[c.groups[group]:c.groups[group+1]] {
		m.gate.edit[cut.From] = 0
		m.points[cut.From].next, m.points[cut.To].prev = cut.second, cut.last
		for p := cut.From; p != cut.To; p = m.points[p].next {
			m.points[p].dropped, altered = false, append(altered, p)
		}
	}
	return altered
}

func (c *drops) cover(s int32) boxtree.Box {
	m, box := c.m, c.m.segmentBox(s)
	if edit := m.gate.edit[s]; edit != 0 {
		for p := c.cuts[edit-1].second; p != c.cuts[edit-1].To; p = m.points[p].next {
			box = box.Union(m.Box(m.points[p].pos, m.points[p].pos))
		}
	}
	return box
}

func (c *drops) jumps(s, t int32) bool { return c.encloses(s, t) || c.encloses(t, s) }

// encloses reports whether an end of t lies between shortcut s and the old way.
func (c *drops) encloses(s, t int32) bool {
	m := c.m
	if m.gate.edit[s] == 0 {
		return false
	}
	cut := c.cuts[m.gate.edit[s]-1]
	from, to := m.points[cut.From].pos, m.points[cut.To].pos
	for _, q := range [2]orb.Point{m.points[t].pos, m.points[m.points[t].next].pos} {
		if q == from || q == to {
			continue
		}
		winding, a := winds(to, from, q), from
		for p := cut.second; a != to || p == cut.second; p = m.points[p].next {
			winding, a = winding+winds(a, m.points[p].pos, q), m.points[p].pos
		}
		if winding != 0 {
			return true
		}
	}
	return false
}

// winds is the signed number of times that ab crosses the ray from q to the east.
func winds(a, b, q orb.Point) int {
	if (a[1] > q[1]) == (b[1] > q[1]) {
		return 0
	}
	if side := plane.Orient(a, b, q); (side > 0) == (b[1] > a[1]) {
		return side
	}
	return 0
}

// Simplify calls skip for each stretch of a course that may be left out, in
// order, if point i may be tolerance(i) gaps from a shortcut.
func Simplify(course []orb.Point, k crs.Scale, tolerance func(i int) float64, skip func(from, to int)) {
	plane.Simplify(len(course), func(i, from, to int) float64 {
		foot, _ := plane.Nearest(k.Step(course[i], course[from]), k.Step(course[i], course[to]))
		return foot.Len() / tolerance(i)
	}, func(from, to int, greatest float64) bool {
		if greatest <= 1 {
			skip(from, to)
		}
		return greatest <= 1
	})
}

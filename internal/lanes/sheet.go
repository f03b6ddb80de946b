package lanes

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/lanes/boxtree"
	"github.com/unlap/unlap/internal/par"
)

// A sheet is the lanes as they will be written: line l has the positions from
// from[l] up to from[l+1], and point says which of the mesh's each one is.
type sheet struct {
	from  []int32
	pos   []orb.Point
	point []int32
	// encounters is filled in by survey.
	encounters []encounter
}

// An encounter is two segments of a sheet, the lower first, that meet other
// than in a join.
type encounter struct {
	i, j int32
	how  meeting
}

func (m *mesh) lineAt(s *sheet, i int32) int32 { return m.points[s.point[i]].line }

// sameLine reports whether two sheets draw a line alike.
func (s *sheet) sameLine(t *sheet, l int) bool {
	return slices.Equal(s.pos[s.from[l]:s.from[l+1]], t.pos[t.from[l]:t.from[l+1]]) &&
		slices.Equal(s.point[s.from[l]:s.from[l+1]], t.point[t.from[l]:t.from[l+1]])
}

// survey finds the encounters of a sheet. Given an earlier one, it searches
// only round the lines that differ, which are few.
func (m *mesh) survey(s, earlier *sheet) {
	fresh := make([]bool, len(m.first))
	indexed, others := []int32(nil), make([]int32, 0, len(s.pos))
	if earlier == nil {
		indexed, others = others, nil
	}
	for l := range fresh {
		list := &others
		if fresh[l] = earlier == nil || !s.sameLine(earlier, l); fresh[l] {
			list = &indexed
		}
		for i := s.from[l]; i+1 < s.from[l+1]; i++ {
			if s.pos[i] != s.pos[i+1] && m.limit.Contains(s.pos[i]) && m.limit.Contains(s.pos[i+1]) {
				*list = append(*list, i)
			}
		}
	}
	tree := boxtree.Build(indexed, func(i int32) boxtree.Box { return m.box(s.pos[i], s.pos[i+1]) })
	s.encounters = append(m.encounters(s, indexed, tree, true), m.encounters(s, others, tree, false)...)
	if earlier == nil {
		return
	}
	for _, e := range earlier.encounters {
		if a, b := m.lineAt(earlier, e.i), m.lineAt(earlier, e.j); !fresh[a] && !fresh[b] {
			s.encounters = append(s.encounters, encounter{e.i - earlier.from[a] + s.from[a], e.j - earlier.from[b] + s.from[b], e.how})
		}
	}
}

// encounters returns those of some segments with the ones in a tree. If they
// are in it themselves, each pair is found from its lower one.
func (m *mesh) encounters(s *sheet, segments []int32, tree *boxtree.Tree, inTree bool) []encounter {
	const chunk = 512
	found := make([][]encounter, (len(segments)+chunk-1)/chunk)
	// A cancelled run is reported by settle.
	_ = par.For(m.ctx, len(segments), chunk, func(_, lo, hi int) {
		var near []int32
		for _, i := range segments[lo:hi] {
			near = tree.Search(m.box(s.pos[i], s.pos[i+1]), near[:0])
			for _, j := range near {
				if inTree && j <= i {
					continue
				}
				e := encounter{min(i, j), max(i, j), meet(s.pos[i], s.pos[i+1], s.pos[j], s.pos[j+1])}
				if e.how != apart && (e.how != touches || !m.joined(s, e.i, e.j)) {
					found[lo/chunk] = append(found[lo/chunk], e)
				}
			}
		}
	})
	return slices.Concat(found...)
}

// joined reports whether two segments that touch do so in a node of both.
func (m *mesh) joined(s *sheet, i, j int32) bool {
	a, b := s.touch(i, j)
	return !a.inside && !b.inside && m.points[s.point[a.i]].node == m.points[s.point[b.i]].node
}

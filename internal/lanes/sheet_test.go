package lanes

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
)

// allEncounters compares every pair of segments.
func allEncounters(m *mesh, s *sheet) (all []encounter) {
	isSegment := func(i int32) bool { return m.lineAt(s, i) == m.lineAt(s, i+1) && s.pos[i] != s.pos[i+1] }
	for i := int32(0); int(i)+1 < len(s.pos); i++ {
		for j := i + 1; isSegment(i) && int(j)+1 < len(s.pos); j++ {
			if !isSegment(j) {
				continue
			}
			if how := meet(s.pos[i], s.pos[i+1], s.pos[j], s.pos[j+1]); how != apart && (how != touches || !m.joined(s, i, j)) {
				all = append(all, encounter{i, j, how})
			}
		}
	}
	return all
}

func TestASurveyOfChangedLinesFindsWhatAllPairsFind(t *testing.T) {
	m := startOf(t, "0 0,1 0,2 0,3 0", "0 1,1 1,2 1,3 1", "0 2,1 2,2 2,3 2", "0 3,1 3,2 3,3 3", "0 4,1 4,2 4,3 4")
	rng := rand.New(rand.NewPCG(1, 2))
	courses := make([][]orb.Point, len(m.first))
	var earlier *sheet
	kinds := map[meeting]bool{}
	for range 500 {
		s := &sheet{from: []int32{0}}
		for l, first := range m.first {
			if courses[l] == nil || rng.IntN(4) == 0 {
				courses[l] = make([]orb.Point, 2+rng.IntN(3))
				for k := range courses[l] {
					courses[l][k] = orb.Point{float64(rng.IntN(4)), float64(rng.IntN(4))}
				}
			}
			for k, pos := range courses[l] {
				s.pos, s.point = append(s.pos, pos), append(s.point, first+int32(k))
			}
			s.from = append(s.from, int32(len(s.pos)))
		}
		m.survey(s, earlier)
		slices.SortFunc(s.encounters, func(a, b encounter) int { return cmp.Or(cmp.Compare(a.i, b.i), cmp.Compare(a.j, b.j)) })
		if want := allEncounters(m, s); !slices.Equal(s.encounters, want) {
			t.Fatalf("%v meet in %v, not %v", courses, s.encounters, want)
		}
		for _, e := range s.encounters {
			kinds[e.how] = true
		}
		earlier = s
	}
	if len(kinds) != 3 {
		t.Errorf("only %v came up", kinds)
	}
}

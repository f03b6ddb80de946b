package cpipe

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// blocksInterleave looks at every four legs of every disc.
func blocksInterleave(ix *index, rank []int32) bool {
	legs, _ := rankedLegs(ix.Instance, rank)
	for c := range int32(ix.portsAt.Len()) {
		var rim []Vertex
		for _, p := range ix.portsAt.At(c) {
			for _, d := range legs.At(int32(p)) {
				rim = append(rim, ix.DartVertex[d])
			}
		}
		for i, a := range rim {
			for j := i + 1; j < len(rim); j++ {
				for k := j + 1; k < len(rim); k++ {
					if rim[k] == a && rim[j] != a && slices.Contains(rim[k:], rim[j]) {
						return true
					}
				}
			}
		}
	}
	return false
}

func TestVerifyFindsInterleavedBlocks(t *testing.T) {
	eachSmall(8, 600, 50, func(_ *rand.Rand, in *Instance) {
		ix := newIndex(in)
		if slices.Contains(ix.inner, true) {
			return
		}
		permuteAll(choices(ix), func() bool {
			rank := listedRanks(ix)
			if err := verify(in, &Solution{Rank: rank, Next: ix.rotations(rank)}, nil); (err != nil) != blocksInterleave(ix, rank) {
				t.Fatalf("%+v with ranks %v: %v", in, rank, err)
			}
			return false
		})
	})
}

func TestVerifyRefusesSpoiltSolutions(t *testing.T) {
	// A flat cycle holds a loop, which holds an edge. Darts 4 and 6 are theirs.
	in, left := sketch(t, closedStroke("a", "0 0,1 0,0 0", 1, 0), closedStroke("b", "0 0,0 0", 2, 1), openStroke("0 0,0 0", 2))
	class := sketchClass(t, in, left)
	for name, spoil := range map[string]func(*Solution){
		"a rank twice":         func(s *Solution) { s.Rank[0] = s.Rank[1] },
		"a rank in no pipe":    func(s *Solution) { s.Rank[2] = 0 },
		"the other order":      func(s *Solution) { s.Rank[0], s.Rank[1] = s.Rank[1], s.Rank[0] },
		"a broken rotation":    func(s *Solution) { s.Next[0] = 0 },
		"a dot missing":        func(s *Solution) { s.Dots = s.Dots[:1] },
		"a dot twice":          func(s *Solution) { s.Dots = append(s.Dots, s.Dots[0]) },
		"a dot before a host":  func(s *Solution) { slices.Reverse(s.Dots) },
		"a dot with no host":   func(s *Solution) { s.Dots[0].Host = None },
		"a dot outside":        func(s *Solution) { s.Dots[1].Host ^= 1 },
		"a dot inside out":     func(s *Solution) { s.Dots[0].Outer ^= 1 },
		"a dart out of range":  func(s *Solution) { s.Dots[0].Outer = 99 },
		"a count of crossings": func(s *Solution) { s.Crossings = 1 },
	} {
		s := mustDecide(t, in, class).Solution
		if spoil(s); verify(in, s, class) == nil {
			t.Errorf("%s passes", name)
		}
	}
}

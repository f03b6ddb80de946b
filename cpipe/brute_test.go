package cpipe

// searchSize returns the number of candidates that bruteForce may try.
func searchSize(in *Instance) float64 {
	size := 1.0
	for _, list := range choices(newIndex(in)) {
		for i := range list {
			size *= float64(i + 1)
		}
	}
	return size
}

// choices returns the lists to permute, as parts of ix: the strands of each
// pipe, and all but one dart of each vertex in a block with inner edges.
func choices(ix *index) [][]Dart {
	var lists [][]Dart
	for p := int32(0); p < int32(ix.dartsIn.Len()); p += 2 {
		lists = append(lists, ix.dartsIn.At(p))
	}
	for v, inner := range ix.inner {
		if inner {
			lists = append(lists, ix.dartsAt.At(int32(v))[1:])
		}
	}
	return lists
}

// permuteAll reorders the lists in every way until found returns true.
func permuteAll(lists [][]Dart, found func() bool) bool {
	if len(lists) == 0 {
		return found()
	}
	list := lists[0]
	if len(list) < 2 {
		return permuteAll(lists[1:], found)
	}
	rest := append([][]Dart{list[1:]}, lists[1:]...)
	for i := range list {
		list[0], list[i] = list[i], list[0]
		if permuteAll(rest, found) {
			return true
		}
		list[0], list[i] = list[i], list[0]
	}
	return false
}

// bruteForce tries every order and rotation, and returns nil if all have a crossing.
func bruteForce(in *Instance) *Solution {
	ix := newIndex(in)
	s := &Solution{Dots: looseDots(ix)}
	if permuteAll(choices(ix), func() bool {
		s.Rank = listedRanks(ix)
		s.Next = ix.rotations(s.Rank)
		for v, inner := range ix.inner {
			if darts := ix.dartsAt.At(int32(v)); inner {
				for i, d := range darts {
					s.Next[d] = darts[(i+1)%len(darts)]
				}
			}
		}
		return verify(in, s, nil) == nil
	}) {
		return s
	}
	return nil
}

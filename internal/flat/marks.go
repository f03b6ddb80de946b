package flat

import "slices"

// Marks is a set of indices. Users clear what they set, which costs less than clearing all.
type Marks []bool

// Set marks the indices, or clears them.
func (m Marks) Set(list []int32, to bool) {
	for _, i := range list {
		m[i] = to
	}
}

// Distinct removes the repeats from a list, and keeps its order. No index of
// the list may be marked, and none is afterwards.
func (m Marks) Distinct(list []int32) []int32 {
	out := list[:0]
	for _, i := range list {
		if !m[i] {
			m[i] = true
			out = append(out, i)
		}
	}
	m.Set(out, false)
	return out
}

// Sorted is [Marks.Distinct], ascending.
func (m Marks) Sorted(list []int32) []int32 {
	// Sorting costs about this many times as much for an index as a scan does for a mark.
	const sortCost = 64
	if len(list) < len(m)/sortCost {
		slices.Sort(list)
		return slices.Compact(list)
	}
	m.Set(list, true)
	list = list[:0]
	for i, marked := range m {
		if marked {
			m[i], list = false, append(list, int32(i))
		}
	}
	return list
}

// Grown returns a list with zeros appended, up to a length of n.
func Grown[S ~[]T, T any](list S, n int) S { return append(list, make(S, n-len(list))...) }

// Bit returns 1 for true and 0 for false, with no branch.
func Bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

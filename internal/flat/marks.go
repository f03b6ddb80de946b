package flat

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

// Grown returns a list with zeros appended, up to a length of n.
func Grown[S ~[]T, T any](list S, n int) S { return append(list, make(S, n-len(list))...) }

// Bit returns 1 for true and 0 for false, with no branch.
func Bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

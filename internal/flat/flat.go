// Package flat has lists and disjoint sets of indices, held in flat slices.
package flat

// Lists is a list of lists.
type Lists struct {
	// List i is Items[Start[i]:Start[i+1]].
	Start, Items []int32
}

// NewLists returns no lists, with room for so many lists and items.
func NewLists(lists, items int) Lists {
	return Lists{Start: make([]int32, 1, lists+1), Items: make([]int32, 0, items)}
}

// Len returns the number of lists.
func (l *Lists) Len() int { return len(l.Start) - 1 }

// At returns list i.
func (l *Lists) At(i int32) []int32 { return l.Items[l.Start[i]:l.Start[i+1]] }

// Open returns the items that were appended since the last Close.
func (l *Lists) Open() []int32 { return l.Items[l.Start[len(l.Start)-1]:] }

// Close makes a list of the open items.
func (l *Lists) Close() { l.Start = append(l.Start, int32(len(l.Items))) }

// Invert returns, for each key below n, the ascending indices at which keys has
// it. Negative keys are left out.
func Invert[K ~int32](n int, keys []K) Lists {
	start := make([]int32, n+2)
	for _, key := range keys {
		if key >= 0 {
			start[key+2]++
		}
	}
	for i := 2; i < len(start); i++ {
		start[i] += start[i-1]
	}
	items := make([]int32, start[n+1])
	for i, key := range keys {
		if key >= 0 {
			items[start[key+1]] = int32(i)
			start[key+1]++
		}
	}
	return Lists{Start: start[:n+1], Items: items}
}

// Filled returns n copies of a value.
func Filled[T any](n int, value T) []T {
	s := make([]T, n)
	for i := range s {
		s[i] = value
	}
	return s
}

// Count returns the numbers from 0 up to n.
func Count(n int) []int32 {
	s := make([]int32, n)
	for i := range s {
		s[i] = int32(i)
	}
	return s
}

// Sets is a union-find structure, in which Count(n) is n sets of one.
type Sets []int32

// Find returns the least member of the set of i.
func (s Sets) Find(i int32) int32 {
	for s[i] != i {
		s[i] = s[s[i]]
		i = s[i]
	}
	return i
}

// Unite merges the sets of i and j.
func (s Sets) Unite(i, j int32) {
	i, j = s.Find(i), s.Find(j)
	s[max(i, j)] = min(i, j)
}

// Package flat has lists and disjoint sets of indices, held in flat slices.
package flat

// ListsOf is a list of lists of indices.
type ListsOf[T ~int32] struct {
	// List i is Items[Start[i]:Start[i+1]].
	Start []int32
	Items []T
}

// Lists is a list of lists of plain indices.
type Lists = ListsOf[int32]

// NewLists returns no lists, with room for so many lists and items.
func NewLists(lists, items int) Lists {
	return Lists{Start: make([]int32, 1, lists+1), Items: make([]int32, 0, items)}
}

// Len returns the number of lists.
func (l *ListsOf[T]) Len() int { return len(l.Start) - 1 }

// At returns list i.
func (l *ListsOf[T]) At(i int32) []T { return l.Items[l.Start[i]:l.Start[i+1]] }

// Size returns the length of list i.
func (l *ListsOf[T]) Size(i int32) int32 { return l.Start[i+1] - l.Start[i] }

// Close makes a list of the items that were appended since the last one.
func (l *ListsOf[T]) Close() { l.Start = append(l.Start, int32(len(l.Items))) }

// Invert returns, for each key below n, the ascending indices at which keys has
// it. Negative keys are left out.
func Invert[K ~int32](n int, keys []K) Lists { return Group[int32](keys, n) }

// Group is [Invert] for any type of index.
func Group[T, K ~int32](keys []K, n int) ListsOf[T] {
	start := make([]int32, n+2)
	for _, key := range keys {
		if key >= 0 {
			start[key+2]++
		}
	}
	for i := 2; i < len(start); i++ {
		start[i] += start[i-1]
	}
	items := make([]T, start[n+1])
	for i, key := range keys {
		if key >= 0 {
			items[start[key+1]] = T(i)
			start[key+1]++
		}
	}
	return ListsOf[T]{Start: start[:n+1], Items: items}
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
func Count(n int) []int32 { return Sequence[int32](n) }

// Sequence is [Count] for any type of index.
func Sequence[T ~int32](n int) []T {
	s := make([]T, n)
	for i := range s {
		s[i] = T(i)
	}
	return s
}

// SetsOf is a union-find structure. Each set is named by its least member.
type SetsOf[T ~int32] []T

// Sets holds plain indices. Count(n) is n sets of one.
type Sets = SetsOf[int32]

// NewSets returns n sets of one.
func NewSets[T ~int32](n int) SetsOf[T] { return Sequence[T](n) }

// Find returns the name of the set of i.
func (s SetsOf[T]) Find(i T) T {
	for s[i] != i {
		s[i] = s[s[i]]
		i = s[i]
	}
	return i
}

// Unite merges the sets of i and j, and reports whether they were two.
func (s SetsOf[T]) Unite(i, j T) bool {
	i, j = s.Find(i), s.Find(j)
	s[max(i, j)] = min(i, j)
	return i != j
}

// Names returns the name of each member's set, in the memory of s.
func (s SetsOf[T]) Names() []T {
	for i, parent := range s {
		s[i] = s[parent]
	}
	return s
}

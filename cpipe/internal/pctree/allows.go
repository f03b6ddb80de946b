package pctree

import (
	"cmp"
	"slices"

	"github.com/unlap/unlap/cpipe/internal/planar"
)

// A span is the lowest and the highest place of the leaves on a branch.
type span struct{ low, high int32 }

// Allows reports whether a tree allows its leaves to be in the order of their
// places. First is its leaf with the lowest place.
func (f *Forest) Allows(first int32, place []int32) bool {
	branches := f.hang(first)
	f.spans = planar.Zeroed(f.spans, len(branches))
	for i, b := range slices.Backward(branches) {
		if b.up == None {
			f.spans[i] = span{place[b.down], place[b.down]}
			continue
		}
		children := f.spans[b.from:b.to]
		if len(children) == 0 {
			continue
		}
		if !f.Arms[b.up].Rigid {
			slices.SortFunc(children, func(a, b span) int { return cmp.Compare(a.low, b.low) })
		} else if children[0].low > children[1].low {
			slices.Reverse(children)
		}
		for j := 1; j < len(children); j++ {
			if children[j-1].high > children[j].low {
				return false
			}
		}
		f.spans[i] = span{children[0].low, children[len(children)-1].high}
	}
	return true
}

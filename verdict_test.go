package unlap

import (
	"testing"

	"github.com/unlap/unlap/cpipe"
)

func TestSameClassIgnoresOnlyTheNumbersOfBoundedRegions(t *testing.T) {
	twoLoops := func(left ...cpipe.Region) *cpipe.Embedding[cpipe.Dart] {
		return &cpipe.Embedding[cpipe.Dart]{Next: []cpipe.Dart{1, 0, 3, 2}, Left: left}
	}
	apart := twoLoops(1, 0, 2, 0)
	if !sameClass(apart, twoLoops(2, 0, 1, 0)) {
		t.Error("renumbered regions make another class")
	}
	turned := twoLoops(1, 0, 2, 0)
	turned.Next = []cpipe.Dart{3, 2, 1, 0}
	for name, other := range map[string]*cpipe.Embedding[cpipe.Dart]{
		"nested": twoLoops(1, 0, 2, 1), "reversed": twoLoops(0, 1, 2, 0), "other rotations": turned,
	} {
		if sameClass(apart, other) || sameClass(other, apart) {
			t.Errorf("%s counts as the same class", name)
		}
	}
}

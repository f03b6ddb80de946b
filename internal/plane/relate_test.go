package plane

import (
	"testing"

	"github.com/paulmach/orb"
)

func TestRelate(t *testing.T) {
	for other, want := range map[[2]orb.Point]Relation{
		{{2, -1}, {2, 1}}: Crosses, {{2, 0}, {2, 1}}: Touches, {{4, 0}, {6, 0}}: Touches, {{4, -1}, {4, 1}}: Touches,
		{{3, 0}, {6, 0}}: Overlaps, {{5, 0}, {6, 0}}: Disjoint, {{5, 0}, {3, 1}}: Disjoint, {{0, 1}, {4, 1}}: Disjoint,
	} {
		if got := Relate(orb.Point{0, 0}, orb.Point{4, 0}, other[0], other[1]); got != want {
			t.Errorf("%v meets it as %d, not %d", other, got, want)
		}
	}
}

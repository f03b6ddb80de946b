package finish

import (
	"testing"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/lanes/lanestest"
	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/internal/sketch"
	"github.com/unlap/unlap/reduce"
)

// polished returns a lone line after its mesh has been edited and polished.
func polished(t *testing.T, line string, edit func(m *mesh.Mesh)) orb.LineString {
	t.Helper()
	d, _ := lanestest.Ordered(t, sketch.Layer(line), reduce.JoinNone)
	m := lanestest.Mesh(t, mesh.Movable, line)
	edit(m)
	Polish(t.Context(), m, d)
	return lanestest.Course(m, 0)
}

func TestOnlyAddedPointsGoFromAStraight(t *testing.T) {
	got := polished(t, "0 0,5 0,10 0", func(m *mesh.Mesh) { m.Split(t.Context(), []mesh.Cut{{Share: 0.5}}, 1) })
	if !got.Equal(orb.LineString{{0, 0}, {5, 0}, {10, 0}}) {
		t.Errorf("the line is %v", got)
	}
}

func TestANewCornerIsBluntedAndRounded(t *testing.T) {
	got := polished(t, "0 0,5.0001 0,10.0001 0", func(m *mesh.Mesh) {
		m.Move(t.Context(), []mesh.Shift{{Node: 1, To: orb.Point{5, 5}}}, nil, 1)
	})
	if !got.Equal(orb.LineString{{0, 0}, {4.51, 4.51}, {5.49, 4.51}, {10.0001, 0}}) {
		t.Errorf("the line is %v", got)
	}
}

// A mouth can come to lie on the cluster where the drawing's last line ends.
func TestAnInnerPointAtTheLastEnd(t *testing.T) {
	d, _ := lanestest.Ordered(t, sketch.Layer("0 0,9 0"), reduce.JoinNone)
	b := mesh.NewBuilder(lanestest.Frame(d, 20), d.Points, 1, 3)
	const mouth = 1
	b.Add(0, 0, d.Points[0], 0, 0)
	b.Add(mouth, 0, d.Points[1], 1, 0)
	b.Add(2, 0, orb.Point{9, 1}, 1, 0)
	if m, _ := b.Build(t.Context(), func(int32) bool { return true }); isSpare(m, d, mouth) {
		t.Error("a point on an input vertex is spare")
	}
}

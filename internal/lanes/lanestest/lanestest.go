// Package lanestest has what the tests of the lanes packages share.
package lanestest

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/sketch"
	"github.com/unlap/unlap/reduce"
)

// Walks returns random walks on a grid whose streets are step apart.
func Walks(seed uint64, count, length, side int, step float64) *geo.Layer {
	rng, layer := rand.New(rand.NewPCG(seed, 0)), &geo.Layer{}
	for range count {
		g := geo.Geometry{Type: geo.LineString}
		at, way := [2]int{rng.IntN(side), rng.IntN(side)}, rng.IntN(4)
		for g.Len() < length {
			if next := at[way%2] + 1 - way/2*2; next < 0 || next >= side || rng.IntN(4) == 0 {
				way = (way + 1 + 2*rng.IntN(2)) % 4
			} else {
				at[way%2] = next
				g.Coords = append(g.Coords, step*float64(at[0]), step*float64(at[1]))
			}
		}
		layer.Features = append(layer.Features, geo.Feature{Geometry: g})
	}
	return layer
}

// Ordered returns the drawing of a layer, with no snapping, and an order for it.
func Ordered(t testing.TB, layer *geo.Layer, join reduce.Join) (*reduce.Drawing, *cpipe.Solution) {
	t.Helper()
	return OrderedWith(t, layer, reduce.Options{Join: join})
}

// OrderedWith is [Ordered] with any options.
func OrderedWith(t testing.TB, layer *geo.Layer, opts reduce.Options) (*reduce.Drawing, *cpipe.Solution) {
	t.Helper()
	drawings, err := reduce.Reduce(t.Context(), layer, opts)
	if err != nil {
		t.Fatal(err)
	}
	verdict, err := cpipe.Decide(t.Context(), &drawings[0].Instance, nil)
	if err != nil {
		t.Fatal(err)
	}
	order, err := cpipe.Arrange(t.Context(), &drawings[0].Instance, verdict, cpipe.Right)
	if err != nil {
		t.Fatal(err)
	}
	return drawings[0], order
}

// Distances returns the least and the greatest distance from points along a to b.
func Distances(a, b orb.LineString) (least, most float64) {
	least = math.Inf(1)
	for i := range a[1:] {
		for step := range 9 {
			d := planar.DistanceFrom(b, plane.Lerp(a[i], a[i+1], float64(step)/8))
			least, most = min(least, d), max(most, d)
		}
	}
	return least, most
}

// Frame returns the frame in which a planar drawing has a gap of 1.
func Frame(d *reduce.Drawing, maxShift float64) *mesh.Frame {
	return mesh.NewFrame(d.Points, crs.Metric{}, false, 1, maxShift)
}

// Mesh returns the mesh of some lines such as "0 0,9 0", as they are. Each is
// its own centre line, with a gap of 1 and a largest shift of 20.
func Mesh(t testing.TB, flags mesh.Flags, lines ...string) *mesh.Mesh {
	t.Helper()
	var centre []orb.Point
	var lineOf []int32
	for l, text := range lines {
		for line, i := sketch.Line(text), 0; i < line.Len(); i++ {
			centre, lineOf = append(centre, line.At(i)), append(lineOf, int32(l))
		}
	}
	b := mesh.NewBuilder(mesh.NewFrame(centre, crs.Metric{}, false, 1, 20), centre, len(lines), len(centre))
	for i, pos := range centre {
		b.Add(int32(i), lineOf[i], pos, i, flags)
	}
	m, faults := b.Build(t.Context(), func(int32) bool { return true })
	if len(faults) > 0 {
		t.Fatalf("segments %v touch", faults)
	}
	return m
}

// Course returns the points of one line of a mesh.
func Course(m *mesh.Mesh, line int) (course orb.LineString) {
	for i := m.Firsts()[line]; i != mesh.None; i = m.At(i).Next() {
		course = append(course, m.At(i).Pos())
	}
	return course
}

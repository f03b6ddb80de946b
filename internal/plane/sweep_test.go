package plane

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
)

func faces(t *testing.T, points []orb.Point, ends []int32) (left, around []int32, err error) {
	next := Rotation(len(points), ends, func(d int32) (from, to orb.Point) { return points[ends[d]], points[ends[d^1]] })
	return Faces[int32](t.Context(), points, ends, next)
}

func isPlane(points []orb.Point, ends []int32) bool {
	for d := 0; d < len(ends); d += 2 {
		a, b := points[ends[d]], points[ends[d+1]]
		if slices.ContainsFunc(points, func(p orb.Point) bool { return Between(a, p, b) }) {
			return false
		}
		for e := 0; e < d; e += 2 {
			if c, p := points[ends[e]], points[ends[e+1]]; Cross(a, b, c, p) || a == c && b == p || a == p && b == c {
				return false
			}
		}
	}
	return true
}

// Edges are added at random, and kept if the drawing stays plane.
func TestSweepAgreesWithAllPairs(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 60 {
		points := make([]orb.Point, 14)
		for i := range points {
			points[i] = orb.Point{float64(r.IntN(6)), float64(r.IntN(6))}
		}
		points, _ = Distinct(points)
		var ends []int32
		for range 30 {
			pair := r.Perm(len(points))
			more := append(slices.Clone(ends), int32(pair[0]), int32(pair[1]))
			_, _, err := faces(t, points, more)
			var contact *Contact
			if errors.As(err, &contact) == isPlane(points, more) {
				t.Fatalf("points %v, edges %v: got %v", points, more, err)
			}
			if err == nil {
				ends = more
			}
		}
	}
}

func TestFacesNest(t *testing.T) {
	// A triangle holds a triangle, which holds a dot, and also a stick. Another dot lies above them all.
	points := []orb.Point{{0, 0}, {90, 0}, {0, 90}, {10, 10}, {30, 10}, {10, 30}, {12, 12}, {20, 40}, {20, 50}, {20, 99}}
	left, around, err := faces(t, points, []int32{0, 1, 1, 2, 2, 0, 3, 4, 4, 5, 5, 3, 7, 8})
	if want := []int32{1, 0, 1, 0, 1, 0, 2, 1, 2, 1, 2, 1, 1, 1}; err != nil || !slices.Equal(left, want) {
		t.Errorf("got %v, %v; want %v", left, err, want)
	}
	if around[6] != 2 || around[9] != 0 {
		t.Errorf("the dots lie in regions %d and %d, want 2 and 0", around[6], around[9])
	}
}

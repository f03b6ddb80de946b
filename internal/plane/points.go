package plane

import (
	"cmp"
	"math"
	"math/bits"

	"github.com/paulmach/orb"
)

// Distinct numbers the distinct points in order of first appearance. It returns
// them, in the memory of its argument, and the number of each point given.
func Distinct(points []orb.Point) (distinct []orb.Point, number []int32) {
	width := bits.Len(uint(len(points) + len(points)/2))
	table := make([]int32, 1<<width) // a number plus 1, or 0 for a free slot
	distinct, number = points[:0], make([]int32, len(points))
	for i, p := range points {
		// Adding 0 turns -0 into 0.
		hash := math.Float64bits(p[0]+0) * 0x9e3779b97f4a7c15
		hash = (hash ^ hash>>32 ^ bits.RotateLeft64(math.Float64bits(p[1]+0), 29)) * 0xd6e8feb86659fd93
		slot := int(hash >> (64 - width))
		for table[slot] != 0 && distinct[table[slot]-1] != p {
			slot = (slot + 1) & (len(table) - 1)
		}
		if table[slot] == 0 {
			distinct = append(distinct, p)
			table[slot] = int32(len(distinct))
		}
		number[i] = table[slot] - 1
	}
	return distinct, number
}

// Compare orders points by x and then by y, and so along any straight line.
func Compare(p, q orb.Point) int {
	if p[0] != q[0] {
		return cmp.Compare(p[0], q[0])
	}
	return cmp.Compare(p[1], q[1])
}

// Cross reports, exactly, whether the segments ab and cd cross at a point inside both.
func Cross(a, b, c, d orb.Point) bool {
	return Orient(a, b, c)*Orient(a, b, d) < 0 && Orient(c, d, a)*Orient(c, d, b) < 0
}

// Between reports, exactly, whether p lies on the segment ab and is neither end.
func Between(a, p, b orb.Point) bool {
	for axis := range 2 {
		if a[axis] == b[axis] { // Level and upright segments would take Orient's slow path.
			return p[axis] == a[axis] && min(a[1-axis], b[1-axis]) < p[1-axis] && p[1-axis] < max(a[1-axis], b[1-axis])
		}
	}
	return (a[0] < p[0] && p[0] < b[0] || b[0] < p[0] && p[0] < a[0]) && Orient(a, b, p) == 0
}

// BoundOf is [orb.MultiPoint.Bound] made several times as fast. That of no points is zero.
func BoundOf(points []orb.Point) orb.Bound {
	if len(points) == 0 {
		return orb.Bound{}
	}
	all := points[0].Bound()
	for _, p := range points[1:] {
		all = union(all, p.Bound())
	}
	return all
}

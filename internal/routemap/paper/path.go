package paper

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/plane"
)

// A Path is a line on paper. Methods need two points or more, and change none.
type Path []plane.Vec

// Turn returns the angle from direction u to v, positive to the left.
func Turn(u, v plane.Vec) float64 { return math.Atan2(u.Cross(v), u.Dot(v)) }

// Meet returns where the lines p + su and q + tv meet. Both are NaN or infinite
// if the lines are parallel.
func Meet(p, u, q, v plane.Vec) (s, t float64) {
	across, sin := q.Sub(p), u.Cross(v)
	return across.Cross(v) / sin, across.Cross(u) / sin
}

// Box returns the bounds of some points, with a margin.
func Box(margin float64, points ...plane.Vec) orb.Bound {
	lo, hi := points[0], points[0]
	for _, p := range points[1:] {
		lo, hi = plane.Vec{X: min(lo.X, p.X), Y: min(lo.Y, p.Y)}, plane.Vec{X: max(hi.X, p.X), Y: max(hi.Y, p.Y)}
	}
	return orb.Bound{Min: orb.Point{lo.X - margin, lo.Y - margin}, Max: orb.Point{hi.X + margin, hi.Y + margin}}
}

// Last returns the last point.
func (p Path) Last() plane.Vec { return p[len(p)-1] }

// Length returns the length.
func (p Path) Length() (length float64) {
	for i := 1; i < len(p); i++ {
		length += plane.Distance(p[i-1], p[i])
	}
	return length
}

// Reversed returns the path backwards.
func (p Path) Reversed() Path {
	back := slices.Clone(p)
	slices.Reverse(back)
	return back
}

// locate returns the segment that ends at point i and holds the point so far
// along, which stops at the path's ends.
func (p Path) locate(along float64) (i int, at plane.Vec) {
	for i = 1; ; i++ {
		length := plane.Distance(p[i-1], p[i])
		if along <= 0 {
			return i, p[i-1]
		} else if along < length {
			return i, plane.Mix(p[i-1], p[i], along/length)
		} else if along -= length; i == len(p)-1 {
			return i, p[i]
		}
	}
}

// At returns the point so far along, and the direction there.
func (p Path) At(along float64) (at, heading plane.Vec) {
	i, at := p.locate(along)
	return at, plane.Heading(p[i-1], p[i])
}

// Part returns the path between two distances along it.
func (p Path) Part(from, to float64) Path {
	i, start := p.locate(from)
	j, end := p.locate(to)
	part := slices.Compact(slices.Concat(Path{start}, p[i:max(i, j)], Path{end}))
	if len(part) == 1 {
		return append(part, end)
	}
	return part
}

// Nearest returns how far along the path it comes nearest to q, and how near.
func (p Path) Nearest(q plane.Vec) (along, distance float64) {
	distance = math.Inf(1)
	for i, passed := 1, 0.0; i < len(p); i++ {
		foot, share := plane.Foot(q, p[i-1], p[i])
		length := plane.Distance(p[i-1], p[i])
		if d := plane.Distance(foot, q); d < distance {
			along, distance = passed+share*length, d
		}
		passed += length
	}
	return along, distance
}

// Divided returns the ends of n parts of equal length along the path.
func (p Path) Divided(n int) Path {
	even, step := append(make(Path, 0, n+1), p[0]), p.Length()/float64(n)
	for i, next := 1, step; i < len(p); i++ {
		length := plane.Distance(p[i-1], p[i])
		for ; next < length && len(even) < n; next += step {
			even = append(even, plane.Mix(p[i-1], p[i], next/length))
		}
		next -= length
	}
	for len(even) <= n {
		even = append(even, p.Last())
	}
	return even
}

// Simplified returns the path without the points that are within a tolerance of a shortcut.
func (p Path) Simplified(tolerance float64) Path {
	kept, next := make(Path, 0, len(p)/2+2), 0
	plane.Simplify(len(p), func(i, from, to int) float64 {
		foot, _ := plane.Foot(p[i], p[from], p[to])
		return plane.Distance(foot, p[i])
	}, func(from, to int, greatest float64) bool {
		if greatest <= tolerance {
			kept, next = append(kept, p[next:from+1]...), to
		}
		return greatest <= tolerance
	})
	return append(kept, p[next:]...)
}

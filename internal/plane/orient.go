// Package plane has vectors, exact predicates, simplification and spatial indexes.
package plane

import (
	"math"
	"math/big"

	"github.com/paulmach/orb"
)

// orientError bounds the relative error of the rounded determinant: (3+16ε)ε
// in Shewchuk's "Adaptive precision floating-point arithmetic", rounded up.
const orientError = 3.4e-16

// Orient returns +1 if a, b, c turn left, -1 if they turn right and 0 if they
// are collinear. It is exact for finite coordinates.
func Orient(a, b, c orb.Point) int {
	// The conversions keep the compiler from fusing, which the bound does not cover.
	left, right := float64((b[0]-a[0])*(c[1]-a[1])), float64((b[1]-a[1])*(c[0]-a[0]))
	det, doubt := left-right, orientError*(math.Abs(left)+math.Abs(right))+1e-300
	switch {
	case det > doubt:
		return 1
	case det < -doubt:
		return -1
	}
	return orientExact(a, b, c)
}

// orientExact sums the determinant's six products with no rounding.
func orientExact(a, b, c orb.Point) int {
	if c == a || c == b || a == b {
		return 0
	}
	var store [12]float64
	sum := store[:0]
	for _, f := range [6][2]float64{{a[0], b[1]}, {-a[1], b[0]}, {b[0], c[1]}, {-b[1], c[0]}, {c[0], a[1]}, {-c[1], a[0]}} {
		product := float64(f[0] * f[1])
		if size := math.Abs(product); size > 1e300 || size < 1e-280 && f[0] != 0 && f[1] != 0 {
			return Determinant(a, b, c).Sign() // The product's error would not fit a double.
		}
		sum = grow(grow(sum, math.FMA(f[0], f[1], -product)), product)
	}
	switch {
	case len(sum) == 0:
		return 0
	case sum[len(sum)-1] > 0:
		return 1
	}
	return -1
}

// grow adds x to an expansion: non-zero doubles that do not overlap, smallest first.
func grow(expansion []float64, x float64) []float64 {
	out := expansion[:0]
	for _, part := range expansion {
		sum := x + part
		rounded := sum - x
		if rest := (x - (sum - rounded)) + (part - rounded); rest != 0 {
			out = append(out, rest)
		}
		x = sum
	}
	if x != 0 {
		out = append(out, x)
	}
	return out
}

// Determinant returns twice the signed area of a triangle, exactly and slowly.
func Determinant(a, b, c orb.Point) *big.Rat {
	minus := func(x, y float64) *big.Rat {
		r := new(big.Rat).SetFloat64(x)
		return r.Sub(r, new(big.Rat).SetFloat64(y))
	}
	left, right := minus(b[0], a[0]), minus(b[1], a[1])
	return left.Sub(left.Mul(left, minus(c[1], a[1])), right.Mul(right, minus(c[0], a[0])))
}

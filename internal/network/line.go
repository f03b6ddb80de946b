package network

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
)

// position returns all the numbers of a line's position i.
func position(line *geo.Geometry, i int) []float64 {
	stride := line.Layout.Stride()
	return line.Coords[i*stride : (i+1)*stride : (i+1)*stride]
}

// between returns a position at p, with the Z and M of a place on a line's segment.
func between(line *geo.Geometry, segment int, share float64, p orb.Point) []float64 {
	numbers := slices.Clone(position(line, segment))
	numbers[0], numbers[1] = p[0], p[1]
	for k := 2; k < len(numbers) && share > 0; k++ {
		numbers[k] += float64(share * (position(line, segment+1)[k] - numbers[k]))
	}
	return numbers
}

func length(metric crs.Metric, line *geo.Geometry) (sum float64) {
	for i := 1; i < line.Len(); i++ {
		sum += metric.Distance(line.At(i-1), line.At(i))
	}
	return sum
}

func lineThrough(points ...orb.Point) geo.Geometry { return geo.FromOrb(orb.LineString(points)) }

func reversedLine(line geo.Geometry) geo.Geometry {
	out := geo.Geometry{Type: geo.LineString, Layout: line.Layout, Members: line.Members, Coords: make([]float64, 0, len(line.Coords))}
	extendLine(&out, &line, true)
	return out
}

// extendLine runs a line on along a piece that starts, or if reversed ends, at
// its end. Its layout must have all that the piece's has.
func extendLine(line, piece *geo.Geometry, reversed bool) {
	for k := min(line.Len(), 1); k < piece.Len(); k++ {
		i := k
		if reversed {
			i = piece.Len() - 1 - k
		}
		p := piece.At(i)
		z, m := piece.ZM(i)
		line.Coords = append(line.Coords, p[0], p[1])
		if line.Layout&geo.XYZ != 0 {
			line.Coords = append(line.Coords, z)
		}
		if line.Layout&geo.XYM != 0 {
			line.Coords = append(line.Coords, m)
		}
	}
}

// sizeDigits are those of a length that is written. Any more are noise.
const sizeDigits = 10

// rounded returns a length with its significant digits.
func rounded(length float64) float64 {
	if length == 0 {
		return 0
	}
	unit := math.Pow10(max(0, sizeDigits-1-int(math.Floor(math.Log10(length)))))
	if math.IsInf(unit, 0) {
		return length
	}
	return math.Round(length*unit) / unit
}

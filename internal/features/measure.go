package features

import (
	"context"
	"encoding/binary"
	"hash/fnv"
	"math"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/par"
)

// chunk is how many features make a brief piece of work, even if they are long routes.
const chunk = 64

// Length returns that of all the features' lines.
func Length(ctx context.Context, metric crs.Metric, features []geo.Feature, rings bool) (length float64, err error) {
	sums := make([]float64, len(features)/chunk+1)
	err = par.For(ctx, len(features), chunk, func(_, lo, hi int) {
		sum := 0.0
		for i := lo; i < hi; i++ {
			for line := range features[i].Geometry.Lines(rings) {
				for k := range line.Len() - 1 {
					sum += metric.Distance(line.At(k), line.At(k+1))
				}
			}
		}
		sums[lo/chunk] = sum
	})
	for _, sum := range sums {
		length += sum
	}
	return length, err
}

// AcrossAntimeridian counts the lines of a layer that step across longitude 180.
func AcrossAntimeridian(layer *geo.Layer, rings bool) (lines int) {
	for i := range layer.Features {
		for line := range layer.Features[i].Geometry.Lines(rings) {
			for k := 1; k < line.Len(); k++ {
				if crs.CrossesAntimeridian(line.At(k-1), line.At(k)) {
					lines++
					break
				}
			}
		}
	}
	return lines
}

// Hash returns one of the x and y of a geometry's lines and rings. Reports store
// it, so it may never change.
func Hash(g *geo.Geometry) uint64 {
	h := fnv.New64a()
	var bits []byte
	for line := range g.Lines(true) {
		bits = bits[:0]
		for i := range line.Len() {
			for _, v := range line.At(i) {
				bits = binary.LittleEndian.AppendUint64(bits, math.Float64bits(v))
			}
		}
		_, _ = h.Write(bits) // A hash cannot fail.
	}
	return h.Sum64()
}

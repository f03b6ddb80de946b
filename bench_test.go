package unlap_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
)

// block returns the vertices of a gently bent street between two corners of a
// grid, all but the last.
func block(from, to [2]int) (coords []float64) {
	for i, bend := range [...]float64{0, 2, 3, 2} {
		t := float64(i) / 4
		coords = append(coords, 100*(float64(from[0])+t*float64(to[0]-from[0]))+bend, 100*(float64(from[1])+t*float64(to[1]-from[1]))+bend)
	}
	return coords
}

func addWalk(layer *geo.Layer, corners ...[2]int) {
	line := geo.Geometry{Type: geo.LineString}
	for i, corner := range corners[1:] {
		line.Coords = append(line.Coords, block(corners[i], corner)...)
	}
	last, n := corners[len(corners)-1], len(layer.Features)
	line.Coords = append(line.Coords, 100*float64(last[0]), 100*float64(last[1]))
	properties := fmt.Sprintf(`{"n":%d,"route":"R%d","pair":%d,"kind":"street"}`, n, n%12, n/2)
	layer.Features = append(layer.Features, geo.Feature{Properties: geo.Value(properties), Geometry: line})
}

// streets returns a grid with a line for each block, or one each way.
func streets(size int, twoWay bool) *geo.Layer {
	layer := &geo.Layer{}
	for i := range size * size {
		x, y := i%size, i/size
		for _, to := range [][2]int{{x + 1, y}, {x, y + 1}} {
			if addWalk(layer, [2]int{x, y}, to); twoWay {
				addWalk(layer, to, [2]int{x, y})
			}
		}
	}
	return layer
}

// routes returns long walks through a grid, which fan out from one corner.
func routes(count, blocks int) *geo.Layer {
	layer, r := &geo.Layer{}, rand.New(rand.NewPCG(1, 1))
	for range count {
		corners := [][2]int{{0, 0}}
		for len(corners) <= blocks {
			next := corners[len(corners)-1]
			next[r.IntN(2)]++
			corners = append(corners, next)
		}
		addWalk(layer, corners...)
	}
	return layer
}

func benchmark(b *testing.B, run func(context.Context, *geo.Layer, unlap.Options) (*unlap.Result, error)) {
	for _, c := range []struct {
		name   string
		layer  *geo.Layer
		groups []string
	}{
		{"one-way", streets(50, false), nil},
		{"two-way", streets(50, true), nil},
		{"routes", routes(30, 60), nil},
		{"many-groups", streets(50, true), []string{"pair"}},
	} {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				must(run(b.Context(), c.layer, unlap.Options{GroupBy: c.groups}))
			}
		})
	}
}

func BenchmarkCheck(b *testing.B) {
	benchmark(b, func(ctx context.Context, layer *geo.Layer, opts unlap.Options) (*unlap.Result, error) {
		return unlap.Check(ctx, layer, unlap.CheckOptions{Options: opts})
	})
}

func BenchmarkSeparate(b *testing.B) {
	benchmark(b, func(ctx context.Context, layer *geo.Layer, opts unlap.Options) (*unlap.Result, error) {
		return unlap.Separate(ctx, layer, unlap.SeparateOptions{Options: opts})
	})
}

func BenchmarkMerge(b *testing.B) {
	benchmark(b, func(ctx context.Context, layer *geo.Layer, opts unlap.Options) (*unlap.Result, error) {
		return unlap.Merge(ctx, layer, unlap.MergeOptions{Options: opts, Sum: []string{"n"}})
	})
}

func BenchmarkClean(b *testing.B) {
	benchmark(b, func(ctx context.Context, layer *geo.Layer, opts unlap.Options) (*unlap.Result, error) {
		return unlap.Clean(ctx, layer, mending(opts))
	})
}

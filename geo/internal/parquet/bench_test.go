package parquet_test

import (
	"fmt"
	"testing"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec/codectest"
)

func BenchmarkRoads(b *testing.B) {
	layer := new(geo.Layer)
	for i := range 50_000 {
		x := float64(i) / 1e5
		properties := geo.Value(fmt.Sprintf(`{"u":%d,"v":%d,"highway":"residential","name":"Street %d"}`, i, i+1, i/20))
		layer.Features = append(layer.Features, codectest.Line(properties, x, 45, x, 45.001, x+0.001, 45.002, x, 45.003))
	}
	data, _ := encode(b, layer)
	b.Run("write", func(b *testing.B) {
		for b.Loop() {
			encode(b, layer)
		}
	})
	b.Run("read", func(b *testing.B) {
		for b.Loop() {
			_, err := decode(b, data)
			must(b, err)
		}
	})
}

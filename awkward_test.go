package unlap_test

import (
	"testing"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/internal/sketch"
)

// BenchmarkAwkward runs on each shape up to the verdict, the order and the lanes.
func BenchmarkAwkward(b *testing.B) {
	for _, shape := range sketch.AwkwardShapes {
		layer := sketch.Awkward(shape)
		b.Run(shape+"/check", func(b *testing.B) {
			for b.Loop() {
				must(unlap.Check(b.Context(), layer, unlap.CheckOptions{}))
			}
		})
		for _, output := range []string{"offsets", "lanes"} {
			b.Run(shape+"/"+output, func(b *testing.B) {
				for b.Loop() {
					must(unlap.Separate(b.Context(), layer, unlap.SeparateOptions{Offsets: output == "offsets"}))
				}
			})
		}
	}
}

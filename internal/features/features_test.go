package features_test

import (
	"context"
	"fmt"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/sketch"
)

// New lines take the places of the features that they came from, among those that pass through.
func ExampleLines_Interleave() {
	layer := sketch.Layer(`0 0,9 0 {"n":"a"}`, `0 1,9 1 {"n":"b"}`, `0 2,9 2;0 3,9 3 {"n":"c"}`)
	all, _ := features.Read(context.Background(), layer, false)
	some, _ := all.SetAside(context.Background(), []int{1})
	fmt.Println(all.Count(), some.Count())
	for _, f := range some.Interleave([]geo.Feature{{Properties: `"from c"`}, {Properties: `"from a"`}}, []int32{2, 0}) {
		fmt.Println(f.Properties)
	}
	// Output:
	// 4 3
	// "from a"
	// {"n":"b"}
	// "from c"
}

func ExampleSome() {
	filtered := &geo.Layer{Numbers: []int{3, 8, 20}}
	fmt.Println(features.Some(filtered, []int{2, 0, 2}), features.Position(filtered, 8))
	// Output: features 3, 20 1
}

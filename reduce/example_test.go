package reduce_test

import (
	"context"
	"fmt"
	"log"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/reduce"
)

// Two routes share the middle of a street, though one was drawn a little off it.
func ExampleReduce() {
	layer := &geo.Layer{Features: []geo.Feature{
		{Geometry: geo.Geometry{Type: geo.LineString, Coords: []float64{0, 0, 100, 0}}},
		{Geometry: geo.Geometry{Type: geo.LineString, Coords: []float64{20, 30, 30, 0.2, 70, 0.2, 80, 30}}},
	}}
	drawings, err := reduce.Reduce(context.Background(), layer, reduce.Options{Snap: 0.5})
	if err != nil {
		log.Fatal(err)
	}
	d := drawings[0]
	fmt.Println(d.Clusters, "clusters,", len(d.PortCluster)/2, "pipes,", len(d.DartPort)/2, "strands")

	verdict, err := cpipe.Decide(context.Background(), &d.Instance, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("separable:", verdict.Separable)
	// Output:
	// 6 clusters, 5 pipes, 6 strands
	// separable: true
}

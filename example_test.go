package unlap_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"strings"
	"sync/atomic"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
)

// Two routes share a street. One comes from the north and leaves to the south,
// and the other does the opposite.
func ExampleCheck() {
	layer := &geo.Layer{Features: []geo.Feature{
		{Geometry: geo.FromOrb(orb.LineString{{0, 50}, {100, 0}, {200, 0}, {300, -50}})},
		{Geometry: geo.FromOrb(orb.LineString{{0, -50}, {100, 0}, {200, 0}, {300, 50}})},
	}}
	result, err := unlap.Check(context.Background(), layer, unlap.CheckOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("separable:", result.OK)
	for _, conflict := range result.Report.Conflicts {
		fmt.Println(conflict.Kind, "of features", conflict.Features)
	}
	// Output:
	// separable: false
	// swap of features [0 1]
}

// The two directions of a road go in as orb geometries, and come back as lanes.
func ExampleSeparate() {
	roads := []orb.LineString{{{0, 0}, {500, 0}}, {{500, 0}, {0, 0}}}
	layer := &geo.Layer{}
	for _, road := range roads {
		layer.Features = append(layer.Features, geo.Feature{Geometry: geo.FromOrb(road)})
	}
	result, err := unlap.Separate(context.Background(), layer, unlap.SeparateOptions{Join: unlap.JoinNone, Gap: 4})
	if err != nil {
		log.Fatal(err)
	}
	for _, feature := range result.Layer.Features {
		lane := feature.Geometry.Orb().(orb.LineString)
		fmt.Printf("from x = %.0f, at y = %.0f\n", math.Abs(lane[0].X()), lane[0].Y())
	}
	// Output:
	// from x = 0, at y = -2
	// from x = 500, at y = 2
}

// Two trips overlap in part, with no vertex in common.
func ExampleMerge() {
	layer := &geo.Layer{Features: []geo.Feature{
		{Properties: `{"riders":10}`, Geometry: geo.FromOrb(orb.LineString{{0, 0}, {600, 0}})},
		{Properties: `{"riders":5}`, Geometry: geo.FromOrb(orb.LineString{{300, 0}, {900, 0}})},
	}}
	result, err := unlap.Merge(context.Background(), layer, unlap.MergeOptions{Sum: []string{"riders"}})
	if err != nil {
		log.Fatal(err)
	}
	for _, feature := range result.Layer.Features {
		fmt.Println(feature.Geometry.Orb(), feature.Properties)
	}
	// Output:
	// [[0 0] [300 0]] {"riders":10,"count":1,"sources":[0]}
	// [[300 0] [600 0]] {"riders":15,"count":2,"sources":[0,1]}
	// [[600 0] [900 0]] {"riders":5,"count":1,"sources":[1]}
}

// A street is drawn in two pieces, and a side street stops 3 m short of it.
func ExampleClean() {
	layer := &geo.Layer{Features: []geo.Feature{
		{Geometry: geo.FromOrb(orb.LineString{{0, 0}, {100, 0}})},
		{Geometry: geo.FromOrb(orb.LineString{{100, 0}, {500, 0}})},
		{Geometry: geo.FromOrb(orb.LineString{{300, 200}, {300, 3}})},
	}}
	result, err := unlap.Clean(context.Background(), layer, unlap.CleanOptions{Extend: 5})
	if err != nil {
		log.Fatal(err)
	}
	for _, feature := range result.Layer.Features {
		fmt.Println(feature.Properties)
	}
	// Output:
	// {"source":1,"target":2,"length":300.0,"component":1,"sources":[0,1]}
	// {"source":2,"target":3,"length":200.0,"component":1,"sources":[1]}
	// {"source":4,"target":2,"length":200.0,"component":1,"sources":[2]}
}

// A program can point its user to the setting that is at fault.
func ExampleOptionError() {
	_, err := unlap.Separate(context.Background(), &geo.Layer{}, unlap.SeparateOptions{Gap: -1})
	if bad, ok := errors.AsType[*unlap.OptionError](err); ok {
		fmt.Println(bad.Flag)
	}
	// Output: --gap
}

// A program can follow an operation's progress and draw its result, as the command does.
func ExampleResult_WriteSVG() {
	road := geo.Feature{Geometry: geo.FromOrb(orb.LineString{{0, 0}, {500, 0}})}
	var drew atomic.Bool
	ctx := unlap.WithProgress(context.Background(), func(stage string, _ float64) {
		if stage == "drawing" {
			drew.Store(true)
		}
	})
	result, err := unlap.Separate(ctx, &geo.Layer{Features: []geo.Feature{road, road}}, unlap.SeparateOptions{})
	if err != nil {
		log.Fatal(err)
	}
	var picture strings.Builder
	if err := result.WriteSVG(&picture, "One road, twice"); err != nil {
		log.Fatal(err)
	}
	fmt.Println(drew.Load(), strings.Contains(picture.String(), "<title>One road, twice</title>"))
	// Output: true true
}

package network_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/network"
	"github.com/unlap/unlap/internal/sketch"
	"github.com/unlap/unlap/reduce"
)

func TestShortPartsStayInTheirLane(t *testing.T) {
	const snap = 10
	// Each lane is 25 to the north. A short part comes back from drawing as it went in.
	for _, c := range []struct{ name, parts, lanes, want string }{
		{"a link", "0 0,512 0; 512 0,516 0; 516 0,999 0", "0 25,512 25; 512 0,516 0; 512 25,999 25",
			"[[0 25 508 25] [508 25 512 25] [512 25 999 25]]"},
		{"two, one drawn backwards", "0 0,512 0; 514 0,512 0; 514 0,516 0", "0 25,512 25; 514 0,512 0; 514 0,516 0",
			"[[0 25 508 25] [510 25 508 25] [510 25 512 25]]"},
		{"with heights", "0 0 1,4 0 2; 4 0 2,516 0 9", "0 0 1,4 0 2; 0 25 2,512 25 9", "[[0 25 1 4 25 2] [4 25 2 512 25 9]]"},
		{"a stub on the side", "0 0,256 0,512 0; 256 0,256 4", "0 25,512 25; 256 0,256 4", "[[0 25 256 25 512 25] [256 25 256.007 25.007]]"},
		{"a stub on a line that stays", "0 0,256 0,512 0; 256 0,256 4", "0 0,256 0,512 0; 256 0,256 4", "[[0 0 256 0 512 0] [256 0 256 4]]"},
		{"a crumb far away", "0 0,512 0; 256 99,256 103", "0 25,512 25; 256 99,256 103", "[[0 25 512 25] [256 99 256 103]]"},
	} {
		drawings, err := reduce.Reduce(t.Context(), sketch.Layer(c.parts), reduce.Options{Snap: snap, Join: reduce.JoinNone})
		if err != nil {
			t.Fatal(err)
		}
		lanes := sketch.Layer(c.lanes).Features[0].Geometry.Parts
		network.KeepShortParts(drawings[0], snap, lanes)
		if got := coordsOf(lanes); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func coordsOf(lines []geo.Geometry) string {
	var coords [][]float64
	for _, line := range lines {
		var rounded []float64
		for _, x := range line.Coords {
			rounded = append(rounded, math.Round(1000*x)/1000)
		}
		coords = append(coords, rounded)
	}
	return fmt.Sprintf("%g", coords)
}

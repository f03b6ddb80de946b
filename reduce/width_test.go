package reduce_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/reduce"
)

// scribble returns lines with no regard for roads, and options to match. On a
// lattice they overlap and share vertices, and off it they only cross.
func scribble(seed uint64) (*geo.Layer, reduce.Options) {
	r, layer := rand.New(rand.NewPCG(seed, 14)), &geo.Layer{}
	opts := reduce.Options{
		Snap: 0.1 * float64(r.IntN(2)), Width: []float64{3, 11, 25, 60, 1e6}[r.IntN(5)], Join: reduce.Join(r.IntN(3)), LonLat: r.IntN(3) == 0,
	}
	if r.IntN(3) == 0 {
		opts.GroupBy = []string{"level"}
	}
	noise, layout := float64(r.IntN(3))*4, []geo.Layout{geo.XY, geo.XYZ}[r.IntN(2)]
	for range 1 + r.IntN(12) {
		line, x, y := geo.Geometry{Type: geo.LineString, Layout: layout}, r.IntN(12), r.IntN(12)
		for i := range 1 + r.IntN(12) {
			p := orb.Point{10 * float64(x), 10 * float64(y)}
			if r.IntN(3) > 0 {
				p = orb.Point{p[0] + noise*r.Float64(), p[1] + noise*r.Float64()}
			}
			if opts.LonLat {
				p = orb.Point{math.Remainder(179.999+p[0]/40000, 360), 69 + p[1]/111000}
			}
			line.Coords = append(line.Coords, []float64{p[0], p[1], float64(i)}[:layout.Stride()]...)
			x, y = x+r.IntN(7)-3, y+r.IntN(7)-3
		}
		layer.Features = append(layer.Features, geo.Feature{Geometry: line, Properties: geo.Value(fmt.Sprintf(`{"level":%d}`, r.IntN(2)))})
	}
	return layer, opts
}

func TestWidthLeavesAValidDrawingOfAnyLines(t *testing.T) {
	for seed := range uint64(300) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			layer, opts := scribble(seed)
			after := drawAll(t, layer, opts)
			for _, d := range after {
				if _, _, err := plane.Faces[cpipe.Region](t.Context(), d.Points, d.PortCluster, d.H.Next); err != nil && opts.Snap > 0 {
					t.Errorf("H is not plane: %v", err)
				}
				if _, err := cpipe.Decide(t.Context(), &d.Instance, nil); err != nil {
					t.Error(err)
				}
				wantPlacesWithin(t, d, 2*opts.Width+2*opts.Snap)
			}
			opts.Width = 0
			was, is := linked(drawAll(t, layer, opts), len(layer.Features)), linked(after, len(layer.Features))
			for i := range was {
				for j := range i {
					if is[i] >= 0 && is[j] >= 0 && was[i] == was[j] && is[i] != is[j] {
						t.Fatalf("features %d and %d are no longer joined", j, i)
					}
				}
			}
		})
	}
}

// wantPlacesWithin checks that places never fall, and that each point of a line and its source lie within a limit.
func wantPlacesWithin(t *testing.T, d *reduce.Drawing, limit float64) {
	t.Helper()
	metric := crs.Metric{LonLat: d.LonLat}
	at := func(dart cpipe.Edge) orb.Point { return d.Points[d.VertexCluster[d.DartVertex[dart]]] }
	for _, line := range d.Lines {
		source := func(place float64) orb.Point {
			i := min(int(place), line.Source.Len()-2)
			a, b := line.Source.At(i), line.Source.At(i+1)
			if d.Wrapped {
				a, b = crs.Eastward(a), crs.Eastward(b)
			}
			return plane.Lerp(a, b, place-float64(i))
		}
		if line.First < line.End && !slices.IsSorted(d.Place[2*line.First:2*line.End]) {
			t.Errorf("feature %d has the places %v", line.Feature, d.Place[2*line.First:2*line.End])
		}
		for e := line.First; e < line.End; e++ {
			if e > line.First && d.DartVertex[2*e] != d.DartVertex[2*e-1] {
				t.Errorf("feature %d is cut", line.Feature)
			}
			away := max(metric.Distance(source(d.Place[2*e]), at(2*e)), metric.Distance(source(d.Place[2*e+1]), at(2*e+1)))
			for i := math.Ceil(d.Place[2*e]); i < d.Place[2*e+1]; i++ {
				away = max(away, metric.ToSegment(source(i), at(2*e), at(2*e+1)))
			}
			if away > limit {
				t.Errorf("feature %d has moved %.1f at place %v", line.Feature, away, d.Place[2*e])
			}
		}
	}
}

// linked names the component of G that each feature is in, through pins too, or has -1 for one with no length.
func linked(drawings []*reduce.Drawing, features int) []int32 {
	sets, gone, pins := flat.NewSets[int32](features), []int32{}, map[orb.Point]int32{}
	for _, d := range drawings {
		first := flat.Filled[int32](len(d.VertexCluster), -1)
		for _, line := range d.Lines {
			if line.First == line.End {
				gone = append(gone, line.Feature)
			}
			for _, v := range d.DartVertex[2*line.First : 2*line.End] {
				if first[v] < 0 {
					first[v] = line.Feature
				}
				sets.Unite(first[v], line.Feature)
			}
		}
		for _, v := range d.Pins {
			at := d.Points[d.VertexCluster[v]]
			if other, ok := pins[at]; ok {
				sets.Unite(other, first[v])
			}
			pins[at] = first[v]
		}
	}
	names := sets.Names()
	for _, feature := range gone {
		names[feature] = -1
	}
	return names
}

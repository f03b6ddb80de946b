package unlap_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/sketch"
)

var exact = unlap.Options{Units: unlap.Planar, Exact: true}

func polygonOf(ring string) geo.Feature {
	return geo.Feature{Geometry: geo.Geometry{Type: geo.Polygon, Parts: []geo.Geometry{sketch.Line(ring)}}}
}

// textOf is the reverse of layerOf, with a line of text for each feature.
func textOf(layer *geo.Layer) string {
	var features []string
	for i := range layer.Features {
		f := &layer.Features[i]
		features = append(features, strings.TrimSpace(shapeOf(&f.Geometry)+" "+string(f.Properties)))
	}
	return strings.Join(features, "\n")
}

func shapeOf(g *geo.Geometry) string {
	var parts []string
	for i := range g.Parts {
		parts = append(parts, shapeOf(&g.Parts[i]))
	}
	if len(parts) > 0 {
		return strings.Join(parts, ";")
	}
	for i, stride := 0, g.Layout.Stride(); i < len(g.Coords); i += stride {
		parts = append(parts, strings.Trim(fmt.Sprint(g.Coords[i:i+stride]), "[]"))
	}
	return strings.Join(parts, ",")
}

func wantLayer(t *testing.T, got *geo.Layer, want ...string) {
	t.Helper()
	if got, want := textOf(got), strings.Join(want, "\n"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func wantError(t *testing.T, err error, words ...string) {
	t.Helper()
	for _, word := range words {
		if err == nil || !strings.Contains(err.Error(), word) {
			t.Errorf("got the error %v, want one with %q", err, word)
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A path is a line with its repeated points dropped.
type path struct {
	feature int
	points  []orb.Point
}

func (p path) ends() [2]orb.Point { return [2]orb.Point{p.points[0], p.points[len(p.points)-1]} }

func (p path) length() (length float64) {
	for i, q := range p.points[1:] {
		length += math.Hypot(q[0]-p.points[i][0], q[1]-p.points[i][1])
	}
	return length
}

func pathsOf(layer *geo.Layer) (paths []path) {
	for feature := range layer.Features {
		for line := range layer.Features[feature].Geometry.Lines(true) {
			p := path{feature: feature}
			for i := range line.Len() {
				if i == 0 || line.At(i) != line.At(i-1) {
					p.points = append(p.points, line.At(i))
				}
			}
			paths = append(paths, p)
		}
	}
	return paths
}

// randomLayer draws a few walks on a small grid, so that they overlap, fork,
// turn back, close and cross at every chance. Each point is off by up to noise.
// Properties u and v name the ends, r is a route and n a number.
func randomLayer(seed int, noise float64) *geo.Layer {
	r := rand.New(rand.NewPCG(uint64(seed), 0))
	size, reach := 2+r.IntN(4), 1+r.IntN(2)
	var features []string
	for range 1 + r.IntN(6) {
		x, y := r.IntN(size), r.IntN(size)
		var positions, names []string
		for steps := 2 + r.IntN(6); len(positions) < steps; {
			nx, ny := x+r.IntN(2*reach+1)-reach, y+r.IntN(2*reach+1)-reach
			if nx == x && ny == y || min(nx, ny) < 0 || max(nx, ny) >= size {
				continue
			}
			x, y = nx, ny
			positions = append(positions, fmt.Sprint(float64(20*x)+noise*r.Float64(), float64(20*y)+noise*r.Float64()))
			names = append(names, fmt.Sprint(x, y, r.IntN(2)))
		}
		features = append(features, fmt.Sprintf(`%s {"u":%q,"v":%q,"r":%d,"n":%d}`,
			strings.Join(positions, ","), names[0], names[len(names)-1], r.IntN(3), r.IntN(100)))
	}
	return sketch.Layer(features...)
}

package unlap_test

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/sketch"
)

func TestOutlinesGoInsideTheirPolygons(t *testing.T) {
	const border, clockwise, counterclockwise = "0 0,600 0,600 600,0 600,0 0", "200 200,200 400,400 400,400 200,200 200", "400 400,200 400,200 200,400 200,400 400"
	polygon := func(rings ...string) (f geo.Feature) {
		f.Geometry.Type = geo.Polygon
		for _, ring := range rings {
			f.Geometry.Parts = append(f.Geometry.Parts, sketch.Line(ring))
		}
		return f
	}
	fromCentre := func(p orb.Point) float64 { return max(math.Abs(p[0]-300), math.Abs(p[1]-300)) }
	for _, hole := range []string{clockwise, counterclockwise} {
		for _, ring := range []string{clockwise, counterclockwise} {
			for _, side := range []unlap.Side{unlap.Right, unlap.Left} {
				layer := &geo.Layer{Features: []geo.Feature{polygon(border, hole), polygon(ring)}}
				opts := unlap.SeparateOptions{Options: unlap.Options{Rings: true}, Join: unlap.JoinNone, Gap: 8, Side: side}
				out := must(unlap.Separate(t.Context(), layer, opts)).Layer.Features
				if outer, inner := out[0].Geometry.Parts[1].At(0), out[1].Geometry.Parts[0].At(0); fromCentre(outer) != 104 || fromCentre(inner) != 96 {
					t.Errorf("the hole %s starts at %v, and the enclave %s at %v", hole, outer, ring, inner)
				}
			}
		}
	}
}

func TestLanesThatDoNotFitAreTold(t *testing.T) {
	layer := sketch.Layer(slices.Repeat([]string{"1000 0,3000 0"}, 11)...)
	opts := unlap.SeparateOptions{Join: unlap.JoinNone, Gap: 10, MaxShift: 20}
	r := must(unlap.Separate(t.Context(), layer, opts)).Report
	named := regexp.MustCompile(`near [12]\d{3}.* --gap (\S+)$`).FindStringSubmatch(strings.Join(r.Warnings, "\n"))
	if r.Clear != 0 || r.LargestShift < 18 || r.LargestShift > 20 || named == nil {
		t.Fatalf("%g is clear after a shift of %g, with the warnings %q", r.Clear, r.LargestShift, r.Warnings)
	}
	opts.Gap = must(strconv.ParseFloat(named[1], 64))
	if r = must(unlap.Separate(t.Context(), layer, opts)).Report; r.Clear != 1 || len(r.Warnings) > 0 || opts.Gap != 3 {
		t.Errorf("at a gap of %g, %g is clear, with the warnings %q", opts.Gap, r.Clear, r.Warnings)
	}
}

func TestTheReportHasTheLimitThatWasUsed(t *testing.T) {
	layer := sketch.Layer(append(slices.Repeat([]string{"0 0,10 0"}, 20), "0 500,9000000 500")...)
	if r := must(unlap.Separate(t.Context(), layer, unlap.SeparateOptions{Join: unlap.JoinNone})).Report; r.MaxShift != 30 || r.LargestShift > 30 {
		t.Errorf("a rare bundle of 20 moves by %g, with a limit of %g; want half its width", r.LargestShift, r.MaxShift)
	}
}

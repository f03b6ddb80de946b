package unlap_test

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
)

var seeds = flag.Int("seeds", 60, "how many random drawings each property is tried on")

// forRandomLayers tries a property on exact drawings, and on noisy ones that
// snapping must mend. It shows the shortest failure.
func forRandomLayers(t *testing.T, holds func(*geo.Layer, unlap.Options) error) {
	for name, snap := range map[string]float64{"exact": 0, "snapped": 0.1} {
		t.Run(name, func(t *testing.T) {
			var failures []string
			for seed := range *seeds {
				layer := randomLayer(seed, snap/10)
				input := textOf(layer)
				err := holds(layer, unlap.Options{Units: unlap.Planar, Snap: snap, Exact: snap == 0})
				if textOf(layer) != input {
					err = errors.New("the input was modified")
				}
				if err != nil {
					failures = append(failures, fmt.Sprintf("seed %d: %v\n%s", seed, err, input))
				}
			}
			if len(failures) > 0 {
				t.Errorf("%d failures, such as %s", len(failures), slices.MinFunc(failures, func(a, b string) int { return len(a) - len(b) }))
			}
		})
	}
}

func TestSeparateKeepsItsPromises(t *testing.T) {
	for name, opts := range map[string]unlap.SeparateOptions{
		"none":   {Join: unlap.JoinNone, Gap: 1},
		"ends":   {Join: unlap.JoinEnds, Gap: 1},
		"all":    {Join: unlap.JoinAll, Gap: 1, Side: unlap.Left},
		"by":     {JoinBy: [2]string{"u", "v"}, Gap: 1},
		"narrow": {Join: unlap.JoinNone, Gap: 8, MaxShift: 5},
	} {
		t.Run(name, func(t *testing.T) {
			forRandomLayers(t, func(layer *geo.Layer, common unlap.Options) error {
				opts.Options = common
				result, err := unlap.Separate(t.Context(), layer, opts)
				if err != nil {
					return err
				}
				if r := result.Report; r.Separable != (len(r.Conflicts) == 0) || r.Separable != (r.ForcedCrossings == 0) || r.Bridges > r.ForcedCrossings {
					return fmt.Errorf("the report contradicts itself: %+v", r)
				}
				return auditLanes(layer, result)
			})
		})
	}
}

func TestLanesAreTheirOwnReference(t *testing.T) {
	forRandomLayers(t, func(layer *geo.Layer, common unlap.Options) error {
		opts := unlap.SeparateOptions{Options: common, JoinBy: [2]string{"u", "v"}, Gap: 1, Strict: true}
		first, err := unlap.Separate(t.Context(), layer, opts)
		if err != nil || !first.OK {
			return err
		}
		opts.Like = first.Layer
		second, err := unlap.Separate(t.Context(), layer, opts)
		if err != nil || !second.OK {
			return errors.Join(err, errors.New("the class of its own lanes is refused"))
		}
		return auditLanes(layer, second)
	})
}

type merged struct {
	Count   int
	Sources []int
	N       float64
}

func propertiesOf[T any](f geo.Feature) (properties T) {
	return must(properties, json.Unmarshal([]byte(f.Properties), &properties))
}

func totalLength(layer *geo.Layer, weight func(geo.Feature) float64) (total float64) {
	for _, p := range pathsOf(layer) {
		total += p.length() * weight(layer.Features[p.feature])
	}
	return total
}

func one(geo.Feature) float64 { return 1 }

func conserved(what string, got, want float64) error {
	if math.Abs(got-want) > 2e-3*want {
		return fmt.Errorf("%s is %g, not %g", what, got, want)
	}
	return nil
}

func TestMergeConservesLengthAndSums(t *testing.T) {
	count := func(f geo.Feature) float64 { return float64(propertiesOf[merged](f).Count) }
	n := func(f geo.Feature) float64 { return propertiesOf[merged](f).N }
	for _, opts := range []unlap.MergeOptions{{}, {Directed: true}, {NodeCrossings: true}} {
		forRandomLayers(t, func(layer *geo.Layer, common unlap.Options) error {
			opts.Options, opts.Sum = common, []string{"n"}
			result, err := unlap.Merge(t.Context(), layer, opts)
			if err != nil {
				return err
			}
			return errors.Join(
				conserved("count times length", totalLength(result.Layer, count), totalLength(layer, one)),
				conserved("n times length", totalLength(result.Layer, n), totalLength(layer, n)),
				conserved("the reported length", result.Report.LengthOut, totalLength(result.Layer, one)))
		})
	}
}

func TestMergedLinesLieOnJustTheirSources(t *testing.T) {
	forRandomLayers(t, func(layer *geo.Layer, common unlap.Options) error {
		result, err := unlap.Merge(t.Context(), layer, unlap.MergeOptions{Options: common})
		if err != nil {
			return err
		}
		paths := pathsOf(result.Layer)
		if c := findContacts(paths); len(c.overlaps) > 0 {
			return fmt.Errorf("an overlap at %v", c.overlaps[0])
		}
		for _, p := range paths {
			var want []int
			for _, source := range pathsOf(layer) {
				if follows(p, source, 2*common.Snap+1e-9) {
					want = append(want, source.feature)
				}
			}
			if got := propertiesOf[merged](result.Layer.Features[p.feature]).Sources; !slices.Equal(got, want) {
				return fmt.Errorf("%v has the sources %v, not %v", p.points, got, want)
			}
		}
		return nil
	})
}

func follows(p, source path, within float64) bool {
	for i, b := range p.points[1:] {
		for _, t := range []float64{0, 0.29, 0.53, 1} {
			a := p.points[i]
			if distanceTo(source, orb.Point{a[0] + t*(b[0]-a[0]), a[1] + t*(b[1]-a[1])}) > within {
				return false
			}
		}
	}
	return true
}

func shapesOf(layer *geo.Layer) string {
	var shapes []string
	for i := range layer.Features {
		shapes = append(shapes, shapeOf(&layer.Features[i].Geometry))
	}
	return strings.Join(shapes, "\n")
}

func TestMergingTwiceChangesNoGeometry(t *testing.T) {
	forRandomLayers(t, func(layer *geo.Layer, common unlap.Options) error {
		once := must(unlap.Merge(t.Context(), layer, unlap.MergeOptions{Options: common})).Layer
		twice := must(unlap.Merge(t.Context(), once, unlap.MergeOptions{Options: common})).Layer
		if shapesOf(once) != shapesOf(twice) {
			return fmt.Errorf("first\n%s\nthen\n%s\nfrom", shapesOf(once), shapesOf(twice))
		}
		return nil
	})
}

// components unites the points that are connected.
type components map[orb.Point]orb.Point

func (c components) root(p orb.Point) orb.Point {
	for parent, ok := c[p]; ok; parent, ok = c[p] {
		p = parent
	}
	return p
}

// connect unites the points, rounded to undo the noise of randomLayer.
func (c components) connect(points ...orb.Point) {
	for _, p := range points[1:] {
		if a, b := c.root(rounded(points[0])), c.root(rounded(p)); a != b {
			c[a] = b
		}
	}
}

func rounded(p orb.Point) orb.Point { return orb.Point{math.Round(p[0]), math.Round(p[1])} }

func TestMergeKeepsJunctionsConnected(t *testing.T) {
	forRandomLayers(t, func(layer *geo.Layer, common unlap.Options) error {
		// The input is connected at any shared vertex, the output only at ends.
		before, after := components{}, components{}
		var ends []orb.Point
		for _, p := range pathsOf(layer) {
			before.connect(p.points...)
			ends = append(ends, rounded(p.ends()[0]), rounded(p.ends()[1]))
		}
		for _, p := range pathsOf(must(unlap.Merge(t.Context(), layer, unlap.MergeOptions{Options: common})).Layer) {
			after.connect(p.ends()[0], p.ends()[1])
		}
		for _, a := range ends {
			for _, b := range ends {
				if before.root(a) == before.root(b) && after.root(a) != after.root(b) {
					return fmt.Errorf("no route from %v to %v", a, b)
				}
			}
		}
		return nil
	})
}

func TestLaneByCoversEachRouteOnce(t *testing.T) {
	forRandomLayers(t, func(layer *geo.Layer, common unlap.Options) error {
		want := must(unlap.Merge(t.Context(), layer, unlap.MergeOptions{Options: withGroups(common, "r")})).Report.LengthOut
		opts := unlap.SeparateOptions{Options: common, LaneBy: "r", Gap: 1}
		lanes, err := unlap.Separate(t.Context(), layer, opts)
		if err != nil {
			return err
		}
		if c := findContacts(pathsOf(lanes.Layer)); len(c.overlaps) > 0 {
			return fmt.Errorf("an overlap at %v", c.overlaps[0])
		}
		opts.Offsets = true
		return conserved("the length", totalLength(must(unlap.Separate(t.Context(), layer, opts)).Layer, one), want)
	})
}

func withGroups(opts unlap.Options, properties ...string) unlap.Options {
	opts.GroupBy = properties
	return opts
}

type offset struct {
	Count float64 `json:"lane_count"`
	Pos   float64 `json:"lane_pos"`
}

func TestOffsetsFillEachBundle(t *testing.T) {
	forRandomLayers(t, func(layer *geo.Layer, common unlap.Options) error {
		result, err := unlap.Separate(t.Context(), layer, unlap.SeparateOptions{Options: common, Offsets: true})
		if err != nil {
			return err
		}
		paths := pathsOf(result.Layer)
		for _, p := range paths {
			// Every piece over a point of p must take another of its lanes.
			a, b := p.points[0], p.points[1]
			at := orb.Point{a[0] + 0.4567*(b[0]-a[0]), a[1] + 0.4567*(b[1]-a[1])}
			var got, want []float64
			for _, q := range paths {
				for i, d := range q.points[1:] {
					if c := q.points[i]; distanceTo(path{points: []orb.Point{c, d}}, at) < 1e-9 {
						sense := math.Copysign(1, (b[0]-a[0])*(d[0]-c[0])+(b[1]-a[1])*(d[1]-c[1]))
						got = append(got, sense*propertiesOf[offset](result.Layer.Features[q.feature]).Pos)
					}
				}
			}
			count := propertiesOf[offset](result.Layer.Features[p.feature]).Count
			for lane := range int(count) {
				want = append(want, float64(lane)-(count-1)/2)
			}
			if slices.Sort(got); !slices.Equal(got, want) {
				return fmt.Errorf("the lanes at %v are %v, not %v", at, got, want)
			}
		}
		return conserved("the length", totalLength(result.Layer, one), totalLength(layer, one))
	})
}

// With noise as large as the snap, lines fall together in ways that no plain
// rule foretells, but they must still come out clean.
func TestRoughDrawingsComeOutClean(t *testing.T) {
	for seed := range *seeds {
		layer, common := randomLayer(seed, 8), unlap.Options{Units: unlap.Planar, Snap: float64(1 + seed%8)}
		once := must(unlap.Merge(t.Context(), layer, unlap.MergeOptions{Options: common}))
		if c := findContacts(pathsOf(once.Layer)); len(c.overlaps) > 0 {
			t.Errorf("seed %d: merged lines overlap at %v", seed, c.overlaps[0])
		}
		rule := []unlap.Join{unlap.JoinNone, unlap.JoinEnds, unlap.JoinAll}[seed%3]
		lanes, err := unlap.Separate(t.Context(), layer, unlap.SeparateOptions{Options: common, Join: rule, Gap: 1})
		if err == nil && lanes.Report.ZeroLength == 0 {
			err = auditLanes(layer, lanes)
		}
		if err != nil {
			t.Errorf("seed %d, snap %g, --join %s: %v\n%s", seed, common.Snap, rule, err, shapesOf(layer))
		}
	}
}

func TestGroupsKeepTheirJoins(t *testing.T) {
	forRandomLayers(t, func(layer *geo.Layer, common unlap.Options) error {
		result, err := unlap.Separate(t.Context(), layer, unlap.SeparateOptions{Options: withGroups(common, "r"), Gap: 1})
		if err != nil {
			return err
		}
		a := audit{layer, pathsOf(layer), pathsOf(result.Layer), result.Report}
		return errors.Join(a.checkJoins(), a.checkShift())
	})
}

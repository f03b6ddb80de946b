package validate

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/unlap/unlap/internal/lanes/lanestest"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/sketch"
	"github.com/unlap/unlap/reduce"
)

func linesOf(texts ...string) *Lines {
	lines := &Lines{Start: []int32{0}}
	for _, text := range texts {
		for line, i := sketch.Line(text), 0; i < line.Len(); i++ {
			lines.Points = append(lines.Points, line.At(i))
		}
		lines.Start = append(lines.Start, int32(len(lines.Points)))
	}
	return lines
}

func check(t *testing.T, c *Checker, lines *Lines) *Findings {
	t.Helper()
	found, err := c.Check(t.Context(), lines)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

// Each case is an input and an output, with "|" between their lines.
func TestBadDrawingsAreFound(t *testing.T) {
	const twice, tee, cross = "0 0,10 0|0 0,10 0", "0 0,10 0|5 0,5 9", "0 0,5 0,10 0|5 -5,5 0,5 5"
	for name, c := range map[string]struct {
		join    reduce.Join
		in, out string
		want    Kind
	}{
		"lanes":                  {reduce.JoinNone, twice, "0 1,10 1|0 -1,10 -1", ""},
		"a join from the side":   {reduce.JoinEnds, tee, "0 0,5 0,10 0|5 0,5 9", ""},
		"a crossroads":           {reduce.JoinAll, cross, cross, ""},
		"a crossing in a vertex": {reduce.JoinNone, cross, cross, ""},
		"a pushed lone line":     {reduce.JoinNone, twice + "|0 1,10 1", "0 1,10 1|0 -1,10 -1|0 2,10 2", ""},

		"left on each other":   {reduce.JoinNone, twice, twice, Overlap},
		"doubling back":        {reduce.JoinNone, twice, "0 1,10 1,9 1|0 -1,10 -1", Overlap},
		"overlap after a join": {reduce.JoinEnds, twice, "0 0,2 0,5 1,10 0|0 0,1 0,5 -1,10 0", Overlap},
		"vertex on a segment":  {reduce.JoinNone, twice, "0 1,5 -1,10 1|0 -1,10 -1", Touch},
		"ends that are free":   {reduce.JoinNone, twice, "0 0,10 1|0 0,10 -1", Touch},
		"not a number":         {reduce.JoinNone, twice, "0 NaN,10 1|0 -1,10 -1", OutOfRange},

		"separable but crossed": {reduce.JoinNone, twice, "0 1,10 -1|0 -1,10 1", ExtraCrossing},
		"crossed in a vertex":   {reduce.JoinNone, twice, "0 1,5 0,10 -1|0 -1,5 0,10 1", ExtraCrossing},
		"crossed thrice":        {reduce.JoinNone, cross, "0 0,10 0|5 -5,4 1,6 -1,5 5", ExtraCrossing},

		"ends come apart":      {reduce.JoinEnds, twice, "0 0,5 1,10 1|0 0,5 -1,10 -1", BrokenJoin},
		"a ring opens":         {reduce.JoinNone, "0 0,9 0,9 9,0 0", "0 0,9 0,9 9,0 1", BrokenJoin},
		"a side road is loose": {reduce.JoinEnds, tee, "0 0,5 0,10 0|5 1,5 9", BrokenJoin},
		"a tee has no vertex":  {reduce.JoinEnds, tee, tee, BrokenJoin},
		"crossroads to bridge": {reduce.JoinAll, cross, "0 0,5 0,10 0|5 -5,5.1 0.1,5 5", BrokenJoin},
		"a line is a point":    {reduce.JoinNone, twice, "0 1|0 -1,10 -1", Collapsed},

		"a lane strays":          {reduce.JoinNone, twice, "0 1,5 4.1,10 1|0 -1,10 -1", TooFar},
		"a lane stops short":     {reduce.JoinNone, twice, "0 1,5 1|0 -1,10 -1", TooFar},
		"a corner is lost":       {reduce.JoinNone, "0 0,50 40,100 0|50 41,60 41|50 41,60 41", "0 0,100 0|50 41,60 41|50 42,60 42", TooFar},
		"a far lone line moves":  {reduce.JoinNone, twice + "|0 90,10 90", "0 1,10 1|0 -1,10 -1|0 90,10 90.1", NeedlessMove},
		"a lone line is thinned": {reduce.JoinNone, "0 0,5 0,10 0", "0 0,10 0", NeedlessMove},
	} {
		d, order := lanestest.Ordered(t, sketch.Layer(strings.Split(c.in, "|")...), c.join)
		found := check(t, NewChecker(d, Limits{Gap: 1, MaxShift: 4, Crossings: order.Crossings}), linesOf(strings.Split(c.out, "|")...))
		if len(found.Faults) > 0 != (c.want != "") || c.want != "" && found.Faults[0].Kind != c.want {
			t.Errorf("%s: found %v, want %q", name, found.Faults, c.want)
		}
	}
}

func TestAPinMustStay(t *testing.T) {
	d, _ := lanestest.Ordered(t, sketch.Layer("0 0,10 0", "0 0,10 0"), reduce.JoinNone)
	d.Pins = d.DartVertex[:1]
	for first, want := range map[string]int{"0 0,10 1": 0, "0 1,10 1": 1} {
		if found := check(t, NewChecker(d, Limits{Gap: 1, MaxShift: 4}), linesOf(first, "0 -1,10 -1")); len(found.Faults) != want {
			t.Errorf("%s: found %v", first, found.Faults)
		}
	}
}

// On a small grid, lines meet in every way.
func TestChecksOfChangedLinesAgreeWithAllPairs(t *testing.T) {
	courses := slices.Repeat([]string{"0 0,3 3"}, 5)
	d, _ := lanestest.Ordered(t, sketch.Layer(courses...), reduce.JoinNone)
	c, rng, kinds := NewChecker(d, Limits{Gap: 1, MaxShift: 9}), rand.New(rand.NewPCG(1, 2)), map[plane.Relation]bool{}
	for range 500 {
		at := rng.Perm(16)
		courses[rng.IntN(5)] = fmt.Sprint(at[0]/4, at[0]%4, ",", at[1]/4, at[1]%4, ",", at[2]/4, at[2]%4)
		lines := linesOf(courses...)
		found, now := check(t, c, lines), c.earlier
		var want []intersection
		for i := range int32(len(lines.Points) - 1) {
			for j := i + 1; now.line[i] == now.line[i+1] && int(j)+1 < len(lines.Points); j++ {
				if now.line[j] != now.line[j+1] {
					continue
				}
				how := plane.Relate(lines.Points[i], lines.Points[i+1], lines.Points[j], lines.Points[j+1])
				if how != plane.Disjoint && (j > i+1 || how != plane.Touches) {
					want, kinds[how] = append(want, intersection{i, j, how}), true
				}
			}
		}
		slices.SortFunc(now.intersections, func(a, b intersection) int { return int(cmp.Or(a.i-b.i, a.j-b.j)) })
		if !slices.Equal(now.intersections, want) {
			t.Fatalf("%v meet in %v, not %v", courses, now.intersections, want)
		}
		if want := largestShift(lines, d.Points); found.LargestShift > want+1e-9 || found.LargestShift < want/recordStep-1e-9 {
			t.Fatalf("%v have moved by %g, not %g", courses, want, found.LargestShift)
		}
	}
	if len(kinds) != 3 {
		t.Errorf("only %v came up", kinds)
	}
}

func largestShift(lines *Lines, source orb.LineString) (largest float64) {
	for l := range len(lines.Start) - 1 {
		for _, p := range lines.At(l) {
			largest = max(largest, planar.DistanceFrom(source, p))
		}
		for _, p := range source {
			largest = max(largest, planar.DistanceFrom(orb.LineString(lines.At(l)), p))
		}
	}
	return largest
}

package attr_test

import (
	"slices"
	"testing"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/sketch"
)

func TestTotalsOntoABaseAreWeighted(t *testing.T) {
	layer := sketch.Layer(`0 0,1 0 {"flow":10,"v":20,"who":"a"}`, `0 0,1 0 {"flow":30,"v":60}`)
	base := sketch.Layer(`0 0,1 0 {"flow":"old","base":1}`)
	opts := attr.Options{Sum: []string{"flow"}, Mean: []string{"v"}}
	plan, err := attr.NewOntoPlan(t.Context(), layer, []bool{true, true}, opts, base)
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(plan.Dropped, []string{"who"}) {
		t.Errorf("dropped: %q", plan.Dropped)
	}
	if want := `the base keeps its own "flow", "base"; what this run adds is in "_flow", "_base"`; !slices.Equal(plan.Warnings, []string{want}) {
		t.Errorf("warnings: %q", plan.Warnings)
	}
	if plan.Flow() != "_flow" {
		t.Errorf("a plot would show %q", plan.Flow())
	}
	for want, passes := range map[geo.Value][]attr.Pass{
		`"_flow":null,"v_mean":null,"count":0,"sources":[]}`:            nil,
		`"_flow":40,"v_mean":40.0,"count":2,"sources":[0,1]}`:           {{Feature: 0, Cover: 1}, {Feature: 1}},
		`"_flow":15,"v_mean":30.0,"count":1,"sources":[0,1]}`:           {{Feature: 0, Cover: 0.75}, {Feature: 1, Cover: 0.25}},
		`"_flow":3.33333,"v_mean":20.0,"count":0.333333,"sources":[0]}`: {{Feature: 0, Cover: 1.0 / 3}},
	} {
		if got := new(attr.Merger).Onto(plan, 0, passes); got != `{"flow":"old","base":1,"_base":0,`+want {
			t.Errorf("got %s, want it to end in %s", got, want)
		}
	}
}

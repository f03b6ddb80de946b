package unlap_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/internal/sketch"
)

func TestLaneByLetsDetoursNest(t *testing.T) {
	const detour, roundTrip = "0 0,50 0,50 20,50 0,100 0", "0 0,50 0,50 20,50 0,100 0,50 0,0 0"
	for _, c := range []struct {
		name, course             string
		routes                   int
		offsets                  bool
		widest, crossings, warns int
	}{
		{name: "a shared detour keeps both strands", course: detour, routes: 4, widest: 8, warns: 1},
		{name: "a lone one has nothing to cross", course: detour, routes: 1, widest: 1},
		{name: "a round trip has one lane", course: roundTrip, routes: 4, widest: 4, crossings: 6},
		{name: "so have offsets", course: detour, routes: 4, offsets: true, widest: 4, crossings: 6},
	} {
		var lines []string
		for i := range c.routes {
			lines = append(lines, fmt.Sprintf(`%s {"route":%d}`, c.course, i))
		}
		r := must(unlap.Separate(t.Context(), sketch.Layer(lines...), unlap.SeparateOptions{Options: exact, Gap: 1, LaneBy: "route", Offsets: c.offsets})).Report
		if r.Widest != c.widest || r.Crossings != c.crossings || strings.Count(fmt.Sprint(r.Warnings), "double back") != c.warns {
			t.Errorf("%s: %d lanes, %d crossings and the warnings %q", c.name, r.Widest, r.Crossings, r.Warnings)
		}
	}
}

package hint_test

import (
	"strings"
	"testing"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/hint"
	"github.com/unlap/unlap/internal/sketch"
)

func TestCrowding(t *testing.T) {
	for name, c := range map[string]struct {
		layer *geo.Layer
		want  string
	}{
		"tracks":          {sketch.Awkward("gps-tracks"), "--snap 5 "},
		"a knot":          {sketch.Awkward("standing-receiver"), "--snap 5 "},
		"exact overlaps":  {sketch.Awkward("trips-on-a-street"), ""},
		"divided streets": {sketch.RandomTown(1, 5).Layer, ""},
	} {
		lines, err := features.Read(t.Context(), c.layer, false)
		if err != nil {
			t.Fatal(err)
		}
		length, _ := features.Length(t.Context(), crs.Metric{}, c.layer.Features, false)
		got := "nothing was offered"
		ctx := hint.Listen(t.Context(), func(early hint.Early) { got = early(t.Context()) })
		hint.Offer(ctx, hint.Crowding(lines, crs.Metric{}, length, 0.1, 10))
		if !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

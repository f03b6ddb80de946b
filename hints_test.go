package unlap_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/sketch"
)

// repeated returns ten copies of some lines, with %[1]d standing for 0, 100, ...
func repeated(lines ...string) *geo.Layer {
	var all []string
	for i := range 10 {
		for _, line := range lines {
			all = append(all, fmt.Sprintf(line, 100*i))
		}
	}
	return sketch.Layer(all...)
}

func TestHints(t *testing.T) {
	const east, west = "0 %[1]d,50 %[1]d,900 %[1]d", "900 %[1]d,0 %[1]d"
	for name, c := range map[string]struct {
		layer *geo.Layer
		opts  unlap.SeparateOptions
		want  string
	}{
		"two-way streets":  {layer: repeated(east, west)},
		"routes":           {layer: repeated(east, east, west), want: "--join none"},
		"routes, unjoined": {layer: repeated(east, east, west), opts: unlap.SeparateOptions{Join: unlap.JoinNone}},
		"crossroads":       {layer: repeated("0 %[1]d.5,50 %[1]d.5,900 %[1]d.5", "50 %[1]d,50 %[1]d.5,50 %[1]d.9"), want: "--join all"},
		"bridges":          {layer: repeated(east, "1%03[1]d -50,%[1]d 999")},
		"loose shapes":     {layer: repeated(east, "0 %[1]d.7,900 %[1]d.7"), want: "--snap 1"},
		"snapped shapes":   {layer: repeated(east, "0 %[1]d.7,900 %[1]d.7"), opts: unlap.SeparateOptions{Options: unlap.Options{Snap: 1}}},
		"thin lanes":       {layer: repeated(east, west), opts: unlap.SeparateOptions{Gap: 0.1}, want: "--offsets"},
		"offsets":          {layer: repeated(east, west), opts: unlap.SeparateOptions{Gap: 0.1, Offsets: true}},
	} {
		hints := must(unlap.Separate(t.Context(), c.layer, c.opts)).Report.Hints
		if len(hints) != min(len(c.want), 1) || !strings.Contains(strings.Join(hints, ""), c.want) {
			t.Errorf("%s: got the hints %q, want %q", name, hints, c.want)
		}
	}
}

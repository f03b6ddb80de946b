package suggest

import (
	"testing"

	"github.com/unlap/unlap/geo"
)

func TestProperty(t *testing.T) {
	layer := &geo.Layer{Features: []geo.Feature{{Properties: `{"layer":1}`}, {Properties: `{"route_id":null,"Flow":2}`}}}
	for name, want := range map[string]string{
		"route_id": "",
		"flow":     `--sum: no feature has the property "flow"; did you mean "Flow"?`,
		"layre":    `--sum: no feature has the property "layre"; did you mean "layer"?`,
		"route":    `--sum: no feature has the property "route"; did you mean "route_id"?`,
		"z":        `--sum: no feature has the property "z"; there are ["layer" "route_id" "Flow"]`,
	} {
		got := ""
		if err := Property(layer, "--sum", name); err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

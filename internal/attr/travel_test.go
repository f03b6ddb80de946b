package attr_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/sketch"
)

// Geofabrik's Shapefiles spell one way as F and T.
func TestUnknownOnewayValuesAreNamed(t *testing.T) {
	var lines []string
	for _, value := range []string{`"F"`, `"T"`, `"F"`, `"B"`, `"No"`, `null`, `0`, `""`, `true`, `-1.0`} {
		lines = append(lines, `0 0,1 0 {"way":`+value+`}`)
	}
	travel, warnings, err := attr.ReadTravel(sketch.Layer(lines...), "way")
	if want := append(slices.Repeat([]attr.Travel{attr.BothWays}, 8), attr.Along, attr.Against); err != nil || !slices.Equal(travel, want) {
		t.Errorf("got %v, %v", travel, err)
	}
	if len(warnings) != 1 || !strings.Contains(warnings[0], `3 features with values such as "F", "T";`) {
		t.Errorf("warnings: %q", warnings)
	}
	if _, warnings, _ := attr.ReadTravel(sketch.Layer(lines[3:]...), "way"); warnings != nil {
		t.Errorf("known values draw %q", warnings)
	}
}

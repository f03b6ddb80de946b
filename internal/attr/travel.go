package attr

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/suggest"
	"github.com/unlap/unlap/internal/words"
)

// Travel is the set of directions in which a line may be driven.
type Travel uint8

// The directions of travel.
const (
	Along Travel = 1 << iota
	Against
	BothWays = Along | Against
)

// TravelOf reads a one-way property as OpenStreetMap, OSMnx and Esri spell it.
func TravelOf(v geo.Value) Travel { return cmp.Or(spelled(v), BothWays) }

// spelled returns 0 for a value that is no known word for a direction.
func spelled(v geo.Value) Travel {
	switch strings.ToLower(strings.TrimSpace(Key(v))) {
	case "yes", "true", "1", "ft":
		return Along
	case "-1", "reverse", "tf":
		return Against
	case "", "no", "false", "0", "b", "both":
		return BothWays
	}
	return 0
}

// Reversed returns the directions as seen from the line's other end.
func (t Travel) Reversed() Travel { return t>>1 | t&Along<<1 }

// ReadTravel returns the directions of each feature, by the property that --oneway
// names. It warns of unknown values, which may be another spelling of one way.
func ReadTravel(layer *geo.Layer, name string) (travel []Travel, warnings []string, err error) {
	if err := suggest.Property(layer, "--oneway", name); err != nil {
		return nil, nil, err
	}
	const few = 4
	var unknown []string
	doubted := 0
	travel = make([]Travel, len(layer.Features))
	for i := range travel {
		v := layer.Features[i].Properties.Get(name)
		if travel[i] = spelled(v); travel[i] != 0 {
			continue
		}
		travel[i], doubted = BothWays, doubted+1
		if text := fmt.Sprintf("%.20q", v.Text()); len(unknown) < few && !slices.Contains(unknown, text) {
			unknown = append(unknown, text)
		}
	}
	if doubted > 0 {
		warnings = append(warnings, fmt.Sprintf("--oneway %s: both ways are open on %s with values such as %s; "+
			"one way is yes, true, 1 or FT, and -1, reverse or TF against the line",
			name, words.Count(doubted, "feature"), strings.Join(unknown, ", ")))
	}
	return travel, warnings, nil
}

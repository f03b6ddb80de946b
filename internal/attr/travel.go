package attr

import (
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/suggest"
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
func TravelOf(v geo.Value) Travel {
	switch strings.ToLower(strings.TrimSpace(Key(v))) {
	case "yes", "true", "1", "ft":
		return Along
	case "-1", "reverse", "tf":
		return Against
	}
	return BothWays
}

// Reversed returns the directions as seen from the line's other end.
func (t Travel) Reversed() Travel { return t>>1 | t&Along<<1 }

// ReadTravel returns the directions of each feature, by the property that --oneway names.
func ReadTravel(layer *geo.Layer, name string) ([]Travel, error) {
	if err := suggest.Property(layer, "--oneway", name); err != nil {
		return nil, err
	}
	travel := make([]Travel, len(layer.Features))
	for i := range travel {
		travel[i] = TravelOf(layer.Features[i].Properties.Get(name))
	}
	return travel, nil
}

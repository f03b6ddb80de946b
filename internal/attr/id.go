package attr

import (
	"slices"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/suggest"
)

// OwnID is the name by which --source-id asks for a feature's own id.
const OwnID = "id"

// ID returns what stands for a feature: a property or, where it has none called
// "id", its own id.
func ID(f *geo.Feature, name string) geo.Value {
	if id := f.Properties.Get(name); id != "" || name != OwnID {
		return id
	}
	return f.ID
}

// CheckID returns an error if no feature has what --source-id names.
func CheckID(layer *geo.Layer, name string) error {
	if name == OwnID && slices.ContainsFunc(layer.Features, func(f geo.Feature) bool { return !f.ID.IsNull() }) {
		return nil
	}
	return suggest.Property(layer, "--source-id", name)
}

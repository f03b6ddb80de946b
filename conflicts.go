package unlap

import (
	"cmp"
	"encoding/json"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/features"
)

// A Conflict is one reason for a "no".
type Conflict struct {
	// Kind is one of these, or one that a later release adds:
	//   - "bridge": two lines cross with no shared vertex;
	//   - "cross": two lines cross at a shared vertex where they are not joined;
	//   - "swap": two lines leave a shared stretch on swapped sides;
	//   - "tangle": no two of the lines must cross, but some pair has to;
	//   - "class": the lines cannot be arranged as in the Like drawing;
	//   - "overlap": the lines share a stretch;
	//   - "undershoot", "overshoot", "island", "pseudo-node": see [Fault].
	Kind string `json:"kind"`
	// Features are ascending, with no repeats. With LaneBy, a lane goes by the
	// number of its first feature.
	Features []int `json:"features"`
	// At is a place where the conflict shows.
	At orb.Point `json:"at"`
	// Reason is a plain sentence about the features, whose wording may change.
	Reason string `json:"reason"`
	// Size is the gap of an undershoot, the excess of an overshoot, or the length
	// of an overlap, an island or the two lines at a pseudo-node.
	Size float64 `json:"size,omitzero"`
	// IDs, from Check, has the id of each of the Features, or null. It is nil if none has one.
	IDs []json.RawMessage `json:"ids,omitzero"`
	// Fingerprint, from Check, stands for the coordinates of the Features in any
	// order, where At is only one of many places. A baseline knows it by this.
	Fingerprint string `json:"fingerprint,omitzero"`

	// line is the stretch of an overlap.
	line *geo.Geometry
}

// kinds has the reasons for each kind of conflict, of one feature and of several.
var kinds = map[string]struct {
	rank         int
	one, several string
	// spread says that it shows in many places, of which At is one.
	spread bool
}{
	"class":       {0, "it cannot be laid out as in the reference drawing", "they cannot be laid out as in the reference drawing", true},
	"tangle":      {1, "it is wound or joined so that it must cross itself", "they are wound or joined so that some must cross", true},
	"swap":        {2, "it runs beside itself, and leaves on the other side", "they leave a shared stretch on swapped sides", true},
	"cross":       {3, "it crosses itself at a vertex where it is not joined", "they cross at a shared vertex where they are not joined", false},
	"bridge":      {4, "it crosses itself with no shared vertex", "they cross with no shared vertex", false},
	"overlap":     {5, "it runs over the same stretch more than once", "they run along the same stretch", true},
	"undershoot":  {6, "it stops just short of itself", "one stops just short of another", false},
	"overshoot":   {7, "it runs just past itself", "one runs just past another", false},
	"island":      {8, "it is not connected to the main network", "they are not connected to the main network", true},
	"pseudo-node": {9, "it is cut where nothing else meets it", "they meet end to end, with nothing else there", false},
}

// newConflict returns one between the features at some positions of a layer.
func newConflict(layer *geo.Layer, kind string, positions []int, at orb.Point) Conflict {
	c := Conflict{Kind: kind, Features: features.Numbers(layer, positions), At: at, Reason: kinds[kind].several}
	if len(c.Features) == 1 {
		c.Reason = kinds[kind].one
	}
	return c
}

// sortConflicts puts bridges last: they are the most numerous, and the least surprising.
func sortConflicts(conflicts []Conflict) {
	slices.SortStableFunc(conflicts, func(a, b Conflict) int {
		if a.Kind != b.Kind {
			return cmp.Compare(kinds[a.Kind].rank, kinds[b.Kind].rank)
		}
		return slices.Compare(a.Features, b.Features)
	})
}

// conflictLayer returns conflicts as points, or as their stretches if only
// overlaps were sought. Those of a network also have their size and ids.
func conflictLayer(system geo.CRS, conflicts []Conflict, asked faultSet) *geo.Layer {
	layer := &geo.Layer{CRS: system, Features: make([]geo.Feature, len(conflicts))}
	// A layer of no conflicts has its columns too.
	layer.Fields = []geo.Field{{Name: "kind", Type: "TEXT"}, {Name: "features", Type: "TEXT"}, {Name: "reason", Type: "TEXT"}}
	ofNetwork := asked.ofNetwork()
	if ofNetwork {
		layer.Fields = append(layer.Fields, geo.Field{Name: "size", Type: "DOUBLE"})
	}
	var o attr.Object
	for i, c := range conflicts {
		o.Text("kind", c.Kind)
		o.Ints("features", c.Features)
		o.Text("reason", c.Reason)
		if ofNetwork {
			o.Real("size", c.Size)
		}
		if ofNetwork && c.IDs != nil {
			ids := make([]geo.Value, len(c.IDs))
			for k, id := range c.IDs {
				ids[k] = geo.Value(id)
			}
			o.Values("ids", ids)
		}
		layer.Features[i] = geo.Feature{Properties: o.Close(), Geometry: geo.FromOrb(c.At)}
		if !ofNetwork && !asked[Crossings] {
			layer.Features[i].Geometry = *c.line
		}
	}
	return layer
}

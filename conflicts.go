package unlap

import (
	"cmp"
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
	//   - "overlap": the lines share a stretch, with [CheckOptions.Overlaps].
	Kind string `json:"kind"`
	// Features are ascending, with no repeats. With LaneBy, a lane goes by the
	// number of its first feature.
	Features []int `json:"features"`
	// At is a place where the conflict shows.
	At orb.Point `json:"at"`
	// Reason is a plain sentence about the features, whose wording may change.
	Reason string `json:"reason"`
}

// kinds has the reasons for each kind of conflict, of one feature and of several.
var kinds = map[string]struct {
	rank         int
	one, several string
}{
	"class":   {0, "it cannot be laid out as in the reference drawing", "they cannot be laid out as in the reference drawing"},
	"tangle":  {1, "it is wound or joined so that it must cross itself", "they are wound or joined so that some must cross"},
	"swap":    {2, "it runs beside itself, and leaves on the other side", "they leave a shared stretch on swapped sides"},
	"cross":   {3, "it crosses itself at a vertex where it is not joined", "they cross at a shared vertex where they are not joined"},
	"bridge":  {4, "it crosses itself with no shared vertex", "they cross with no shared vertex"},
	"overlap": {5, "it runs over the same stretch more than once", "they run along the same stretch"},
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

// conflictFields gives a layer of no conflicts its columns too.
func conflictFields() []geo.Field {
	return []geo.Field{{Name: "kind", Type: "TEXT"}, {Name: "features", Type: "TEXT"}, {Name: "reason", Type: "TEXT"}}
}

func (c Conflict) feature(shape geo.Geometry) geo.Feature {
	var o attr.Object
	o.Text("kind", c.Kind)
	o.Ints("features", c.Features)
	o.Text("reason", c.Reason)
	return geo.Feature{Properties: o.Close(), Geometry: shape}
}

// conflictPoints returns conflicts as a layer.
func conflictPoints(system geo.CRS, conflicts []Conflict) *geo.Layer {
	layer := &geo.Layer{CRS: system, Fields: conflictFields(), Features: make([]geo.Feature, len(conflicts))}
	for i, c := range conflicts {
		layer.Features[i] = c.feature(geo.Geometry{Type: geo.Point, Coords: []float64{c.At[0], c.At[1]}})
	}
	return layer
}

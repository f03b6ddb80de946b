package unlap

import (
	"bytes"
	"encoding/json"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
)

// A Result is what an operation found and made.
type Result struct {
	// OK is false for a "no": from Check, or from Separate with Strict or Like.
	OK     bool
	Report Report
	// Layer is the output of Separate or Merge. It is nil after a "no".
	Layer *geo.Layer
	// Conflicts, from Check and Separate, has a feature for each conflict of the
	// report, with the properties kind, features and reason. It is the stretch
	// for an overlap, and a point otherwise.
	Conflicts *geo.Layer
	// Orders, if asked for, OK and separable, has a line for each
	// pipe, whose property features lists what it carries from left to right.
	Orders *geo.Layer
}

// A Report holds the figures of one operation. It marshals to the JSON that
// --report writes, which leaves out the fields that the operation does not set.
// Lengths are metres with [LonLat], and the layer's units with [Planar].
type Report struct {
	// Format is 1. Later releases may add fields, but change none.
	Format int `json:"format"`
	// Command is "check", "separate" or "merge".
	Command string `json:"command"`
	// Units, Snap, Gap and MaxShift are the values used, defaults filled in.
	Units    Units   `json:"crs"`
	Snap     float64 `json:"snap"`
	Gap      float64 `json:"gap,omitzero"`
	MaxShift float64 `json:"max_shift,omitzero"`
	// Join is the rule used by Check or Separate, and "by" with JoinBy.
	Join Join `json:"join,omitzero"`

	// Features counts the input's features, and Lines their line strings.
	Features int `json:"features"`
	Lines    int `json:"lines"`
	// ZeroLength counts the lines that have no length, or lose it in snapping.
	ZeroLength int `json:"zero_length"`
	// Polygons and Points count the features with such parts that pass through.
	Polygons int `json:"polygons"`
	Points   int `json:"points"`
	// Length is that of the input's lines.
	Length float64 `json:"length"`
	// OverlapLength is the length of H that carries more than one strand.
	OverlapLength float64 `json:"overlap_length"`
	// Widest is the number of strands in the largest bundle.
	Widest int `json:"widest"`

	// LinesOut and LengthOut describe the lines that Merge wrote.
	LinesOut  int     `json:"lines_out"`
	LengthOut float64 `json:"length_out"`
	// Disputed names the properties that Merge, or LaneBy, set to null somewhere
	// because the sources disagree.
	Disputed []string `json:"disputed,omitempty"`

	// Separable is the exact verdict of Check or Separate.
	Separable bool `json:"separable"`
	// Crossings counts the pairs of lines that cross in the lanes of Separate,
	// or would with Offsets. Lines of different groups are not compared.
	Crossings int `json:"crossings"`
	// ForcedCrossings is a lower bound for any arbitrarily small perturbation.
	ForcedCrossings int `json:"forced_crossings"`
	// Bridges counts the pairs of strands that cross with no shared vertex.
	Bridges   int        `json:"bridges"`
	Conflicts []Conflict `json:"conflicts"`

	// Warnings tell of data that was changed, left out or passed through.
	Warnings []string `json:"warnings"`
	// Hints suggest options that the data seems to call for.
	Hints []string `json:"hints"`
}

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

// MarshalJSON writes the fields that apply to the report's command.
func (r Report) MarshalJSON() ([]byte, error) {
	type plain Report
	merged := r.Command == "merge"
	r.Conflicts, r.Warnings, r.Hints = orEmpty(r.Conflicts), orEmpty(r.Warnings), orEmpty(r.Hints)
	// The outer fields hide those of the same name in plain.
	shown := struct {
		plain
		LinesOut        *int        `json:"lines_out,omitzero"`
		LengthOut       *float64    `json:"length_out,omitzero"`
		Separable       *bool       `json:"separable,omitzero"`
		Crossings       *int        `json:"crossings,omitzero"`
		ForcedCrossings *int        `json:"forced_crossings,omitzero"`
		Bridges         *int        `json:"bridges,omitzero"`
		Conflicts       *[]Conflict `json:"conflicts,omitzero"`
	}{plain: plain(r)}
	if merged {
		shown.LinesOut, shown.LengthOut = &r.LinesOut, &r.LengthOut
	} else {
		shown.Separable, shown.Conflicts = &r.Separable, &r.Conflicts
		shown.ForcedCrossings, shown.Bridges = &r.ForcedCrossings, &r.Bridges
	}
	if r.Command == "separate" {
		shown.Crossings = &r.Crossings
	}
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(shown)
	return text.Bytes(), err
}

// orEmpty makes a nil slice marshal as [] rather than null.
func orEmpty[T any](s []T) []T {
	if s == nil {
		return []T{}
	}
	return s
}

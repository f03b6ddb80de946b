package unlap

import (
	"bytes"
	"encoding/json"
	"fmt"
)

// A Report holds the figures of one operation. It marshals to the JSON that
// --report writes, which leaves out the fields that the operation does not set.
// Lengths are metres with [LonLat], and the layer's units with [Planar].
type Report struct {
	// Format is 1. Later releases may add fields, but change none.
	Format int `json:"format"`
	// Command names the operation as the command does, such as "check".
	Command string `json:"command"`
	// Units, Snap, Width, Gap and MaxShift are the values used, defaults filled in.
	Units    Units   `json:"crs"`
	Snap     float64 `json:"snap"`
	Width    float64 `json:"width,omitzero"`
	Gap      float64 `json:"gap,omitzero"`
	MaxShift float64 `json:"max_shift,omitzero"`
	// Join is the rule used by Check or Separate, and "by" with JoinBy.
	Join Join `json:"join,omitzero"`

	// Features counts the input's features, and Lines their line strings.
	Features int `json:"features"`
	Lines    int `json:"lines"`
	// ZeroLength counts the lines that have no length, or lose it in snapping.
	ZeroLength int `json:"zero_length"`
	// Shrunk counts the lines that lie within a junction which Width has made.
	Shrunk int `json:"shrunk,omitzero"`
	// Polygons and Points count the features with such parts that pass through.
	Polygons int `json:"polygons"`
	Points   int `json:"points"`
	// Length is that of the input's lines.
	Length float64 `json:"length"`
	// Reach is the one used with an [Onto], and otherwise 0. Placed is then the
	// share of Length that found a road, and UnmatchedLength the rest. Gaps counts
	// the places where roads were in reach, but no way led from one to the next.
	Reach           float64 `json:"reach,omitzero"`
	Placed          float64 `json:"placed"`
	UnmatchedLength float64 `json:"unmatched_length"`
	Gaps            int     `json:"gaps"`
	// OverlapLength is the length of H that carries more than one strand.
	OverlapLength float64 `json:"overlap_length"`
	// Widest is the number of strands in the largest bundle.
	Widest int `json:"widest"`

	// LinesOut and LengthOut describe the lines that Merge or Clean wrote.
	LinesOut  int     `json:"lines_out"`
	LengthOut float64 `json:"length_out"`
	// NewJunctions counts the places where snapping, in Merge or Clean, has joined
	// lines that both run on, as it can a bridge and the road below.
	NewJunctions int `json:"new_junctions"`
	// Disputed names the properties that Merge, or LaneBy, set to null somewhere
	// because the sources disagree, and those of which Clean dropped a value.
	Disputed []string `json:"disputed,omitempty"`
	// Cut counts the features that Merge or Clean wrote as parts of several lines.
	Cut int `json:"cut,omitzero"`
	// Before and After, from Clean, are the input, joined where it shares a vertex
	// exactly, and the output. Changes counts the edits by their kind.
	Before  *NetworkSize   `json:"before,omitzero"`
	After   *NetworkSize   `json:"after,omitzero"`
	Changes map[string]int `json:"changes,omitzero"`

	// Separable is the exact verdict of Check or Separate.
	Separable bool `json:"separable"`
	// Crossings counts the pairs of lines that cross in the lanes of Separate,
	// or would with Offsets. Lines of different groups are not compared.
	Crossings int `json:"crossings"`
	// Clear is the share of the overlap that the lanes of Separate open to full
	// width, and LargestShift the furthest that they are from the snapped lines.
	Clear        float64 `json:"clear"`
	LargestShift float64 `json:"largest_shift"`
	// ForcedCrossings is a lower bound for any arbitrarily small perturbation.
	ForcedCrossings int `json:"forced_crossings"`
	// Bridges counts the pairs of strands that cross with no shared vertex.
	Bridges   int        `json:"bridges"`
	Conflicts []Conflict `json:"conflicts"`
	// Known counts the conflicts that are left out because the baseline has them.
	Known int `json:"known,omitzero"`
	// Zooms has those of SeparateTiles. The other figures are of the last.
	Zooms []Zoom `json:"zooms,omitempty"`

	// Warnings tell of data that was changed, left out or passed through.
	Warnings []string `json:"warnings"`
	// Hints suggest options that the data seems to call for.
	Hints []string `json:"hints"`
}

func (r *Report) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// hint adds one, unless it is empty.
func (r *Report) hint(text string) {
	if text != "" {
		r.Hints = append(r.Hints, text)
	}
}

// A command is an operation's name, with the fields of the report that it sets
// beside those that all do.
type command struct {
	name string
	// verdict is separable and its reasons, and network is lines_out and its kin.
	verdict, crossings, network bool
}

var commands = map[string]command{}

// declare makes a command known to [Report.MarshalJSON].
func declare(c command) command {
	commands[c.name] = c
	return c
}

// MarshalJSON writes the fields that apply to the report's command.
func (r Report) MarshalJSON() ([]byte, error) {
	type plain Report
	c := commands[r.Command]
	r.Conflicts, r.Warnings, r.Hints = orEmpty(r.Conflicts), orEmpty(r.Warnings), orEmpty(r.Hints)
	// The outer fields hide those of the same name in plain.
	shown := struct {
		plain
		Placed          *float64    `json:"placed,omitzero"`
		UnmatchedLength *float64    `json:"unmatched_length,omitzero"`
		Gaps            *int        `json:"gaps,omitzero"`
		LinesOut        *int        `json:"lines_out,omitzero"`
		LengthOut       *float64    `json:"length_out,omitzero"`
		NewJunctions    *int        `json:"new_junctions,omitzero"`
		Separable       *bool       `json:"separable,omitzero"`
		Crossings       *int        `json:"crossings,omitzero"`
		Clear           *float64    `json:"clear,omitzero"`
		LargestShift    *float64    `json:"largest_shift,omitzero"`
		ForcedCrossings *int        `json:"forced_crossings,omitzero"`
		Bridges         *int        `json:"bridges,omitzero"`
		Conflicts       *[]Conflict `json:"conflicts,omitzero"`
	}{plain: plain(r)}
	if r.Reach > 0 {
		shown.Placed, shown.UnmatchedLength, shown.Gaps = &r.Placed, &r.UnmatchedLength, &r.Gaps
	}
	if c.network {
		shown.LinesOut, shown.LengthOut, shown.NewJunctions = &r.LinesOut, &r.LengthOut, &r.NewJunctions
	}
	if c.verdict {
		shown.Separable, shown.Conflicts = &r.Separable, &r.Conflicts
		shown.ForcedCrossings, shown.Bridges = &r.ForcedCrossings, &r.Bridges
	}
	if c.crossings {
		shown.Crossings = &r.Crossings
	}
	if r.Clear > 0 || r.LargestShift > 0 { // Lanes that open nothing have still moved.
		shown.Clear, shown.LargestShift = &r.Clear, &r.LargestShift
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

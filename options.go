package unlap

import "github.com/unlap/unlap/geo"

// Units says how coordinates and distances are read. The zero value is [LonLat]
// if every coordinate fits and the layer's CRS does not say otherwise.
type Units string

// The units.
const (
	// LonLat reads coordinates as degrees, and distances as metres on the ground.
	LonLat Units = "lonlat"
	// Planar reads both in the layer's own units.
	Planar Units = "planar"
)

// Join is a rule for which lines stay joined. The zero value is [JoinEnds], or
// [JoinNone] with LaneBy. The command also chooses JoinNone for a GTFS feed; a
// layer does not say where it came from, so a program must ask for that.
type Join string

// The join rules.
const (
	// JoinNone joins only the ends of one feature. It suits routes and borders.
	JoinNone Join = "none"
	// JoinEnds also joins the ends of different features that meet, and a line
	// with every line that it ends on from the side. It suits road networks.
	JoinEnds Join = "ends"
	// JoinAll also joins lines that share a vertex, unless they run through it
	// side by side. It suits OpenStreetMap ways.
	JoinAll Join = "all"
)

// Side is the side that opposite directions keep to. The zero value is [Right].
type Side string

// The sides.
const (
	Right Side = "right"
	Left  Side = "left"
)

// Options say how a layer becomes a drawing. All three operations take them.
type Options struct {
	Units Units
	// Snap is the distance within which lines coincide. No point moves more than
	// twice as far. Zero means 0.1, or 1/3000 of the data's diagonal if less.
	Snap float64
	// Exact counts only exact coincidence, like --snap 0. Snap must be zero.
	Exact bool
	// GroupBy names properties. Lines are snapped, bundled and judged only
	// against lines with equal values in them.
	GroupBy []string
	// Rings reads polygons as their boundary lines. Without it they pass
	// through, as points do.
	Rings bool
	// MaxStrands limits the size of the drawing, which can be quadratic in the
	// input. Zero means 50 million.
	MaxStrands int
}

// CheckOptions control [Check].
type CheckOptions struct {
	Options
	Join Join
	// JoinBy, in place of Join, names two properties that name each line's first
	// and last vertex. Only ends with equal names are joined.
	JoinBy [2]string
	// Like is a crossing-free drawing of the same lines in the same order. If it
	// is set, only embeddings isotopic to it count.
	Like *geo.Layer
	// Overlaps makes any overlap a "no", like --for overlaps. The conflicts are
	// then the overlapping stretches.
	Overlaps bool
	// Orders asks for [Result.Orders].
	Orders bool
}

// SeparateOptions control [Separate].
type SeparateOptions struct {
	Options
	// Join, JoinBy and Like are those of [CheckOptions]. Like implies Strict.
	Join   Join
	JoinBy [2]string
	Like   *geo.Layer
	// Strict gives no layer unless the lines can be drawn with no crossing.
	Strict bool
	// Gap is the distance between lanes. Zero means 3, or 1/100 of the data's
	// diagonal if less.
	Gap float64
	// MaxShift is how far a point may move after snapping. Zero means a gap for
	// each line of the widest bundle, and four gaps at least.
	MaxShift float64
	Side     Side
	// LaneBy names a property. Features with equal values in it share one lane
	// and become one feature, with the properties that they agree on.
	LaneBy string
	// Offsets leaves the lines on the snapped centre line, cut wherever their
	// bundle changes, and adds the properties lane_count and lane_pos: lanes from
	// the bundle's centre, positive to the right.
	Offsets bool
}

// MergeOptions control [Merge].
type MergeOptions struct {
	Options
	// Directed keeps opposite directions apart.
	Directed bool
	// NodeCrossings cuts lines where they cross with no shared vertex.
	NodeCrossings bool
	// Sum and First name properties to be replaced by their sum, or their first
	// value, over the passes along a stretch. Nulls are skipped.
	Sum, First []string
	// Mean, Min, Max and List (of distinct values) do likewise, but write under
	// NAME_mean, NAME_min, NAME_max and NAME_list.
	Mean, Min, Max, List []string
}

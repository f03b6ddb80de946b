package unlap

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
// [JoinNone] with LaneBy. The command also chooses by the file's format: JoinNone
// for GTFS and OpenStreetMap routes, and JoinAll for OpenStreetMap ways. A program must ask for these.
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

// Options say how a layer becomes a drawing. The options of each operation embed them.
type Options struct {
	Units Units
	// Snap is the distance within which lines coincide. No point moves more than
	// twice as far. Zero means 0.1, or 1/3000 of the data's diagonal if less.
	Snap float64
	// Exact counts only exact coincidence, like --snap 0. Snap must be zero.
	Exact bool
	// Width, if above 0, is that of a road. A divided road or a bundle of tracks
	// that is narrower becomes one centre line, and a roundabout one junction.
	// Other lines stay as they are, and no point moves more than twice as far.
	Width float64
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

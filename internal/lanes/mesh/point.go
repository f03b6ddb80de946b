package mesh

import "github.com/paulmach/orb"

// None stands for no point.
const None = -1

// A Point is a vertex of one lane. Segment i runs from point i to the next.
// Points that are joined move as one node, which is named by the first of them.
//
// The exported fields say how the point should behave, and play no part in
// the mesh being valid. All else changes only through the gate.
type Point struct {
	pos        orb.Point
	next, prev int32
	// joined is the next in the ring of the node's points.
	node, joined int32
	line         int32
	// scaleX is the x of the scale here; its y is the same everywhere.
	scaleX float32
	// Room is the distance that the point wants from others: 1 gap, or less
	// where its bundle would not fit within the largest shift.
	Room float32
	// Width is the number of lanes in the point's bundle.
	Width uint16
	// Flags count only on the first point of a node.
	Flags   Flags
	dropped bool
	place   float64
}

// Flags are a point's traits.
type Flags uint8

const (
	// Lane marks a point that claims room. The others belong to lone lines.
	Lane Flags = 1 << iota
	// Movable marks a node that the solver may move: a lane's, or one that a lane has pushed.
	Movable
	// Pinned marks a node that never moves.
	Pinned
	// Relaxed marks a node that the solver has moved.
	Relaxed
	// KeepsZM marks a point whose Z or M cannot be had from its neighbours.
	KeepsZM
	// StandIn marks a point that stands in for a lone line's own course through
	// a vertex where it crosses others. A mesh cannot hold such a crossing.
	StandIn
	// Hairline marks a node in a knot that has not been opened, where any edit would be refused.
	Hairline
	// Tangled marks a point among more crossings than could ever be opened. It is left where it is.
	Tangled
)

// Pos returns where the point is.
func (p *Point) Pos() orb.Point { return p.pos }

// Next returns the next point of the line, or None.
func (p *Point) Next() int32 { return p.next }

// Prev returns the point before, or None.
func (p *Point) Prev() int32 { return p.prev }

// Node returns the first of the points that are joined here.
func (p *Point) Node() int32 { return p.node }

// Line returns the number of the point's line.
func (p *Point) Line() int32 { return p.line }

// Place returns where on [Mesh.Centre] the point belongs: i is vertex i, and i+t
// the share t of the way to the next. It never falls along a line.
func (p *Point) Place() float64 { return p.place }

// Dropped reports whether the point has left the mesh.
func (p *Point) Dropped() bool { return p.dropped }

// Is reports whether the point has any of the flags.
func (p *Point) Is(f Flags) bool { return p.Flags&f != 0 }

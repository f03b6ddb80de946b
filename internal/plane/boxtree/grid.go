package boxtree

import "github.com/paulmach/orb"

// A Grid turns coordinates into boxes. Boxes that meet still meet on the grid,
// and what lies outside it falls on its rim.
type Grid struct {
	origin orb.Point
	// cells is their number in one unit.
	cells float64
}

// leastExtent keeps the number of cells in a unit finite.
const leastExtent = 1e-100

// NewGrid returns a grid over a region.
func NewGrid(all orb.Bound) Grid {
	return Grid{all.Min, Side / max(all.Right()-all.Left(), all.Top()-all.Bottom(), leastExtent)}
}

// Box returns the box of the segment ab.
func (g *Grid) Box(a, b orb.Point) Box { return g.Padded(a, b, 0, 0) }

// Padded returns the box of the segment ab, with margins in x and y.
func (g *Grid) Padded(a, b orb.Point, x, y float64) Box {
	if a[0] > b[0] {
		a[0], b[0] = b[0], a[0]
	}
	if a[1] > b[1] {
		a[1], b[1] = b[1], a[1]
	}
	return NewBox(g.cell(a[0]-x-g.origin[0]), g.cell(a[1]-y-g.origin[1]), g.cell(b[0]+x-g.origin[0]), g.cell(b[1]+y-g.origin[1]))
}

func (g *Grid) cell(offset float64) uint32 {
	switch cell := offset * g.cells; {
	case cell > Side-1:
		return Side - 1
	case cell > 0:
		return uint32(cell)
	}
	return 0
}

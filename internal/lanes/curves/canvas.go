package curves

import (
	"math"
	"slices"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/paper"
)

// A canvas holds what is drawn in and round one junction, to tell what another path would clash with.
type canvas struct {
	origin        plane.Vec
	columns, rows int
	// cells has 1 more than the last piece whose middle is in each, and pieces link to those before.
	cells   []int32
	pieces  []piece
	strokes []stroke
	// owners are the vertices that have strokes.
	owners []cpipe.Vertex
	// counts is how often the path at hand crosses each owner, and crossed how often the rest of its figure does.
	counts, crossed []int32
	// scanned counts the pieces that have been priced.
	scanned int
}

// fence is the owner of the lanes of the arms.
const fence = 0

// A piece is a short part of a stroke.
type piece struct {
	a, b, way    plane.Vec
	stroke, next int32
}

// A stroke is a path on the canvas. Those of no vertex are the lanes of the arms.
type stroke struct {
	vertex cpipe.Vertex
	owner  int
	sheaf  *sheaf
	erased bool
}

// Lengths are in gaps. Pieces that clash have their middles in neighbouring cells.
const pieceLength, cellSize = 0.7, 1.0

// Costs are in radians of turning.
const (
	crossingCost = 12.0
	// againCost is added for each crossing of two figures after their first.
	againCost = 12.0
	// strayCost is that of a crossing outside the junction, and ownCost that of one with the path's own figure.
	strayCost, ownCost = 40.0, 100.0
	// hidingCost is that of a gap of lane that another hides.
	hidingCost = 12.0
	// detourCost is that of a gap by which a path is longer than its chord.
	detourCost = 1.5
)

func (p *plan) newCanvas(j *junction) *canvas {
	const margin = 4
	var corners []plane.Vec
	for _, a := range j.arms {
		mouth := a.out(a.setback)
		corners = append(corners, a.out(0).at, mouth.beside(a.half()).at, mouth.beside(-a.half()).at)
	}
	box := paper.Box(margin, corners...)
	c := &canvas{origin: plane.Vec{X: box.Left(), Y: box.Bottom()}, columns: int((box.Right()-box.Left())/cellSize) + 1, rows: int((box.Top()-box.Bottom())/cellSize) + 1}
	c.cells = make([]int32, c.columns*c.rows)
	for _, a := range j.arms {
		// An arm is fenced by its outermost lanes, and a line just behind its mouth.
		const behind = 0.6
		var edge paper.Path
		end := min(a.ruler.length()-a.arms[1-a.end].setback, a.setback+3*margin)
		for along := end; along > a.setback+behind; along-- {
			edge = append(edge, a.out(along).beside(a.half()).at)
		}
		for along := a.setback + behind; along < end; along++ {
			if along == a.setback+behind {
				edge = append(edge, a.out(along).beside(a.half()).at)
			}
			edge = append(edge, a.out(along).beside(-a.half()).at)
		}
		c.add(edge, cpipe.None, nil)
	}
	return c
}

func (c *canvas) cell(p plane.Vec) (column, row int) {
	return int(math.Floor((p.X - c.origin.X) / cellSize)), int(math.Floor((p.Y - c.origin.Y) / cellSize))
}

// eachPiece cuts a path into pieces of at most pieceLength.
func eachPiece(path paper.Path, visit func(a, b, way plane.Vec, length float64)) {
	for i := 1; i < len(path); i++ {
		way, length := path[i].Sub(path[i-1]).Unit()
		n, from := math.Ceil(length/pieceLength), path[i-1]
		for k := 1.0; k <= n; k++ {
			to := path[i]
			if k < n {
				to = plane.Mix(path[i-1], path[i], k/n)
			}
			visit(from, to, way, length/n)
			from = to
		}
	}
}

func (c *canvas) add(path paper.Path, vertex cpipe.Vertex, s *sheaf) {
	eachPiece(path, func(a, b, way plane.Vec, _ float64) {
		if column, row := c.cell(plane.Mix(a, b, 0.5)); column >= 0 && column < c.columns && row >= 0 && row < c.rows {
			cell := &c.cells[row*c.columns+column]
			c.pieces = append(c.pieces, piece{a, b, way, int32(len(c.strokes)), *cell})
			*cell = int32(len(c.pieces))
		}
	})
	owner := slices.Index(c.owners, vertex)
	if owner < 0 {
		owner, c.owners, c.counts, c.crossed = len(c.owners), append(c.owners, vertex), append(c.counts, 0), append(c.crossed, 0)
	}
	c.strokes = append(c.strokes, stroke{vertex: vertex, owner: owner, sheaf: s})
}

func (c *canvas) erase(s *sheaf) {
	for i := range c.strokes {
		c.strokes[i].erased = c.strokes[i].erased || c.strokes[i].sheaf == s
	}
}

// lift erases the paths of a vertex.
func (c *canvas) lift(vertex cpipe.Vertex) {
	for i := range c.strokes {
		c.strokes[i].erased = c.strokes[i].erased || c.strokes[i].vertex == vertex
	}
}

// scan counts how often a path crosses each owner, leaving out a sheaf, and returns how much of it they hide.
func (c *canvas) scan(path paper.Path, skip *sheaf) (hiddenLength float64) {
	const near, alongside = 0.75, 0.5 // a distance, and the sine of 30°
	clear(c.counts)
	eachPiece(path, func(a, b, way plane.Vec, length float64) {
		c.scanned++
		middle, hidden := plane.Mix(a, b, 0.5), 0.0
		column, row := c.cell(middle)
		if column < 0 || column >= c.columns || row < 0 || row >= c.rows {
			hidden = 1 // Anything may be out there.
		}
		for y := max(row-1, 0); y <= min(row+1, c.rows-1); y++ {
			for x := max(column-1, 0); x <= min(column+1, c.columns-1); x++ {
				for link := &c.cells[y*c.columns+x]; *link != 0; {
					q := &c.pieces[*link-1]
					s := &c.strokes[q.stroke]
					if s.erased {
						*link = q.next
						continue
					}
					if link = &q.next; s.sheaf == skip && skip != nil {
						continue
					}
					if crosses(a, b, q.a, q.b) {
						c.counts[s.owner]++
					}
					if sin := math.Abs(way.Cross(q.way)); sin < alongside && s.owner != fence {
						foot, _ := plane.Foot(middle, q.a, q.b)
						hidden = max(hidden, min(1, 3*(1-plane.Distance(middle, foot)/near))*min(1, 3*(1-sin/alongside)))
					}
				}
			}
		}
		hiddenLength += hidden * length
	})
	return hiddenLength
}

// sheafPrice weighs the clashes of a lane with the other sheaves. Its ends are
// fixed, so a single crossing with a lane is forced, and free.
func (c *canvas) sheafPrice(path paper.Path, s *sheaf) float64 {
	cost := hidingCost*c.scan(path, s) + strayCost*float64(c.counts[fence])
	for _, count := range c.counts[fence+1:] {
		cost += crossingCost * float64(count&^1)
	}
	return cost
}

// price weighs the clashes of one more path of the figure at hand.
func (c *canvas) price(path paper.Path) float64 {
	cost := hidingCost*c.scan(path, nil) + strayCost*float64(c.counts[fence])
	for owner, count := range c.counts {
		if count > 0 && owner != fence {
			cost += crossingCost*float64(count) + againCost*float64(min(count, count+c.crossed[owner]-1))
		}
	}
	return cost
}

// commit is price for a path that the figure takes.
func (c *canvas) commit(path paper.Path) float64 {
	cost := c.price(path)
	for owner, count := range c.counts {
		c.crossed[owner] += count
	}
	return cost
}

// forget starts another figure.
func (c *canvas) forget() { clear(c.crossed) }

// crossesTwice reports whether the figure at hand does so with another, or strays.
func (c *canvas) crossesTwice() bool { return c.crossed[fence] > 0 || slices.Max(c.crossed) > 1 }

// isFree reports whether no other vertex's path is within about a gap of a point.
func (c *canvas) isFree(p plane.Vec, vertex cpipe.Vertex) bool {
	const clear = 0.93
	column, row := c.cell(p)
	for y := max(row-2, 0); y <= min(row+2, c.rows-1); y++ {
		for x := max(column-2, 0); x <= min(column+2, c.columns-1); x++ {
			for i := c.cells[y*c.columns+x]; i != 0; i = c.pieces[i-1].next {
				q := &c.pieces[i-1]
				if foot, _ := plane.Foot(p, q.a, q.b); plane.Distance(p, foot) < clear && !c.strokes[q.stroke].erased && c.strokes[q.stroke].vertex != vertex {
					return false
				}
			}
		}
	}
	return true
}

package curves

import (
	"math"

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
	// counts is scratch: how often the path at hand crosses each stroke.
	counts []int32
}

// A piece is a short part of a stroke.
type piece struct {
	a, b, way    plane.Vec
	stroke, next int32
}

// A stroke is a path on the canvas. Those of no vertex are the lanes of the arms.
type stroke struct {
	vertex cpipe.Vertex
	sheaf  *sheaf
	erased bool
}

// Lengths are in gaps. Pieces that clash have their middles in neighbouring cells.
const pieceLength, cellSize = 0.7, 1.0

// The costs of a crossing, of one with the path's own route or outside the junction,
// and of a gap of lane that another hides.
const crossingCost, strayCost, hidingCost = 12.0, 40.0, 8.0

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
		var fence paper.Path
		end := min(a.ruler.length()-a.arms[1-a.end].setback, a.setback+3*margin)
		for along := end; along > a.setback+behind; along-- {
			fence = append(fence, a.out(along).beside(a.half()).at)
		}
		for along := a.setback + behind; along < end; along++ {
			if along == a.setback+behind {
				fence = append(fence, a.out(along).beside(a.half()).at)
			}
			fence = append(fence, a.out(along).beside(-a.half()).at)
		}
		c.add(fence, cpipe.None, nil)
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
				to = paper.Mix(path[i-1], path[i], k/n)
			}
			visit(from, to, way, length/n)
			from = to
		}
	}
}

func (c *canvas) add(path paper.Path, vertex cpipe.Vertex, s *sheaf) {
	eachPiece(path, func(a, b, way plane.Vec, _ float64) {
		if column, row := c.cell(paper.Mix(a, b, 0.5)); column >= 0 && column < c.columns && row >= 0 && row < c.rows {
			cell := &c.cells[row*c.columns+column]
			c.pieces = append(c.pieces, piece{a, b, way, int32(len(c.strokes)), *cell})
			*cell = int32(len(c.pieces))
		}
	})
	c.strokes, c.counts = append(c.strokes, stroke{vertex: vertex, sheaf: s}), append(c.counts, 0)
}

func (c *canvas) erase(s *sheaf) {
	for i := range c.strokes {
		c.strokes[i].erased = c.strokes[i].erased || c.strokes[i].sheaf == s
	}
}

// cost weighs the clashes of a path of a vertex with all but one sheaf. Between
// fixed ends, a single crossing with a stroke is forced, and so free.
func (c *canvas) cost(path paper.Path, vertex cpipe.Vertex, skip *sheaf, fixedEnds bool) (cost float64) {
	const near, alongside = 0.75, 0.5 // a distance, and the sine of 30°
	clear(c.counts)
	eachPiece(path, func(a, b, way plane.Vec, length float64) {
		middle, hidden := paper.Mix(a, b, 0.5), 0.0
		column, row := c.cell(middle)
		for y := max(row-1, 0); y <= min(row+1, c.rows-1); y++ {
			for x := max(column-1, 0); x <= min(column+1, c.columns-1); x++ {
				for i := c.cells[y*c.columns+x]; i != 0; i = c.pieces[i-1].next {
					q := &c.pieces[i-1]
					s := &c.strokes[q.stroke]
					if s.erased || s.sheaf == skip && skip != nil {
						continue
					}
					own := s.vertex == vertex && vertex != cpipe.None
					if crosses(a, b, q.a, q.b) && !(own && a == path[0]) {
						c.counts[q.stroke]++
					}
					if sin := math.Abs(way.Cross(q.way)); sin < alongside && !own && s.vertex != cpipe.None {
						foot, _ := paper.Foot(middle, q.a, q.b)
						hidden = max(hidden, min(1, 3*(1-paper.Distance(middle, foot)/near))*min(1, 3*(1-sin/alongside)))
					}
				}
			}
		}
		cost += hidingCost * hidden * length
	})
	for i, count := range c.counts {
		if v := c.strokes[i].vertex; v == vertex || v == cpipe.None {
			cost += strayCost * float64(count)
		} else if fixedEnds {
			cost += crossingCost * float64(count&^1)
		} else {
			cost += crossingCost * float64(count)
		}
	}
	return cost
}

// isFree reports whether no other vertex's path is within about a gap of a point.
func (c *canvas) isFree(p plane.Vec, vertex cpipe.Vertex) bool {
	const clear = 0.93
	column, row := c.cell(p)
	for y := max(row-2, 0); y <= min(row+2, c.rows-1); y++ {
		for x := max(column-2, 0); x <= min(column+2, c.columns-1); x++ {
			for i := c.cells[y*c.columns+x]; i != 0; i = c.pieces[i-1].next {
				q := &c.pieces[i-1]
				if foot, _ := paper.Foot(p, q.a, q.b); paper.Distance(p, foot) < clear && !c.strokes[q.stroke].erased && c.strokes[q.stroke].vertex != vertex {
					return false
				}
			}
		}
	}
	return true
}

package collapse

import (
	"math"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
)

// smoothJunctions moves each junction with its major street.
func (s *shaper) smoothJunctions(strokes *flat.Lists) {
	// The targets must stay as they are until every stroke is fitted.
	for v := range int32(len(s.nodes)) {
		if s.isJunction(v) {
			s.nodes[v].at = s.target[v]
		}
	}
	s.fitStrokes(strokes, true, func(k *knot) {
		if s.isJunction(k.node) {
			s.nodes[k.node].at = k.at
		}
	})
	for v := range int32(len(s.nodes)) {
		if s.isJunction(v) {
			s.target[v] = s.nodes[v].at
		}
	}
}

// smoothLines leads all streets to their junctions.
func (s *shaper) smoothLines(strokes *flat.Lists) {
	s.fitStrokes(strokes, false, func(k *knot) { s.nodes[k.node].at = k.at })
	for v := range s.nodes {
		if s.isTip(int32(v)) {
			s.nodes[v].at = s.target[v]
		}
	}
}

// fitStrokes fits a spline to each, and calls put for the knots that move. Junctions are among them only if asked.
func (s *shaper) fitStrokes(strokes *flat.Lists, junctions bool, put func(k *knot)) {
	par.Brief(strokes.Len(), walksPerChunk, func(lo, hi int) {
		var nodes []int32
		line := s.splines.Get().(*spline)
		defer s.splines.Put(line)
		for i := lo; i < hi; i++ {
			arms := strokes.At(int32(i))
			if junctions && len(arms) == 1 {
				continue
			}
			line.knots = line.knots[:0]
			for k, arm := range arms {
				if nodes = s.appendArm(nodes[:0], arm); k > 0 {
					line.knots = line.knots[:len(line.knots)-1]
				}
				line.knots = append(line.knots, s.knot(nodes[0], junctions && k > 0 && s.major[arm]))
				for i, v := range nodes[1:] {
					line.knots = append(line.knots, s.knot(v, i+2 < len(nodes)))
				}
			}
			line.fitRuns(put)
		}
	})
}

// strokes returns the arms along each: a stroke is a chain of links that runs straight on through junctions.
func (s *shaper) strokes() flat.Lists {
	strokes, done := flat.NewLists(0, s.links.Len()), make([]bool, s.links.Len())
	for _, rings := range [2]bool{false, true} {
		for first := range int32(len(s.onward)) {
			if done[first/2] || !rings && s.onward[first] != none {
				continue
			}
			for arm := first; arm != none && !done[arm/2]; arm = s.onward[arm^1] {
				strokes.Items, done[arm/2] = append(strokes.Items, arm), true
			}
			strokes.Close()
		}
	}
	return strokes
}

func (s *shaper) knot(v int32, mayMove bool) knot {
	n := &s.nodes[v]
	mayMove = mayMove && s.loose[v]
	return knot{node: v, target: s.target[v], radius: n.radius, width: n.width, held: !mayMove, free: mayMove && n.free && !s.isJunction(v)}
}

// fitRuns smooths each run of knots that may move, with two on either side to steer it, and calls put for those knots.
func (l *spline) fitRuns(put func(k *knot)) {
	all := l.knots
	for first := 1; first < len(all); first++ {
		if all[first].held {
			continue
		}
		end := first + 1
		for !all[end].held || end+1 < len(all) && !all[end+1].held {
			end++
		}
		l.knots = all[max(first-2, 0):min(end+2, len(all))]
		l.fit()
		for i := first; i < end; i++ {
			if !all[i].held {
				put(&all[i])
			}
		}
		first = end
	}
	l.knots = all
}

// A spline is a discrete smoothing spline: the line that has the least sum of
// its bending and its weighted distances from the targets, both squared.
type spline struct {
	knots []knot
	rows  []row
}

type knot struct {
	node          int32
	target, at    vec
	radius, width float64
	// held knots stay on their targets, and free ones have none.
	held, free bool
	// step is the distance to the next knot, in widths.
	step, weight float64
}

// A row of the symmetric system has its entries from the diagonal on, and its right side.
type row struct {
	band [3]float64
	sum  vec
}

const (
	// stiffness is the length over which a line is smoothed, in half widths of its region.
	stiffness = 2.5
	// leastRadius, in widths, stands in for that of a region with next to no width.
	leastRadius = 0.1
)

// fit sets the places of the knots. The line is held tighter wherever it would leave its region.
func (l *spline) fit() {
	l.prepare()
	for range 4 {
		l.solve()
		strays := false
		for i := 1; i+1 < len(l.knots); i++ {
			k := &l.knots[i]
			aside := math.Abs(plane.Heading(l.knots[i-1].at, l.knots[i+1].at).Cross(k.at.Sub(k.target)))
			if !k.free && aside > max(min(k.radius, k.width/2), leastRadius*k.width) {
				k.weight, strays = 8*k.weight, true
			}
		}
		if !strays {
			return
		}
	}
}

// prepare spreads the free knots evenly between the others, and sets the steps and weights.
func (l *spline) prepare() {
	knots, last := l.knots, 0
	for i := 1; i < len(knots); i++ {
		if !knots[i].free {
			for j := last + 1; j < i; j++ {
				knots[j].target = plane.Mix(knots[last].target, knots[i].target, float64(j-last)/float64(i-last))
			}
			last = i
		}
	}
	for i := range len(knots) - 1 {
		// The least step keeps the system well conditioned.
		knots[i].step = max(plane.Distance(knots[i].target, knots[i+1].target)/knots[0].width, 0.01)
	}
	// A region's narrow ends are no surer a guide than its wide middle, so radii spread along the line.
	const taper = 0.15
	radius := 0.0
	for i := range knots {
		radius = max(radius, knots[i].radius/knots[0].width, leastRadius)
		knots[i].weight, radius = radius, radius-taper*knots[i].step
	}
	radius = 0
	for i := len(knots) - 1; i > 0; i-- {
		radius = max(radius, knots[i].weight)
		reach := stiffness * radius
		knots[i].weight = (knots[i-1].step + knots[i].step) / 2 / (reach * reach * reach * reach)
		if radius -= taper * knots[i-1].step; knots[i].free {
			knots[i].weight /= 8
		}
	}
}

// sharp is the cosine of the turn beyond which a vertex that stays is a corner, and steers nothing.
var sharp = math.Cos(50 * math.Pi / 180)

// solve finds the shifts from the targets, by elimination in a band.
func (l *spline) solve() {
	knots := l.knots
	l.rows = append(l.rows[:0], make([]row, len(knots)+2)...)
	rows := l.rows
	for i := 1; i+1 < len(knots); i++ {
		a, b, c := &knots[i-1], &knots[i], &knots[i+1]
		if b.held && plane.Heading(a.target, b.target).Dot(plane.Heading(b.target, c.target)) < sharp {
			continue
		}
		factors, weight := [3]float64{1 / a.step, -1/a.step - 1/b.step, 1 / b.step}, 2/(a.step+b.step)
		bend := a.target.Sub(b.target).Times(factors[0]).Add(c.target.Sub(b.target).Times(factors[2]))
		for j := range factors {
			if knots[i-1+j].held {
				factors[j] = 0
			}
		}
		for j, f := range factors {
			r := &rows[i-1+j]
			r.sum = r.sum.Sub(bend.Times(weight * f))
			for k, g := range factors[j:] {
				r.band[k] += weight * f * g
			}
		}
	}
	for i := range knots {
		r := &rows[i]
		if r.band[0] += knots[i].weight; knots[i].held {
			r.band[0] = 1
		}
		for j := 1; j <= 2; j++ {
			share := r.band[j] / r.band[0]
			for k := j; k <= 2; k++ {
				rows[i+j].band[k-j] -= share * r.band[k]
			}
			rows[i+j].sum = rows[i+j].sum.Sub(r.sum.Times(share))
		}
	}
	for i := len(knots) - 1; i >= 0; i-- {
		r := &rows[i]
		r.sum = r.sum.Sub(rows[i+1].sum.Times(r.band[1])).Sub(rows[i+2].sum.Times(r.band[2])).Times(1 / r.band[0])
		knots[i].at = knots[i].target.Add(r.sum)
	}
}

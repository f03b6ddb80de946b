package collapse

import (
	"math"

	"github.com/unlap/unlap/internal/plane"
)

// source returns the point of a street at a place, and the vertex at or before it.
func (n *network) source(street int32, place float64) (vec, *vertex) {
	vertices := n.streetVertices.At(street)
	i := min(int(place), len(vertices)-2)
	v := &n.vertices[vertices[i]]
	return plane.Mix(v.at, n.vertices[vertices[i+1]].at, place-float64(i)), v
}

// appendSource appends the points of a street from one place to another.
func (n *network) appendSource(points []vec, street int32, from, to float64) []vec {
	first, _ := n.source(street, from)
	last, _ := n.source(street, to)
	points = append(points, first)
	for i := int(from) + 1; float64(i) < to; i++ {
		points = append(points, n.vertices[n.vertexAt(street, i)].at)
	}
	return append(points, last)
}

// stays reports whether a node is a vertex in its old place.
func (p *plan) stays(v int32) bool {
	return int(v) < len(p.vertices) && p.nodes[v].at == p.vertices[v].at
}

// align gives each step that has moved the nearest place on its street that keeps them in order.
func (p *plan) align(w *walk) {
	steps, last := w.steps, len(w.steps)-1
	steps[last].place = float64(p.streets.Size(w.street))
	steps[0].place = 0
	move := func(k int) {
		if p.stays(steps[k].node) {
			return
		}
		lo, hi, least := steps[k-1].place, steps[k+1].place, math.Inf(1)
		a, _ := p.source(w.street, lo)
		for from := lo; from < hi; {
			to := min(math.Floor(from)+1, hi)
			b, _ := p.source(w.street, to)
			if away, share := toSegment(p.nodes[steps[k].node].at, a, b); away < least {
				least, steps[k].place = away, min(from+share*(to-from), to)
			}
			from, a = to, b
		}
	}
	for k := 1; k < last; k++ {
		move(k)
	}
	for k := last - 1; k > 0; k-- {
		move(k)
	}
}

// images yields, for each vertex of a street, the last step at or before it and
// the share of the way from there to the next.
func (p *plan) images(w *walk, yield func(i, k int, share float64)) {
	k, last, end := 0, len(w.steps)-1, int(p.streets.Size(w.street))
	yield(0, 0, 0)
	for i := 1; i < end; i++ {
		place, v := float64(i), p.vertexAt(w.street, i)
		for k < last && w.steps[k+1].place <= place && (w.steps[k].node != v || !p.stays(v)) {
			k++
		}
		share := 0.0
		if k < last && w.steps[k].place < place {
			share = (place - w.steps[k].place) / (w.steps[k+1].place - w.steps[k].place)
		}
		// Where two carriageways end together, neither is to run out to the end and back.
		switch {
		case share > 0 && p.nearTip(w, k+1, k, 1-share):
			yield(i, k+1, 0)
		case share > 0 && p.nearTip(w, k, k+1, share):
			yield(i, k, 0)
		default:
			yield(i, k, share)
		}
	}
	yield(end, last, 0)
}

// nearTip reports whether a walk turns back at a step, and a share of the way from there to a neighbour is too short for a spur.
func (p *plan) nearTip(w *walk, k, neighbour int, share float64) bool {
	if k == 0 || k == len(w.steps)-1 || w.steps[k-1].node != w.steps[k+1].node {
		return false
	}
	tip := &p.nodes[w.steps[k].node]
	return share*plane.Distance(tip.at, p.nodes[w.steps[neighbour].node].at) < shortSpur/3*tip.width
}

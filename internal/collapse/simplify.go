package collapse

import (
	"slices"

	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
)

// chooseNodes marks the nodes that give the lines their shape, or at which a walk ends or turns back.
func (w *writer) chooseNodes() {
	g := w.graph()
	w.needed = make([]bool, len(w.nodes))
	gone := func(v int32) bool { return !w.stays(v) || w.home[v] != none && !g.isCovered(v) }
	for v := range int32(len(w.Points)) {
		w.needed[v] = w.stays(v) && (w.role(v) != Crossing || !slices.ContainsFunc(w.sites.At(w.vertices[v].site), gone))
	}
	for street := range int32(w.streets.Len()) {
		for _, v := range w.streetEnds(street) {
			w.needed[v] = w.needed[v] || w.stays(v)
		}
	}
	for _, walk := range w.walks {
		for k, s := range walk.steps {
			if k == 0 || k+1 == len(walk.steps) || walk.steps[k-1].node == walk.steps[k+1].node {
				w.needed[s.node] = true
			}
		}
	}
	for i := range int32(g.links.Len()) {
		link := g.links.At(i)
		w.needed[link[0]], w.needed[link[len(link)-1]] = true, true
	}
	par.Brief(g.links.Len(), walksPerChunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			link, from := g.links.At(int32(i)), 0
			for k := 1; k < len(link); k++ {
				if w.needed[link[k]] {
					w.simplify(link[from : k+1])
					from = k
				}
			}
		}
	})
	w.keepPace()
}

// keepPace keeps the nodes of a straight run along which a street dawdles or
// turns back. Later stages spread a street evenly between two nodes, and would
// take some of its points to have moved too far.
func (w *writer) keepPace() {
	runs := make([][][]step, len(w.walks)/walksPerChunk+1)
	par.Brief(len(w.walks), walksPerChunk, func(lo, hi int) {
		var points []vec
		for _, walk := range w.walks[lo:hi] {
			from := 0
			for k, s := range walk.steps {
				if !w.needed[s.node] {
					continue
				}
				if run := walk.steps[from : k+1]; len(run) > 2 {
					points = w.appendSource(points[:0], walk.street, run[0].place, s.place)
					if !keepsPace(points, &w.nodes[run[0].node], &w.nodes[s.node]) {
						runs[lo/walksPerChunk] = append(runs[lo/walksPerChunk], run)
					}
				}
				from = k
			}
		}
	})
	for _, run := range slices.Concat(runs...) {
		for _, s := range run {
			w.needed[s.node] = true
		}
	}
}

// keepsPace reports whether a line, spread evenly from one node to another, stays within mostShift.
func keepsPace(line []vec, a, b *node) bool {
	var length, along float64
	for i, p := range line[1:] {
		length += plane.Distance(line[i], p)
	}
	for i, p := range line[1:] {
		if along += plane.Distance(line[i], p); plane.Distance(p, plane.Mix(a.at, b.at, along/length)) > mostShift*max(a.width, b.width) {
			return false
		}
	}
	return true
}

// simplify marks the nodes that a line needs between its ends.
func (w *writer) simplify(line []int32) {
	if len(line) <= 2 {
		return
	}
	plane.Simplify(len(line), func(i, from, to int) float64 {
		n := &w.nodes[line[i]]
		away, _ := toSegment(n.at, w.nodes[line[from]].at, w.nodes[line[to]].at)
		switch {
		case n.kind == axial || n.free:
			return away / (tolerance * n.width)
		case w.LonLat && !w.moves(line[from:to+1]):
			return 0 // An edge that is straight in degrees is not so on the map.
		}
		return away / (hair * n.width) // What has not moved must not be dragged along.
	}, func(_, to int, greatest float64) bool {
		if greatest <= 1 && to+1 < len(line) {
			w.needed[line[to]] = true
		}
		return greatest <= 1
	})
}

func (w *writer) moves(line []int32) bool {
	return slices.ContainsFunc(line, func(v int32) bool { return w.nodes[v].kind == axial || w.nodes[v].free })
}

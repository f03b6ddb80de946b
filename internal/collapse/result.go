package collapse

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
)

// These are in widths.
const (
	// tolerance is how far a centre line may be from its spline, to save vertices.
	tolerance = 0.008
	// hair is the distance within which two places on a line are one.
	hair = 1e-3
)

// A writer turns the walks into the paths of the Graph's edges.
type writer struct {
	*plan
	// needed marks the nodes of the result.
	needed []bool
	// stops has the nodes that stops have added between two others, the lesser first.
	stops map[[2]int32][]step
	// image is the node of each vertex of the Graph, or none.
	image []int32
	// number is that of each node in the result, once it is there.
	number []int32
	out    *Result
}

func (p *plan) result() *Result {
	w := &writer{plan: p, stops: map[[2]int32][]step{}, image: flat.Count(len(p.Points)), out: &Result{}}
	w.out.Points, w.out.Kept = make([]orb.Point, 0, len(p.Points)+len(p.Points)/8), make([]int32, 0, len(p.Points)+len(p.Points)/8)
	w.chooseNodes()
	for v := range w.image {
		if !w.needed[v] {
			w.image[v] = none
		}
	}
	walkOf := make([]*walk, p.streets.Len())
	for i := range p.walks {
		walkOf[p.walks[i].street] = &p.walks[i]
		w.addStops(&p.walks[i])
	}
	w.number = flat.Filled[int32](len(p.nodes), none)
	paths, size := w.cutStreets(walkOf), 0
	for _, path := range paths {
		size += len(path)
	}
	w.out.Paths, w.out.Shares = flat.NewLists(len(p.Edges), size), make([]float64, 0, size)
	for _, e := range p.order.edges {
		for _, s := range paths[e] {
			w.out.Paths.Items, w.out.Shares = append(w.out.Paths.Items, w.add(s.node)), append(w.out.Shares, s.place)
		}
		w.out.Paths.Close()
	}
	w.out.Image = flat.Filled[int32](len(w.image), none)
	for v, image := range w.image {
		if image != none {
			w.out.Image[p.order.vertices[v]] = w.add(image)
		}
	}
	return w.out
}

// cutStreets returns the steps along each edge of the Graph, given the walk of each street that has one.
func (w *writer) cutStreets(walkOf []*walk) [][]step {
	paths := make([][]step, len(w.Edges))
	par.Brief(len(walkOf), walksPerChunk, func(lo, hi int) {
		c := cutter{writer: w}
		var plain walk
		store := make([]step, 0, 2*(w.streets.Start[hi]-w.streets.Start[lo]))
		for street := lo; street < hi; street++ {
			found := walkOf[street]
			if found == nil {
				found, plain.street, plain.steps = &plain, int32(street), plain.steps[:0]
				for i, v := range w.streetVertices.At(plain.street) {
					plain.steps = append(plain.steps, step{v, float64(i)})
				}
			}
			c.cut(found, func(dart int32, steps []step) {
				store = append(store, steps...)
				path := store[len(store)-len(steps):]
				if paths[w.edges[dart/2].whole] = path; dart%2 == 1 {
					slices.Reverse(path)
				}
			})
		}
	})
	return paths
}

// add returns the number of a node in the result.
func (w *writer) add(v int32) int32 {
	if w.number[v] == none {
		w.number[v] = int32(len(w.out.Points))
		if !w.isSample(v) && w.stays(v) {
			w.out.Points, w.out.Kept = append(w.out.Points, w.Points[v]), append(w.out.Kept, w.order.vertices[v])
		} else {
			w.out.Points, w.out.Kept = append(w.out.Points, w.unproject(w.nodes[v].at)), append(w.out.Kept, none)
		}
	}
	return w.number[v]
}

func (w *writer) role(v int32) Role {
	if w.Role == nil {
		return Stop
	}
	return w.Role[v]
}

// addStops finds the images of a street's vertices, and makes nodes for the stops that need one.
func (w *writer) addStops(walk *walk) {
	w.images(walk, func(i, k int, share float64) {
		v, at := w.vertexAt(walk.street, i), walk.steps[k].node
		switch {
		case w.isSample(v):
		case i == 0 || i == int(w.streets.Size(walk.street)), at == v && w.stays(v) && w.needed[v]:
			w.image[v] = at
		case w.role(v) != Stop:
			w.image[v] = none
		case share == 0:
			w.image[v], w.needed[at] = at, true
		default:
			w.image[v] = w.addStop(at, walk.steps[k+1].node, share)
			w.needed[w.image[v]] = true
		}
	})
}

// addStop returns a node at a share of the way between two.
func (w *writer) addStop(a, b int32, share float64) int32 {
	if a > b {
		a, b, share = b, a, 1-share
	}
	key, stop := [2]int32{a, b}, node{at: plane.Mix(w.nodes[a].at, w.nodes[b].at, share), width: w.nodes[a].width, kind: axial}
	stops := w.stops[key]
	i, _ := slices.BinarySearchFunc(stops, share, func(s step, share float64) int { return cmp.Compare(s.place, share) })
	if i > 0 {
		a = stops[i-1].node
	}
	if i < len(stops) {
		b = stops[i].node
	}
	for _, v := range [2]int32{a, b} {
		if plane.Distance(w.nodes[v].at, stop.at) < hair*stop.width {
			return v
		}
	}
	w.stops[key], w.needed = slices.Insert(stops, i, step{w.addNode(stop), share}), append(w.needed, true)
	return int32(len(w.nodes) - 1)
}

// withStops returns the steps of a walk at the nodes of the result.
func (w *writer) withStops(steps, out []step) []step {
	for k, s := range steps {
		if k > 0 && len(w.stops) > 0 {
			before := steps[k-1]
			stops := w.stops[[2]int32{min(before.node, s.node), max(before.node, s.node)}]
			for i := range stops {
				stop := stops[i]
				if before.node > s.node {
					stop = stops[len(stops)-1-i]
					stop.place = 1 - stop.place
				}
				out = append(out, step{stop.node, before.place + stop.place*(s.place-before.place)})
			}
		}
		out = append(out, s)
	}
	return out
}

// A cutter cuts walks into the paths of edges.
type cutter struct {
	*writer
	// all and path are scratch space.
	all, path []step
}

// cut calls yield for each edge of the Graph along a walk, with its first dart,
// and its steps with their shares of the edge.
func (w *cutter) cut(walk *walk, yield func(dart int32, steps []step)) {
	darts := w.streets.At(walk.street)
	w.all = w.withStops(walk.steps, w.all[:0])
	steps, k, from := w.all, 0, 0
	for to := 1; to <= len(darts); to++ {
		v := w.vertexAt(walk.street, to)
		if w.isSample(v) {
			continue
		}
		w.path = w.path[:0]
		if u := w.image[w.vertexAt(walk.street, from)]; u != none {
			w.path = append(w.path, step{u, w.shareAt(darts[from])})
		}
		end := w.endOf(steps, k, to, to == len(darts), w.image[v])
		for ; k < end; k++ {
			s := steps[k]
			if w.needed[s.node] && (len(w.path) == 0 || w.path[len(w.path)-1].node != s.node) {
				i := min(max(int(s.place), from), to-1)
				a, b := w.shareAt(darts[i]), w.shareAt(darts[i]^1)
				w.path = append(w.path, step{s.node, a + min(max(s.place-float64(i), 0), 1)*(b-a)})
			}
		}
		if last := len(w.path) - 1; w.image[v] != none && (last < 0 || w.path[last].node != w.image[v]) {
			w.path = append(w.path, step{w.image[v], w.shareAt(darts[to-1] ^ 1)})
		}
		yield(darts[from], w.path)
		from = to
	}
}

// endOf returns the first step from k on that is not before vertex i of the street, whose image is given.
func (w *writer) endOf(steps []step, k, i int, last bool, image int32) int {
	if last {
		return len(steps)
	}
	end := k
	for end < len(steps)-1 && steps[end].place < float64(i) {
		end++
	}
	if image == none {
		return end
	}
	// Rounding, or a stop a hair away, may leave the image a little to either side.
	for d := 0; end+d < len(steps) || end-d >= 0; d++ {
		if end+d < len(steps) && steps[end+d].node == image {
			return end + d
		}
		if end-d >= 0 && steps[end-d].node == image {
			return max(end-d, k)
		}
	}
	return end
}

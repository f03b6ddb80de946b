package disc

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/flat"
)

// maxCrossings bounds the work on one disc whose edges must cross.
const maxCrossings = 100_000

// An embedder turns the contents of one cluster into a connected plane map.
type embedder struct {
	mesh
	in       *cpipe.Instance
	next     []cpipe.Dart
	nodeOf   map[cpipe.Vertex]int32
	dartOf   map[cpipe.Dart]int32
	parts    flat.Sets // the components of the rim and the vertices
	crossing int
}

// addRim makes a polygon of the mouths, with further corners wherever they
// leave a wide gap. It returns each mouth's node.
func (e *embedder) addRim(mouths []Mouth, gaps []float64) []int32 {
	const widestGap = math.Pi / 4
	if len(mouths) == 0 {
		mouths, gaps = []Mouth{{At: orb.Point{1, 0}}}, []float64{2 * math.Pi}
	}
	nodes := make([]int32, len(mouths))
	for i, mouth := range mouths {
		nodes[i] = e.addNode(rimNode, mouth.At)
		for k, steps := 1.0, math.Ceil(gaps[i]/widestGap); k < steps; k++ {
			e.addNode(rimNode, rotate(mouth.At, gaps[i]*k/steps))
		}
	}
	e.rim = int32(len(e.nodes))
	for n := range e.rim {
		d, _ := e.addEdge(n, (n+1)%e.rim, false)
		e.link(d, none)
		e.parts = append(e.parts, 0)
	}
	for n := range e.rim {
		e.link(2*n+1, 2*((n+1)%e.rim))
	}
	return nodes
}

// node returns the node of the vertex that d leaves.
func (e *embedder) node(d cpipe.Dart) int32 {
	v := e.in.DartVertex[d]
	n, ok := e.nodeOf[v]
	if !ok {
		n = e.addNode(vertexNode, orb.Point{})
		e.nodeOf[v], e.parts = n, append(e.parts, n)
	}
	return n
}

// A wire is an inner edge or a leg, on its way into the map.
type wire struct {
	from  cpipe.Dart
	mouth int32 // a leg's node on the rim, or none
}

// embed adds every edge that fits where the rotations put it, which is all of
// them if nothing crosses, and then takes the rest across the fewest others.
func (e *embedder) embed(inner []cpipe.Dart, mouths []Mouth, gaps []float64) error {
	rimNodes := e.addRim(mouths, gaps)
	var left []wire
	for _, d := range inner {
		if w := (wire{d, none}); !e.fit(w) {
			left = append(left, w)
		}
	}
	for _, w := range e.legsByBlock(mouths, rimNodes) {
		if !e.fit(w) {
			left = append(left, w)
		}
	}
	for _, w := range left {
		if e.route(w); e.crossing > maxCrossings {
			return fmt.Errorf("its lines of zero length cross more than %d times", maxCrossings)
		}
	}
	return nil
}

// legsByBlock puts the blocks with most legs first: a chord finds the best way
// past a star, but a star that is begun on the wrong side of a chord stays there.
func (e *embedder) legsByBlock(mouths []Mouth, rimNodes []int32) []wire {
	legs := make([]wire, len(mouths))
	block := make([]int32, e.rim)
	count := make([]int32, len(e.nodes)+len(mouths))
	for i, mouth := range mouths {
		b := e.parts.Find(e.node(mouth.Leg))
		legs[i], block[rimNodes[i]] = wire{mouth.Leg, rimNodes[i]}, b
		count[b]++
	}
	slices.SortStableFunc(legs, func(v, w wire) int {
		a, b := block[v.mouth], block[w.mouth]
		return cmp.Or(cmp.Compare(count[b], count[a]), cmp.Compare(a, b))
	})
	return legs
}

// corner is where d belongs among the darts that its node has so far.
func (e *embedder) corner(d cpipe.Dart) int32 {
	for x := e.next[d]; x != d; x = e.next[x] {
		if after, ok := e.dartOf[x]; ok {
			return e.darts[after].prev
		}
	}
	return none
}

// far is the node at the far end of a wire.
func (e *embedder) far(w wire) int32 {
	if w.mouth != none {
		return w.mouth
	}
	return e.node(w.from ^ 1)
}

// farCorner is the corner at which a wire arrives.
func (e *embedder) farCorner(w wire) int32 {
	if w.mouth != none {
		return 2 * w.mouth
	}
	return e.corner(w.from ^ 1)
}

// fit adds a wire in its place in the rotations, unless it would have to cross.
func (e *embedder) fit(w wire) bool {
	from, to, corner := e.node(w.from), e.far(w), e.corner(w.from)
	if !e.parts.Unite(from, to) && !e.sameFace(corner, e.farCorner(w)) {
		return false
	}
	d, twin := e.addEdge(from, to, false)
	e.link(d, corner)
	e.dartOf[w.from] = d
	e.link(twin, e.farCorner(w))
	if w.mouth == none {
		e.dartOf[w.from^1] = twin
	}
	return true
}

// sameFace walks from both corners at once, so that it costs no more than the
// smaller of the two faces that an edge between them would make.
func (e *embedder) sameFace(a, b int32) bool {
	for x, y := a, b; x != b && y != a; {
		if x, y = e.along(x), e.along(y); x == a || y == b {
			return false
		}
	}
	return true
}

// route adds a wire across as few edges as it can, with a node at each crossing.
// It is drawn backwards, from the last face of the search to the first.
func (e *embedder) route(w wire) {
	from := e.node(w.from)
	entry, arrival := e.search(from, e.far(w))
	corner, face := arrival, entry[arrival]
	for e.darts[face].node != from {
		before := entry[e.darts[face].twin]
		back, onward := e.split(face, crossingNode)
		e.connect(onward, corner, false)
		corner, face = back, before
		e.crossing++
	}
	e.dartOf[w.from] = e.connect(face, corner, false)
	if w.mouth == none {
		e.dartOf[w.from^1] = e.darts[arrival].next
	}
}

// search goes breadth first through the faces, from those at one node until it
// meets a corner at another. entry has, for each dart of a face that it reached,
// the dart by which it came in.
func (e *embedder) search(from, to int32) (entry []int32, arrival int32) {
	entry, arrival = slices.Repeat([]int32{none}, len(e.darts)), none
	var queue []int32
	enter := func(d int32) {
		for x := d; entry[x] == none; x = e.along(x) {
			entry[x], queue = d, append(queue, x)
			if arrival == none && e.darts[x].node == to {
				arrival = x
			}
		}
	}
	for d := range e.around(from) {
		enter(d)
	}
	for i := 0; arrival == none; i++ {
		if d := queue[i]; !e.onRim(d) {
			enter(e.darts[d].twin)
		}
	}
	return entry, arrival
}

// tieDots connects the map with a ghost edge from each dot to its host. What is
// still afloat then lies in the outermost face.
func (e *embedder) tieDots(dots []cpipe.Dot) {
	for _, dot := range dots {
		host, hostNode := int32(0), int32(0)
		if dot.Host != cpipe.None {
			host, hostNode = e.dartOf[dot.Host], e.node(dot.Host)
		}
		if e.parts.Unite(e.node(dot.Outer), hostNode) {
			e.connect(e.dartOf[dot.Outer], host, true)
		}
	}
	for n := range int32(len(e.parts)) {
		if e.parts.Unite(n, 0) {
			e.connect(e.nodes[n].dart, 0, true)
		}
	}
}

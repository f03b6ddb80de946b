package planar

import (
	"cmp"
	"slices"
)

// leftRight is the left-right planarity test of de Fraysseix and Rosenstiehl,
// in the form that Brandes gives it. Its three depth-first searches keep their
// place in the vertices, not on the call stack. Edge e has darts 2e and 2e+1.
type leftRight struct {
	tail       []int32 // the vertex that each dart leaves
	next, prev []int32 // the rotations found

	vertices  []vertex
	edges     []edge
	darts     []int32 // grouped by tail
	roots     []int32
	conflicts []conflict
	buffer    []int32
}

type vertex struct {
	// darts[from:to] leave the vertex; after orient, only those that point the
	// way of their edge. A search has got as far as at.
	from, to, at int32
	height       int32
	parent       int32 // the tree dart that arrives here
	left, right  int32 // where back edges are inserted
}

type edge struct {
	oriented  bool
	flipped   bool  // on the other side from ref, or on the left if there is no ref
	low, low2 int32 // the two lowest heights reached by back edges from here on
	nesting   int32
	lowEdge   int32 // a back edge that reaches low
	ref       int32
	bottom    int32 // the number of conflicts when the search came here
}

// An interval is a chain of back edges on one side, linked from high to low by ref.
type interval struct{ low, high int32 }

var noInterval = interval{None, None}

func (i interval) empty() bool { return i.high == None }

// A conflict is two intervals that must lie on opposite sides.
type conflict struct{ left, right interval }

// embed reports whether the graph of n vertices in t.tail is planar, and if so
// leaves its rotations in t.next.
func (t *leftRight) embed(n int) bool {
	t.index(n)
	t.roots, t.conflicts = t.roots[:0], t.conflicts[:0]
	for v := range int32(n) {
		if t.vertices[v].height == None {
			t.roots = append(t.roots, v)
			t.orient(v)
		}
	}
	t.sortByNesting()
	for _, root := range t.roots {
		if !t.test(root) {
			return false
		}
	}
	t.sortBySide()
	for _, root := range t.roots {
		t.insertBackEdges(root)
	}
	t.insertLoops()
	return true
}

// index groups the darts by their tails, leaving out loops.
func (t *leftRight) index(n int) {
	t.vertices = Zeroed(t.vertices, n)
	t.edges = Zeroed(t.edges, len(t.tail)/2)
	t.darts = Zeroed(t.darts, len(t.tail))
	for _, v := range t.tail {
		t.vertices[v].to++
	}
	var sum int32
	for i := range t.vertices {
		degree := t.vertices[i].to
		t.vertices[i] = vertex{from: sum, to: sum, at: sum, height: None, parent: None}
		sum += degree
	}
	for d, v := range t.tail {
		if v != t.tail[d^1] {
			t.darts[t.vertices[v].to] = int32(d)
			t.vertices[v].to++
		}
	}
}

// orient directs tree edges away from root and back edges towards it.
func (t *leftRight) orient(root int32) {
	v := &t.vertices[root]
	v.height = 0
	for {
		if v.at == v.to {
			if v.parent == None {
				return
			}
			e := &t.edges[v.parent>>1]
			v = &t.vertices[t.tail[v.parent]]
			t.passLows(e, v)
			continue
		}
		d := t.darts[v.at]
		e := &t.edges[d>>1]
		if e.oriented {
			v.to--
			t.darts[v.at] = t.darts[v.to]
			continue
		}
		v.at++
		*e = edge{oriented: true, low: v.height, low2: v.height, ref: None}
		if w := &t.vertices[t.tail[d^1]]; w.height == None {
			w.height, w.parent = v.height+1, d
			v = w
		} else {
			e.low = w.height
			t.passLows(e, v)
		}
	}
}

// passLows hands the low points of e, which leaves v, to the edge above v.
func (t *leftRight) passLows(e *edge, v *vertex) {
	e.nesting = 2 * e.low
	if e.low2 < v.height {
		e.nesting++
	}
	if v.parent == None {
		return
	}
	switch up := &t.edges[v.parent>>1]; {
	case e.low < up.low:
		up.low, up.low2 = e.low, min(up.low, e.low2)
	case e.low > up.low:
		up.low2 = min(up.low2, e.low)
	default:
		up.low2 = min(up.low2, e.low2)
	}
}

func (t *leftRight) sortByNesting() {
	byNesting := func(a, b int32) int { return cmp.Compare(t.edges[a>>1].nesting, t.edges[b>>1].nesting) }
	for i := range t.vertices {
		v := &t.vertices[i]
		v.at = v.from
		if v.to-v.from > 1 {
			slices.SortFunc(t.darts[v.from:v.to], byNesting)
		}
	}
}

// test gives each edge below root a side relative to another edge.
func (t *leftRight) test(root int32) bool {
	v := &t.vertices[root]
	for {
		var d int32
		if v.at < v.to {
			d = t.darts[v.at]
			e := &t.edges[d>>1]
			e.bottom = int32(len(t.conflicts))
			if w := &t.vertices[t.tail[d^1]]; w.parent == d {
				v = w
				continue
			}
			e.lowEdge = d >> 1
			t.conflicts = append(t.conflicts, conflict{noInterval, interval{d >> 1, d >> 1}})
		} else {
			if d = v.parent; d == None {
				return true
			}
			v = &t.vertices[t.tail[d]]
			t.retire(&t.edges[d>>1], v.height)
		}
		if e := &t.edges[d>>1]; e.low < v.height {
			up := &t.edges[v.parent>>1]
			if v.at == v.from {
				up.lowEdge = e.lowEdge
			} else if !t.constrain(e, up) {
				return false
			}
		}
		v.at++
	}
}

// constrain puts the back edges from e on one side, and on the other those of
// its earlier siblings that end above its low point.
func (t *leftRight) constrain(e, up *edge) bool {
	merged := conflict{noInterval, noInterval}
	n := len(t.conflicts)
	for ; n > int(e.bottom); n-- {
		c := t.conflicts[n-1]
		if !c.left.empty() {
			c.left, c.right = c.right, c.left
		}
		if !c.left.empty() {
			return false
		}
		if lowest := &t.edges[c.right.low]; lowest.low > up.low {
			t.extend(&merged.right, c.right)
		} else {
			lowest.ref = up.lowEdge
		}
	}
	above := func(i interval) bool { return !i.empty() && t.edges[i.high].low > e.low }
	for ; n > 0; n-- {
		c := t.conflicts[n-1]
		if above(c.right) {
			c.left, c.right = c.right, c.left
		}
		if above(c.right) {
			return false
		}
		if !above(c.left) {
			break
		}
		t.extend(&merged.right, c.right)
		t.extend(&merged.left, c.left)
	}
	t.conflicts = t.conflicts[:n]
	if !merged.left.empty() || !merged.right.empty() {
		t.conflicts = append(t.conflicts, merged)
	}
	return true
}

func (t *leftRight) extend(i *interval, below interval) {
	switch {
	case i.empty():
		*i = below
	case !below.empty():
		t.edges[i.low].ref = below.high
		i.low = below.low
	}
}

// retire drops the back edges that end at the given height, where the tree
// edge e starts, and puts e on the side of the highest that is left.
func (t *leftRight) retire(e *edge, height int32) {
	ended := func(i interval) bool { return i.empty() || t.edges[i.low].low == height }
	n := len(t.conflicts)
	for ; n > 0 && ended(t.conflicts[n-1].left) && ended(t.conflicts[n-1].right); n-- {
		if left := t.conflicts[n-1].left; !left.empty() {
			t.edges[left.low].flipped = true
		}
	}
	if t.conflicts = t.conflicts[:n]; n == 0 {
		return
	}
	c := &t.conflicts[n-1]
	t.trim(&c.left, c.right, height)
	t.trim(&c.right, c.left, height)
	if e.low < height {
		e.ref = c.right.high
		if c.right.empty() || !c.left.empty() && t.edges[c.left.high].low > t.edges[c.right.high].low {
			e.ref = c.left.high
		}
	}
}

func (t *leftRight) trim(i *interval, opposite interval, height int32) {
	for !i.empty() && t.edges[i.high].low == height {
		i.high = t.edges[i.high].ref
	}
	if i.empty() && i.low != None {
		t.edges[i.low].ref, t.edges[i.low].flipped = opposite.low, true
		i.low = None
	}
}

// onLeft resolves the side of an edge along its chain of references.
func (t *leftRight) onLeft(e int32) bool {
	left := false
	for r := e; r != None; r = t.edges[r].ref {
		left = left != t.edges[r].flipped
	}
	for side := left; e != None; {
		r := &t.edges[e]
		e, r.ref = r.ref, None
		side, r.flipped = side != r.flipped, side
	}
	return left
}

// sortBySide orders the darts that leave each vertex from left to right, and
// starts its rotation with them and with the dart to its parent.
func (t *leftRight) sortBySide() {
	t.next, t.prev = Zeroed(t.next, len(t.tail)), Zeroed(t.prev, len(t.tail))
	for i := range t.vertices {
		v := &t.vertices[i]
		out := t.darts[v.from:v.to]
		lefts, rights := out[:0], t.buffer[:0]
		for _, d := range out {
			if t.onLeft(d >> 1) {
				lefts = append(lefts, d)
			} else {
				rights = append(rights, d)
			}
		}
		slices.Reverse(lefts)
		copy(out[len(lefts):], rights)
		t.buffer = rights
		v.at, v.right = v.from, None
		if v.parent != None {
			t.push(v, v.parent^1)
		}
		for _, d := range out {
			t.push(v, d)
		}
	}
}

// push adds d to the rotation at v, after the dart added last.
func (t *leftRight) push(v *vertex, d int32) {
	if v.right == None {
		t.next[d], t.prev[d] = d, d
	} else {
		t.insertAfter(v.right, d)
	}
	v.right = d
}

func (t *leftRight) insertAfter(at, d int32) {
	t.next[d], t.prev[d] = t.next[at], at
	t.prev[t.next[at]], t.next[at] = d, d
}

// insertBackEdges puts the end of each back edge beside the tree edge that it
// came round.
func (t *leftRight) insertBackEdges(root int32) {
	v := &t.vertices[root]
	for {
		if v.at == v.to {
			if v.parent == None {
				return
			}
			v = &t.vertices[t.tail[v.parent]]
			continue
		}
		d := t.darts[v.at]
		v.at++
		switch w := &t.vertices[t.tail[d^1]]; {
		case w.parent == d:
			v.left, v.right = d, d
			v = w
		case t.edges[d>>1].flipped:
			t.insertAfter(t.prev[w.left], d^1)
			w.left = d ^ 1
		default:
			t.insertAfter(w.right, d^1)
		}
	}
}

func (t *leftRight) insertLoops() {
	for d, v := range t.tail {
		if v == t.tail[d^1] {
			t.push(&t.vertices[v], int32(d))
		}
	}
}

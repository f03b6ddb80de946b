package cpipe

import "slices"

// A wayBack turns the orders of a derivative into those of the round before it.
// It stands in for the paper's section 4.3 and Lemma 4.7. Its fields are scratch
// space.
type wayBack struct {
	// filed has, by region, a strand that waits to be placed with it on its right.
	// sibling has, by dart, the next such strand.
	filed, sibling []Dart
	// beside has, by dart at a chain's start, the strand that the chain's end
	// wants just left of it.
	beside      []Dart
	placed      []bool
	stack, list []Dart
}

func newWayBack(first *normalForm) *wayBack {
	darts := len(first.next) // no later round has more
	return &wayBack{
		filed:   nones[Dart](darts + 1),
		sibling: make([]Dart, darts),
		beside:  make([]Dart, darts),
		placed:  make([]bool, darts),
	}
}

// undo orders every thick pipe of r. It fails if the regions allow no order.
func (w *wayBack) undo(r *round, derived *normalForm) bool {
	clear(w.placed[:len(r.next)])
	for _, p := range r.rings {
		if !w.orderRing(r, p) {
			return false
		}
		r.copyAlong(p)
	}
	floats := int32(0)
	for _, c := range r.chains {
		if !w.orderChain(r, c, derived.order.Items, r.floats[floats:c.floats]) {
			return false
		}
		r.copyAlong(c.start)
		floats = c.floats
	}
	return true
}

// orderRing nests the cycles of a ring, each with the last one's left region on
// its right.
func (w *wayBack) orderRing(r *round, p Port) bool {
	darts := r.darts(p)
	for _, d := range darts {
		w.filed[r.right(d)] = d
	}
	for _, d := range darts {
		if next := w.filed[r.left[d]]; next != None {
			w.placed[next] = true
		}
	}
	w.list = w.list[:0]
	if i := slices.IndexFunc(darts, func(d Dart) bool { return !w.placed[d] }); i >= 0 {
		for d := darts[i]; d != None; d = w.filed[r.left[d]] {
			w.list, w.filed[r.right(d)] = append(w.list, d), None
		}
	}
	return copy(darts, w.list) == len(darts)
}

// appendFans appends the darts that some exits of one chain end stand for,
// counterclockwise about the old cluster.
func (r *round) appendFans(list, exits []Dart) []Dart {
	for _, x := range slices.Backward(exits) {
		for d := r.fanOf[x]; r.port[d] == r.port[r.fanOf[x]]; d = r.next[d] {
			list = append(list, d)
		}
	}
	return list
}

// readEnd fills in beside, and returns the strand that the chain's end wants
// next to the right wall.
func (w *wayBack) readEnd(r *round, c chain, exits []Dart) Dart {
	for _, d := range r.darts(c.end) {
		if next := r.next[d]; r.port[next] == c.end {
			w.beside[r.far[next]] = r.far[d]
		}
	}
	last := Dart(None)
	w.list = r.appendFans(w.list[:0], exits[c.mid:c.hi])
	for _, d := range w.list {
		w.beside[r.far[d]], last = last, r.far[d]
	}
	return last
}

// orderChain merges the orders at a chain's two ends, from right to left as its
// start sees them. Each spur there is opened where it is first needed, and each
// floating component goes into the first gap that lies in its outer region.
func (w *wayBack) orderChain(r *round, c chain, exits, floats []Dart) bool {
	rightmost := w.readEnd(r, c, exits)
	w.stack = r.appendFans(w.stack[:0], exits[c.lo:c.mid])
	slices.Reverse(w.stack)
	for _, d := range w.stack {
		w.placed[d] = true
	}
	w.pushSpur(r, rightmost)

	gap := Region(len(w.filed) - 1)
	for _, d := range floats {
		w.sibling[d], w.filed[r.right(d)] = w.filed[r.right(d)], d
		gap = min(gap, r.right(d))
	}
	if len(w.stack) > 0 {
		gap = r.right(w.stack[len(w.stack)-1])
	}
	order := r.darts(c.start)
	for i := range order {
		for ; w.filed[gap] != None; w.filed[gap] = w.sibling[w.filed[gap]] {
			w.pushSpur(r, w.filed[gap])
		}
		if len(w.stack) == 0 {
			return false
		}
		d := w.stack[len(w.stack)-1]
		order[i], gap, w.stack = d, r.left[d], w.stack[:len(w.stack)-1]
		w.pushSpur(r, w.beside[d])
	}
	return true
}

// pushSpur stacks the rotation of d's spur with d on top, unless d is placed.
func (w *wayBack) pushSpur(r *round, d Dart) {
	bottom := len(w.stack)
	for ; d != None && !w.placed[d]; d = r.next[d] {
		w.placed[d], w.stack = true, append(w.stack, d)
	}
	slices.Reverse(w.stack[bottom:])
}

// copyAlong hands the order at start on to every port of its chain or ring.
func (r *round) copyAlong(start Port) {
	mirror := func(from, to Port, step []Dart) {
		order := r.darts(to)
		for i, d := range r.darts(from) {
			order[len(order)-1-i] = step[d]
		}
	}
	for p := start; ; {
		end := r.across(p)
		mirror(p, end, r.twin)
		if p = r.through[end]; p == None || p == start {
			return
		}
		mirror(end, p, r.next)
	}
}

package cpipe

import "slices"

// A lifter turns the orders of a derivative into those of the round before it.
// It stands in for the paper's section 4.3 and Lemma 4.7. Its fields are scratch
// space.
type lifter struct {
	// filed has, by region, a strand that waits to be placed with it on its right.
	// sibling has, by dart, the next such strand.
	filed, sibling []Dart
	// beside has, by dart at a chain's start, the strand that the chain's end
	// wants just left of it.
	beside      []Dart
	placed      []bool
	stack, list []Dart
}

func newLifter(first *normalForm) *lifter {
	darts := len(first.next) // no later round has more
	return &lifter{
		filed:   nones[Dart](darts + 1),
		sibling: make([]Dart, darts),
		beside:  make([]Dart, darts),
		placed:  make([]bool, darts),
	}
}

// undo orders every thick pipe of r. It fails if the regions allow no order.
func (l *lifter) undo(r *round, derived *normalForm) bool {
	clear(l.placed[:len(r.next)])
	for _, p := range r.rings {
		if !l.orderRing(r, p) {
			return false
		}
		r.copyAlong(p)
	}
	floats := int32(0)
	for _, c := range r.chains {
		if !l.orderChain(r, c, derived.order.Items, r.floats[floats:c.floats]) {
			return false
		}
		r.copyAlong(c.start)
		floats = c.floats
	}
	return true
}

// orderRing nests the cycles of a ring, each with the last one's left region on
// its right.
func (l *lifter) orderRing(r *round, p Port) bool {
	darts := r.darts(p)
	for _, d := range darts {
		l.filed[r.right(d)] = d
	}
	for _, d := range darts {
		if next := l.filed[r.left[d]]; next != None {
			l.placed[next] = true
		}
	}
	l.list = l.list[:0]
	if i := slices.IndexFunc(darts, func(d Dart) bool { return !l.placed[d] }); i >= 0 {
		for d := darts[i]; d != None; d = l.filed[r.left[d]] {
			l.list, l.filed[r.right(d)] = append(l.list, d), None
		}
	}
	return copy(darts, l.list) == len(darts)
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
func (l *lifter) readEnd(r *round, c chain, exits []Dart) Dart {
	for _, d := range r.darts(c.end) {
		if next := r.next[d]; r.port[next] == c.end {
			l.beside[r.far[next]] = r.far[d]
		}
	}
	last := Dart(None)
	l.list = r.appendFans(l.list[:0], exits[c.mid:c.hi])
	for _, d := range l.list {
		l.beside[r.far[d]], last = last, r.far[d]
	}
	return last
}

// orderChain merges the orders at a chain's two ends, from right to left as its
// start sees them. Each spur there is opened where it is first needed, and each
// floating component goes into the first gap that lies in its outer region.
func (l *lifter) orderChain(r *round, c chain, exits, floats []Dart) bool {
	rightmost := l.readEnd(r, c, exits)
	l.stack = r.appendFans(l.stack[:0], exits[c.lo:c.mid])
	slices.Reverse(l.stack)
	for _, d := range l.stack {
		l.placed[d] = true
	}
	l.pushSpur(r, rightmost)

	gap := Region(len(l.filed) - 1)
	for _, d := range floats {
		l.sibling[d], l.filed[r.right(d)] = l.filed[r.right(d)], d
		gap = min(gap, r.right(d))
	}
	if len(l.stack) > 0 {
		gap = r.right(l.stack[len(l.stack)-1])
	}
	order := r.darts(c.start)
	for i := range order {
		for ; l.filed[gap] != None; l.filed[gap] = l.sibling[l.filed[gap]] {
			l.pushSpur(r, l.filed[gap])
		}
		if len(l.stack) == 0 {
			return false
		}
		d := l.stack[len(l.stack)-1]
		order[i], gap, l.stack = d, r.left[d], l.stack[:len(l.stack)-1]
		l.pushSpur(r, l.beside[d])
	}
	return true
}

// pushSpur stacks the rotation of d's spur with d on top, unless d is placed.
func (l *lifter) pushSpur(r *round, d Dart) {
	bottom := len(l.stack)
	for ; d != None && !l.placed[d]; d = r.next[d] {
		l.placed[d], l.stack = true, append(l.stack, d)
	}
	slices.Reverse(l.stack[bottom:])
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

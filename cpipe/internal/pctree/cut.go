package pctree

import "slices"

// The marks of a branch: which kinds of leaves it has. The words are those of
// Booth and Lueker: the leaves to be made consecutive are full.
const (
	empty uint8 = 1 << iota
	full
	partial = empty | full
)

// Cut restricts a tree to the orders in which its leaves at port are
// consecutive, and cuts those off as a tree of their own. There must be two of
// them or more, and root must be one of its other leaves. If no order is left,
// Cut reports false and the tree is spoilt.
//
// It appends to links the pairs of new leaves that face each other across the
// cut, the one on the side of root first; the caller must label them. A cut
// through a tree edge leaves one pair. A cut through a C-node leaves three, a
// ribbon, which can only be joined without a crossing if both halves of the
// node are flipped alike. No later cut parts the leaves of a ribbon.
func (f *Forest) Cut(root, port int32, links [][2]int32) ([][2]int32, bool) {
	branches := f.hang(root)
	for i := len(branches) - 1; i >= 0; i-- {
		b := &branches[i]
		if b.up == None {
			if b.marks = empty; f.Arms[b.down].Port == port {
				b.marks = full
			}
		}
		for _, child := range branches[b.from:b.to] {
			b.marks |= child.marks
		}
	}
	top, children := f.lowestOverFull()
	rigid := f.Arms[top.up].Rigid
	if top.marks == full && top.down != None {
		return append(links, [2]int32{top.down, top.up}), true
	}
	if top.marks == full || !rigid && !slices.ContainsFunc(children, isPartial) {
		near, far := f.edge()
		f.ring = append(pick(f.ring[:0], children, empty), top.up, near)
		f.full = append(pick(f.full[:0], children, full), far)
		f.Node(false, f.ring...)
		f.Node(rigid, f.full...)
		return append(links, [2]int32{near, far}), true
	}
	from, to, ok := f.flatten(top, children)
	if !ok {
		return links, false
	}
	var near, far [3]int32
	for i := range near {
		near[i], far[i] = f.edge()
		links = append(links, [2]int32{near[i], far[i]})
	}
	f.Arms[near[1]].Middle, f.Arms[far[1]].Middle = true, true
	f.full = append(append(f.full[:0], f.ring[from:to]...), far[2], far[1], far[0])
	f.ring = slices.Replace(f.ring, from, to, near[:]...)
	f.Node(true, f.full...)
	f.Node(true, f.ring...)
	return links, true
}

func isPartial(b branch) bool { return b.marks == partial }

// pick appends the arms of the branches that have just these marks.
func pick(arms []int32, branches []branch, marks uint8) []int32 {
	for _, b := range branches {
		if b.marks == marks {
			arms = append(arms, b.down)
		}
	}
	return arms
}

// lowestOverFull returns the lowest node that has all the full leaves below it.
func (f *Forest) lowestOverFull() (top branch, children []branch) {
	for top = f.branches[0]; ; {
		children = f.branches[top.from:top.to]
		from, to := notEmpty(children)
		if to-from > 1 {
			return top, children
		}
		top = children[from]
	}
}

// notEmpty returns the least range of branches that holds all the full leaves.
func notEmpty(branches []branch) (from, to int) {
	for to = len(branches); branches[to-1].marks == empty; {
		to--
	}
	for branches[from].marks == empty {
		from++
	}
	return from, to
}

// flatten merges top and the partial nodes below it into the arms of one
// C-node. It leaves them in f.ring, where from:to are the full ones.
func (f *Forest) flatten(top branch, children []branch) (from, to int, ok bool) {
	if f.Arms[top.up].Rigid {
		f.ring = append(f.ring[:0], top.up)
	} else {
		f.group = append(pick(f.group[:0], children, empty), top.up)
		f.ring = append(f.ring[:0], f.bundle(false, f.group))
		if children = f.lineUp(children); children == nil {
			return 0, 0, false
		}
	}
	first, end := notEmpty(children)
	f.ring = pick(f.ring, children[:first], empty)
	if from, ok = f.unfold(children[first]); !ok {
		return 0, 0, false
	}
	for _, b := range children[first+1 : end-1] {
		if b.marks != full {
			return 0, 0, false
		}
		f.ring = append(f.ring, b.down)
	}
	start := len(f.ring)
	fullFrom, ok := f.unfold(children[end-1])
	to = start + len(f.ring) - fullFrom
	slices.Reverse(f.ring[start:])
	f.ring = pick(f.ring, children[end:], empty)
	return from, to, ok
}

// lineUp rewrites the children of a P-node as a partial one, a bundle of the
// full ones and a second partial one, as far as there are such, and drops the
// empty ones. It returns nil if more than two are partial.
func (f *Forest) lineUp(children []branch) []branch {
	f.group = pick(f.group[:0], children, full)
	line := slices.DeleteFunc(children, func(b branch) bool { return !isPartial(b) })
	if len(line) > 2 {
		return nil
	}
	if len(f.group) > 0 {
		line = slices.Insert(line, min(1, len(line)), branch{down: f.bundle(false, f.group), marks: full})
	}
	return line
}

// unfold appends to f.ring the arms that b falls into when its full leaves
// must all come last, and returns where the full arms start.
func (f *Forest) unfold(b branch) (from int, ok bool) {
	f.full = f.full[:0] // outermost first
	for b.marks == partial {
		children := f.branches[b.from:b.to]
		if !f.Arms[b.up].Rigid {
			if f.group = pick(f.group[:0], children, empty); len(f.group) > 0 {
				f.ring = append(f.ring, f.bundle(false, f.group))
			}
			if children = f.lineUp(children); children == nil {
				return 0, false
			}
		} else if children[0].marks == full || children[len(children)-1].marks == empty {
			slices.Reverse(children)
		}
		for len(children) > 0 && children[0].marks == empty {
			f.ring, children = append(f.ring, children[0].down), children[1:]
		}
		for len(children) > 1 && children[len(children)-1].marks == full {
			f.full, children = append(f.full, children[len(children)-1].down), children[:len(children)-1]
		}
		if len(children) != 1 {
			return 0, false
		}
		f.Free(b.down)
		f.Free(b.up)
		b = children[0]
	}
	from = len(f.ring)
	f.ring = append(append(f.ring, f.full...), b.down)
	slices.Reverse(f.ring[from:])
	return from, true
}

// Package boxtree indexes boxes that keep moving. It is a packed R-tree whose
// entries can be changed in place: lanes move every segment many times, and
// deleting and inserting each in a dynamic R-tree would take most of the run.
package boxtree

// A Box is closed on all sides. Rounding is monotonic, so boxes that meet as
// doubles still meet as floats.
type Box struct{ MinX, MinY, MaxX, MaxY float32 }

// Empty meets no box, and is neutral in Union.
var Empty = Box{3e38, 3e38, -3e38, -3e38}

// Union returns the least box around both.
func (b Box) Union(c Box) Box {
	if c.MinX < b.MinX {
		b.MinX = c.MinX
	}
	if c.MinY < b.MinY {
		b.MinY = c.MinY
	}
	if c.MaxX > b.MaxX {
		b.MaxX = c.MaxX
	}
	if c.MaxY > b.MaxY {
		b.MaxY = c.MaxY
	}
	return b
}

// meets is 1 if the boxes meet and 0 if not, with no branch to mispredict.
func (b *Box) meets(c *Box) int {
	return bit(b.MinX <= c.MaxX) & bit(c.MinX <= b.MaxX) & bit(b.MinY <= c.MaxY) & bit(c.MinY <= b.MaxY)
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

const fanout = 8

// A Tree holds a box for each of a fixed set of ids. Searches may run together.
type Tree struct {
	ids []int32
	// levels[0] has the entries, and box i of each later level is around group i
	// of the one before.
	levels [][][fanout]Box
	stale  []bool
	queue  []int32
}

// Build indexes the boxes of the ids, which it reorders and keeps. The id at
// position i of the reordered slice has slot i.
func Build(ids []int32, box func(id int32) Box) *Tree {
	sortByCurve(ids, box)
	t := &Tree{ids: ids}
	t.addLevel(len(ids), func(i int) Box { return box(ids[i]) })
	t.stale = make([]bool, len(t.levels[0]))
	for below := t.levels[0]; len(below) > 1; below = t.levels[len(t.levels)-1] {
		t.addLevel(len(below), func(i int) Box { return around(&below[i]) })
	}
	return t
}

func (t *Tree) addLevel(n int, box func(i int) Box) {
	level := make([][fanout]Box, max(1, (n+fanout-1)/fanout))
	for i := range fanout * len(level) {
		b := Empty
		if i < n {
			b = box(i)
		}
		level[i/fanout][i%fanout] = b
	}
	t.levels = append(t.levels, level)
}

func around(group *[fanout]Box) Box {
	b := group[0]
	for _, c := range group[1:] {
		b = b.Union(c)
	}
	return b
}

// Get returns the box in a slot.
func (t *Tree) Get(slot int32) Box { return t.levels[0][slot/fanout][slot%fanout] }

// Set changes the box in a slot. Searches see it after Refit.
func (t *Tree) Set(slot int32, b Box) {
	t.levels[0][slot/fanout][slot%fanout] = b
	t.queue = t.enqueue(t.queue, slot/fanout)
}

func (t *Tree) enqueue(queue []int32, group int32) []int32 {
	if t.stale[group] {
		return queue
	}
	t.stale[group] = true
	return append(queue, group)
}

// Refit brings the boxes above the changed slots up to date.
func (t *Tree) Refit() {
	for level, groups := range t.levels {
		for _, g := range t.queue {
			t.stale[g] = false
		}
		above := t.queue[:0]
		if level+1 < len(t.levels) {
			for _, g := range t.queue {
				t.levels[level+1][g/fanout][g%fanout] = around(&groups[g])
				above = t.enqueue(above, g/fanout)
			}
		}
		t.queue = above
	}
}

// Search appends the ids whose boxes meet q.
func (t *Tree) Search(q Box, out []int32) []int32 {
	// The tree is walked a level at a time, with the frontier kept at the end of out.
	start := len(out)
	out = append(out, 0)
	for level := len(t.levels) - 1; level >= 0; level-- {
		end, groups := len(out), t.levels[level]
		for _, g := range out[start:end] {
			n := len(out)
			out = append(out, 0, 0, 0, 0, 0, 0, 0, 0)
			group := &groups[g]
			for i := range group {
				out[n] = g*fanout + int32(i)
				n += group[i].meets(&q)
			}
			out = out[:n]
		}
		out = out[:start+copy(out[start:], out[end:])]
	}
	for i, slot := range out[start:] {
		out[start+i] = t.ids[slot]
	}
	return out
}

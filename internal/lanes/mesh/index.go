package mesh

import (
	"slices"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane/boxtree"
)

// An index finds the segments of a mesh. Those made since the last full build
// are in a second, small tree.
type index struct {
	main, recent *boxtree.Tree
	// split is the first point that is not in main.
	split int32
	slot  []int32
	// wear counts the changes since main was built.
	wear int
}

// The index is built again once moving boxes has cost about as much as that
// does, or once the small tree has more than one segment in recentShare.
const mostWear, recentShare = 12, 8

// Search returns the segments whose boxes meet q, in the memory of out.
func (m *Mesh) Search(q boxtree.Box, out []int32) []int32 {
	x := &m.index
	if out = x.main.Search(q, out[:0]); x.recent != nil {
		out = x.recent.Search(q, out)
	}
	return out
}

// A Finder makes a run of searches that mostly lie close to the one before. It
// is for one goroutine.
type Finder struct {
	boxes []boxtree.Box
	// focused is how many of the boxes the foci are still good for.
	focused      int
	index        *index
	main, recent boxtree.Focus
	found        []int32
	// The finders of workers lie side by side, and must not share a cache line.
	_ [64]byte
}

// focusRun is how many searches share a focus: about those of a street or two.
const focusRun = 16

// Start begins a run of n searches.
func (f *Finder) Start(m *Mesh, n int, box func(i int) boxtree.Box) {
	f.index, f.boxes, f.focused = &m.index, f.boxes[:0], 0
	for i := range n {
		f.boxes = append(f.boxes, box(i))
	}
}

// Find returns the segments that meet box i, and may stop once they are more than
// most. i must rise from call to call, and the list is good until the next.
func (f *Finder) Find(i, most int) []int32 {
	x := f.index
	if i >= f.focused {
		f.focused = min(i+focusRun, len(f.boxes))
		region := boxtree.Around(f.boxes[i:f.focused])
		if f.main = x.main.Focus(region); x.recent != nil {
			f.recent = x.recent.Focus(region)
		}
	}
	if f.found = f.main.SearchUpTo(f.boxes[i], f.found[:0], most); x.recent != nil {
		f.found = f.recent.SearchUpTo(f.boxes[i], f.found, most)
	}
	return f.found
}

// Reindex takes in the newest points, and builds the index again if it is worn.
func (m *Mesh) Reindex() {
	x, n := &m.index, len(m.points)
	x.slot, m.gate.edit, m.gate.marks = flat.Grown(x.slot, n), flat.Grown(m.gate.edit, n), flat.Grown(m.gate.marks, n)
	m.gate.known, m.crossings.first = flat.Grown(m.gate.known, n), flat.Grown(m.crossings.first, n)
	if x.main == nil || x.wear > mostWear*n || int(x.split) < n-n/recentShare {
		x.main, x.recent, x.split, x.wear = m.buildTree(0), nil, int32(n), 0
	} else if int(x.split) < n {
		x.recent = m.buildTree(x.split)
	}
}

func (m *Mesh) buildTree(from int32) *boxtree.Tree {
	segments := make([]int32, 0, m.Len()-from)
	for s := from; s < m.Len(); s++ {
		if m.IsSegment(s) {
			segments = append(segments, s)
		}
	}
	tree := boxtree.Build(segments, m.segmentBox)
	for slot, s := range segments {
		m.index.slot[s] = int32(slot)
	}
	return tree
}

func (m *Mesh) segmentBox(s int32) boxtree.Box {
	if !m.IsSegment(s) {
		return boxtree.Empty
	}
	return m.Box(m.points[s].pos, m.points[m.points[s].next].pos)
}

// rebox gives segments new boxes in the index, which are made on all cores.
func (m *Mesh) rebox(segments []int32, box func(s int32) boxtree.Box) {
	const batchSize, chunk = 1 << 16, 4096
	boxes := make([]boxtree.Box, min(len(segments), batchSize))
	for batch := range slices.Chunk(segments, batchSize) {
		par.Brief(len(batch), chunk, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				boxes[i] = box(batch[i])
			}
		})
		for i, s := range batch {
			m.index.set(s, boxes[i])
		}
	}
	m.index.refit()
}

func (x *index) tree(s int32) *boxtree.Tree {
	if s < x.split {
		return x.main
	}
	return x.recent
}

func (m *Mesh) boxInIndex(s int32) boxtree.Box {
	if !m.IsSegment(s) {
		return boxtree.Empty
	}
	return m.index.tree(s).Get(m.index.slot[s])
}

func (x *index) set(s int32, b boxtree.Box) {
	x.tree(s).Set(x.slot[s], b)
	x.wear++
}

func (x *index) refit() {
	if x.main.Refit(); x.recent != nil {
		x.recent.Refit()
	}
}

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
const mostWear, recentShare = 6, 8

// Search returns the segments whose boxes meet q, in the memory of out.
func (m *Mesh) Search(q boxtree.Box, out []int32) []int32 {
	x := &m.index
	if out = x.main.Search(q, out[:0]); x.recent != nil {
		out = x.recent.Search(q, out)
	}
	return out
}

// Reindex takes in the newest points, and builds the index again if it is worn.
func (m *Mesh) Reindex() {
	x, n := &m.index, len(m.points)
	x.slot, m.gate.edit, m.gate.marks = flat.Grown(x.slot, n), flat.Grown(m.gate.edit, n), flat.Grown(m.gate.marks, n)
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

// rebox hands each segment's box to put. The boxes are made on all cores, since
// their points are seldom in the cache.
func (m *Mesh) rebox(segments []int32, put func(int32, boxtree.Box)) {
	const batchSize, chunk = 1 << 16, 4096
	boxes := make([]boxtree.Box, min(len(segments), batchSize))
	for batch := range slices.Chunk(segments, batchSize) {
		par.Brief(len(batch), chunk, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				boxes[i] = m.segmentBox(batch[i])
			}
		})
		for i, s := range batch {
			put(s, boxes[i])
		}
	}
}

func (x *index) tree(s int32) *boxtree.Tree {
	if s < x.split {
		return x.main
	}
	return x.recent
}

func (x *index) get(s int32) boxtree.Box { return x.tree(s).Get(x.slot[s]) }

func (x *index) set(s int32, b boxtree.Box) {
	x.tree(s).Set(x.slot[s], b)
	x.wear++
}

func (x *index) widen(s int32, b boxtree.Box) { x.set(s, b.Union(x.get(s))) }

func (x *index) refit() {
	if x.main.Refit(); x.recent != nil {
		x.recent.Refit()
	}
}

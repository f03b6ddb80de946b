package lanes

import (
	"slices"

	"github.com/unlap/unlap/internal/lanes/boxtree"
	"github.com/unlap/unlap/internal/par"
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

func (x *index) tree(s int32) *boxtree.Tree {
	if s < x.split {
		return x.main
	}
	return x.recent
}

func (x *index) search(q boxtree.Box, out []int32) []int32 {
	if out = x.main.Search(q, out[:0]); x.recent != nil {
		out = x.recent.Search(q, out)
	}
	return out
}

func (x *index) set(s int32, b boxtree.Box) {
	x.tree(s).Set(x.slot[s], b)
	x.wear++
}

func (x *index) widen(s int32, b boxtree.Box) { x.set(s, b.Union(x.tree(s).Get(x.slot[s]))) }

func (x *index) refit() {
	if x.main.Refit(); x.recent != nil {
		x.recent.Refit()
	}
}

// rebox hands each segment's box to put. The boxes are made on all cores, since
// their points are seldom in the cache.
func (m *mesh) rebox(segments []int32, put func(int32, boxtree.Box)) {
	boxes := make([]boxtree.Box, min(len(segments), 1<<16))
	for batch := range slices.Chunk(segments, max(len(boxes), 1)) {
		par.Brief(len(batch), 4096, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				boxes[i] = m.segmentBox(batch[i])
			}
		})
		for i, s := range batch {
			put(s, boxes[i])
		}
	}
}

// reindex takes in the newest points, and builds all again once moving has
// cost about as much as that does.
func (m *mesh) reindex() {
	x, n := &m.index, len(m.points)
	x.slot, m.tag, m.mark = grown(x.slot, n), grown(m.tag, n), grown(m.mark, n)
	if x.main == nil || x.wear > 6*n || int(x.split) < n-n/8 {
		x.main, x.recent, x.split, x.wear = m.buildTree(0), nil, int32(n), 0
	} else if int(x.split) < n {
		x.recent = m.buildTree(x.split)
	}
}

func (m *mesh) buildTree(from int32) *boxtree.Tree {
	segments := make([]int32, 0, len(m.points)-int(from))
	for s := from; int(s) < len(m.points); s++ {
		if m.isSegment(s) {
			segments = append(segments, s)
		}
	}
	tree := boxtree.Build(segments, m.segmentBox)
	for slot, s := range segments {
		m.index.slot[s] = int32(slot)
	}
	return tree
}

func grown[T any](list []T, n int) []T { return append(list, make([]T, n-len(list))...) }

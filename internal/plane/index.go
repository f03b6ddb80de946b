package plane

import (
	"context"

	"github.com/paulmach/orb"
	"github.com/tidwall/rtree"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/par"
)

// bucket is how many boxes share one entry of the R-tree. The tree has no bulk
// load, and neighbours in Hilbert order are cheaper to scan than to insert.
const bucket = 16

// An Index finds the boxes that meet a box. It is safe for concurrent use.
type Index struct {
	// items and boxes are in Hilbert order.
	items   []int32
	boxes   []orb.Bound
	buckets []orb.Bound
	tree    rtree.RTreeG[int32]
}

// NewIndex returns an index of the items from 0 to n, whose boxes must be
// finite. box is called from all cores.
func NewIndex(n int, box func(item int32) orb.Bound) *Index {
	x := &Index{items: HilbertOrder(n, box), boxes: make([]orb.Bound, n)}
	x.buckets = make([]orb.Bound, (n+bucket-1)/bucket)
	inChunks(n, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			if x.boxes[i] = box(x.items[i]); i%bucket == 0 {
				x.buckets[i/bucket] = x.boxes[i]
			}
			x.buckets[i/bucket] = union(x.buckets[i/bucket], x.boxes[i])
		}
	})
	for b, all := range x.buckets {
		x.tree.Insert(all.Min, all.Max, int32(b))
	}
	return x
}

// NewIndexOf is [NewIndex] for some items.
func NewIndexOf(items []int32, box func(item int32) orb.Bound) *Index {
	x := NewIndex(len(items), func(i int32) orb.Bound { return box(items[i]) })
	for k, i := range x.items {
		x.items[k] = items[i]
	}
	return x
}

// inChunks spreads brief work over the cores, in whole buckets.
func inChunks(n int, do func(lo, hi int)) { par.Brief(n, 256*bucket, do) }

// Search calls yield on each item whose box meets box, until it returns false.
func (x *Index) Search(box orb.Bound, yield func(item int32) bool) {
	x.tree.Search(box.Min, box.Max, func(_, _ [2]float64, b int32) bool { return x.scan(b, &box, yield) })
}

func (x *Index) scan(b int32, box *orb.Bound, yield func(int32) bool) bool {
	lo := int(b) * bucket
	boxes := x.boxes[lo:min(lo+bucket, len(x.boxes))]
	for i := range boxes {
		if meet(&boxes[i], box) && !yield(x.items[lo+i]) {
			return false
		}
	}
	return true
}

// Near holds the answer to one query of [Index.Join].
type Near struct {
	index *Index
	box   orb.Bound
	// buckets are those near the query's own, unless there are more than mostNear.
	buckets []int32
}

// mostNear bounds the work done for queries that may stop at their first find.
const mostNear = 256

// All yields the items whose boxes meet the query's.
func (n *Near) All(yield func(item int32) bool) {
	if len(n.buckets) > mostNear {
		n.index.Search(n.box, yield)
		return
	}
	for _, b := range n.buckets {
		if meet(&n.index.buckets[b], &n.box) && !n.index.scan(b, &n.box, yield) {
			return
		}
	}
}

// Join calls visit once for each item of queries, on all cores, with the items
// of x near it. margin says how far to look in x and y from any query in a box.
// Join descends the tree once for many queries, so it is faster than a Search
// for each. near is valid only during the call.
func (x *Index) Join(ctx context.Context, queries *Index, margin func(orb.Bound) orb.Point, visit func(query int32, near *Near)) error {
	return par.For(ctx, len(queries.buckets), 32, func(_, lo, hi int) {
		near := &Near{index: x}
		for b := lo; b < hi && ctx.Err() == nil; b++ {
			near.buckets = near.buckets[:0]
			room := margin(queries.buckets[b])
			all := Grow(queries.buckets[b], room)
			x.tree.Search(all.Min, all.Max, func(_, _ [2]float64, found int32) bool {
				near.buckets = append(near.buckets, found)
				return len(near.buckets) <= mostNear
			})
			for i := b * bucket; i < min((b+1)*bucket, len(queries.items)); i++ {
				near.box = Grow(queries.boxes[i], room)
				visit(queries.items[i], near)
			}
		}
	})
}

// Box returns the bounds of a segment.
func Box(a, b orb.Point) orb.Bound {
	if a[0] > b[0] {
		a[0], b[0] = b[0], a[0]
	}
	if a[1] > b[1] {
		a[1], b[1] = b[1], a[1]
	}
	return orb.Bound{Min: a, Max: b}
}

// Grow returns a box with a margin in x and y.
func Grow(box orb.Bound, margin orb.Point) orb.Bound {
	return orb.Bound{
		Min: orb.Point{box.Min[0] - margin[0], box.Min[1] - margin[1]},
		Max: orb.Point{box.Max[0] + margin[0], box.Max[1] + margin[1]},
	}
}

func meet(a, b *orb.Bound) bool {
	// One branch is faster than four that cannot be predicted.
	return flat.Bit(a.Min[0] <= b.Max[0])&flat.Bit(b.Min[0] <= a.Max[0])&flat.Bit(a.Min[1] <= b.Max[1])&flat.Bit(b.Min[1] <= a.Max[1]) != 0
}

func union(a, b orb.Bound) orb.Bound {
	// The built-in min and max are slower, since they mind NaN and -0.
	for axis := range 2 {
		if b.Min[axis] < a.Min[axis] {
			a.Min[axis] = b.Min[axis]
		}
		if b.Max[axis] > a.Max[axis] {
			a.Max[axis] = b.Max[axis]
		}
	}
	return a
}

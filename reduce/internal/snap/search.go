package snap

import (
	"context"
	"sync/atomic"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// A nodeIndex finds nodes. Its items are indices of the list.
type nodeIndex struct {
	*plane.Index
	list []int32
}

func (m *mesh) indexNodes(keep func(v int32) bool) nodeIndex {
	var list []int32
	for v := range int32(len(m.nodes)) {
		if keep(v) {
			list = append(list, v)
		}
	}
	return nodeIndex{m.indexAround(list, 0), list}
}

func (m *mesh) indexAround(nodes []int32, margin float64) *plane.Index {
	return m.indexPoints(len(nodes), margin, func(i int32) orb.Point { return m.nodes[nodes[i]].at })
}

func (m *mesh) indexPoints(n int, margin float64, point func(int32) orb.Point) *plane.Index {
	return plane.NewIndex(n, func(i int32) orb.Bound { return m.Pad(point(i).Bound(), margin) })
}

func (m *mesh) indexSources(margin float64) *plane.Index {
	return plane.NewIndex(len(m.sources), func(s int32) orb.Bound { return m.Pad(plane.Box(m.sourceEnds(s)), margin) })
}

func (m *mesh) indexEdges(margin float64) *plane.Index {
	return plane.NewIndex(len(m.edges), func(e int32) orb.Bound { return m.Pad(plane.Box(m.edgeEnds(e)), margin) })
}

// gather lists, for each edge, the items of index near it that pass the test.
func (m *mesh) gather(index, edges *plane.Index, test func(e, item int32) bool) flat.Lists {
	return m.gatherFor(len(m.edges), func(e int32) int { return m.weight(m.over.At(e)) }, index, edges, test)
}

// gatherFor is gather for any n segments, each with a weight of lines. Each find
// would cut those lines, so all are counted against MaxEdges before they are stored.
func (m *mesh) gatherFor(n int, weight func(int32) int, index, segments *plane.Index, test func(e, item int32) bool) flat.Lists {
	// Not all the cuts are made, so a small limit is left to the final count.
	budget := int64(max(m.MaxEdges, 1<<22))
	ctx, cancel := context.WithCancelCause(m.ctx)
	defer cancel(nil)
	found := flat.Lists{Start: make([]int32, n+1)}
	var total atomic.Int64
	if m.err != nil {
		return found
	}
	err := index.Join(ctx, segments, func(e int32, near *plane.Near) {
		count := int32(0)
		for item := range near.All {
			if test(e, item) {
				count++
			}
		}
		found.Start[e+1] = count
		if count > 0 && total.Add(int64(count)*int64(weight(e))) > budget {
			cancel(ErrTooMany)
		}
	})
	if err != nil {
		m.fail(context.Cause(ctx))
		clear(found.Start)
	}
	if err != nil || total.Load() == 0 {
		return found
	}
	for e := range n {
		found.Start[e+1] += found.Start[e]
	}
	found.Items = make([]int32, found.Start[n])
	m.fail(index.Join(ctx, segments, func(e int32, near *plane.Near) {
		list := found.At(e)
		if len(list) == 0 {
			return
		}
		list = list[:0]
		for item := range near.All {
			if test(e, item) {
				list = append(list, item)
			}
		}
	}))
	return found
}

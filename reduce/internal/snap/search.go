package snap

import (
	"context"
	"math"
	"slices"
	"sync"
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

// indexNodes returns an index of the nodes that have a stop.
func (m *noder) indexNodes() nodeIndex {
	if m.nodeIndex.Index == nil {
		list := m.nodeIndex.list[:0]
		for v := range int32(len(m.nodes)) {
			if len(m.stops.At(v)) > 0 && m.inFocus(v) {
				list = append(list, v)
			}
		}
		m.nodeIndex = nodeIndex{m.indexList(list), list}
	}
	return m.nodeIndex
}

func (m *noder) indexList(nodes []int32) *plane.Index {
	return plane.NewIndex(len(nodes), func(i int32) orb.Bound { return m.nodes[nodes[i]].At.Bound() })
}

func (m *noder) indexEdges() *plane.Index {
	if m.edgeIndex == nil {
		edges := slices.DeleteFunc(flat.Count(len(m.edges)), func(e int32) bool { return !m.inFocus(m.edges[e][0]) || !m.inFocus(m.edges[e][1]) })
		m.edgeIndex = plane.NewIndexOf(edges, func(e int32) orb.Bound { return plane.Box(m.edgeEnds(e)) })
	}
	return m.edgeIndex
}

func (m *noder) indexSources() *plane.Index {
	if m.sourceIndex == nil {
		m.sourceIndex = plane.NewIndex(len(m.sources), func(s int32) orb.Bound { return plane.Box(m.sourceEnds(s)) })
	}
	return m.sourceIndex
}

// forgetIndexes must follow any change to the nodes or the routes.
func (m *noder) forgetIndexes() { m.nodeIndex.Index, m.edgeIndex = nil, nil }

// leastBudget leaves a smaller limit to the final count, since not all the cuts that are found are made.
const leastBudget = 1 << 22

// gather lists, for each edge, the items of index within radius of its box that pass the test.
func (m *noder) gather(index *plane.Index, radius float64, test func(e, item int32) bool) flat.Lists {
	return m.gatherFor(len(m.edges), func(e int32) int { return m.weight(m.over.At(e)) }, index, m.indexEdges(), radius, test)
}

// gatherFor is gather for any n segments, each with a weight of lines. Each find
// would cut those lines, so all are counted against MaxEdges before they are stored.
func (m *noder) gatherFor(n int, weight func(int32) int, index, segments *plane.Index, radius float64, test func(e, item int32) bool) flat.Lists {
	budget := int64(max(m.MaxEdges, leastBudget))
	ctx, cancel := context.WithCancelCause(m.ctx)
	defer cancel(nil)
	found := flat.Lists{Start: make([]int32, n+1)}
	var total atomic.Int64
	if m.err != nil {
		return found
	}
	count := func(e int32, near *plane.Near) (finds int32, cuts int64) {
		for item := range near.All {
			if test(e, item) {
				finds++
			}
		}
		if finds == 0 {
			return 0, 0
		}
		return finds, int64(finds) * int64(weight(e))
	}
	hopeless := sync.OnceValue(func() bool { return farBeyond(ctx, budget, index, segments, m.Margin(radius), count) })
	err := index.Join(ctx, segments, m.Margin(radius), func(e int32, near *plane.Near) {
		var cuts int64
		if found.Start[e+1], cuts = count(e, near); cuts == 0 {
			return
		}
		if sum := total.Add(cuts); sum > budget || sum > budget/sampleShare && hopeless() {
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
	m.fail(index.Join(ctx, segments, m.Margin(radius), func(e int32, near *plane.Near) {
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

// One in sampleShare of the segments is in the sample of farBeyond.
const sampleShare = 64

// farBeyond reports whether a scattered sample of the segments shows four times
// the budget of cuts, which spares counting all the way up to it. No segment
// counts for more than 1/1024 of the budget, so by Chernoff's bound the chance
// of refusing data that fits is below 10⁻¹⁷.
func farBeyond(ctx context.Context, budget int64, index, segments *plane.Index, margin func(orb.Bound) orb.Point,
	count func(int32, *plane.Near) (int32, int64),
) bool {
	var total atomic.Int64
	enough := 4 * budget / sampleShare
	err := index.Join(ctx, segments, margin, func(e int32, near *plane.Near) {
		if plane.Scatter(e) < math.MaxUint64/sampleShare && total.Load() <= enough {
			_, cuts := count(e, near)
			total.Add(min(cuts, budget/1024))
		}
	})
	return err == nil && total.Load() > enough
}

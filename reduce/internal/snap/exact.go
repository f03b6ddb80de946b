package snap

import (
	"math"
	"math/big"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// nodeExactly cuts the sources at the vertices that lie exactly on them, which
// makes overlapping pieces equal, and then at their crossings.
func (m *noder) nodeExactly() {
	nodes := m.indexNodes()
	on := m.gather(nodes.Index, 0, func(e, i int32) bool {
		a, b := m.edgeEnds(e)
		return plane.Between(a, m.nodes[nodes.list[i]].At, b)
	})
	for i, item := range on.Items {
		on.Items[i] = nodes.list[item]
	}
	for e := range int32(len(m.edges)) {
		if m.fail(m.ctx.Err()) {
			return
		}
		way := plane.Compare(m.edgeEnds(e))
		slices.SortFunc(on.At(e), func(v, w int32) int { return way * plane.Compare(m.nodes[w].At, m.nodes[v].At) })
	}
	m.cut(on)
	m.cross()
}

const (
	// roundoff bounds the relative error of a few operations on doubles.
	roundoff = 0x1p-51
	// mostDoubt is the error in a crossing's share beyond which it is worked out exactly.
	mostDoubt = 0x1p-36
)

// A crossing is where another edge crosses the one at hand.
type crossing struct {
	other int32
	// The crossing is a share of the way along the edge, give or take doubt.
	share, doubt float64
}

// cross puts a node where edges cross, and reports whether any did. The order
// of the nodes along each edge is exact, and so is which of them are one; only
// their points are rounded.
func (m *noder) cross() bool {
	others := m.gather(m.indexEdges(), 0, func(e, f int32) bool {
		p, q := m.edges[e], m.edges[f]
		return p[0] != q[0] && p[0] != q[1] && p[1] != q[0] && p[1] != q[1] &&
			plane.Cross(m.nodes[p[0]].At, m.nodes[p[1]].At, m.nodes[q[0]].At, m.nodes[q[1]].At)
	})
	if len(others.Items) == 0 {
		return false
	}
	// The lowest edge through a point makes its node, and leaves it here for the others.
	nodeAt := make([]int32, len(others.Items))
	slot := func(e, other int32) int32 {
		i, _ := slices.BinarySearch(others.At(e), other)
		return others.Start[e] + int32(i)
	}
	through := flat.NewLists(len(m.edges), len(others.Items))
	var along []crossing
	for e := range int32(len(m.edges)) {
		if m.fail(m.ctx.Err()) {
			return false
		}
		slices.Sort(others.At(e))
		along = m.appendCrossings(along[:0], e, others.At(e))
		var v int32
		for i, c := range along {
			if i == 0 || m.compareCrossings(e, along[i-1], c) != 0 {
				if c.other < e {
					v = nodeAt[slot(c.other, e)]
				} else {
					a, b := m.edgeEnds(e)
					// Clamping keeps a level or upright edge so.
					v = m.addNode(plane.Clamp(plane.Lerp(a, b, c.share), plane.Box(m.edgeEnds(c.other))))
				}
				through.Items = append(through.Items, v)
			}
			nodeAt[slot(e, c.other)] = v
		}
		through.Close()
	}
	m.cut(through)
	return true
}

// appendCrossings appends the crossings of edge e with the others, in order
// along it, and those at one point by edge.
func (m *noder) appendCrossings(along []crossing, e int32, others []int32) []crossing {
	a, b := m.edgeEnds(e)
	for _, other := range others {
		c, d := m.edgeEnds(other)
		before, doubtBefore := area(c, d, a)
		after, doubtAfter := area(c, d, b)
		x := crossing{other, before / (before + after), 2*(doubtBefore+doubtAfter)/(before+after) + roundoff}
		if !(x.doubt < mostDoubt) {
			x.share, _ = m.exactShare(e, other).Float64()
			x.doubt = roundoff
		}
		along = append(along, x)
	}
	slices.SortStableFunc(along, func(x, y crossing) int { return m.compareCrossings(e, x, y) })
	return along
}

// area returns twice the area of a triangle, and a bound on its error.
func area(a, b, c orb.Point) (twice, doubt float64) {
	left, right := (b[0]-a[0])*(c[1]-a[1]), (b[1]-a[1])*(c[0]-a[0])
	return math.Abs(left - right), roundoff*(math.Abs(left)+math.Abs(right)) + 1e-300
}

func (m *noder) compareCrossings(e int32, x, y crossing) int {
	switch {
	case x.share+x.doubt < y.share-y.doubt:
		return -1
	case x.share-x.doubt > y.share+y.doubt:
		return 1
	}
	return m.exactShare(e, x.other).Cmp(m.exactShare(e, y.other))
}

func (m *noder) exactShare(e, other int32) *big.Rat {
	a, b := m.edgeEnds(e)
	c, d := m.edgeEnds(other)
	before, after := plane.Determinant(c, d, a), plane.Determinant(c, d, b)
	return before.Quo(before, after.Sub(before, after))
}

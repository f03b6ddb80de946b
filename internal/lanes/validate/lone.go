package validate

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// A lane pushes a line that is within pushGaps of it. Afterwards the two may be
// further apart by pushShifts times the largest shift: the line goes one way,
// and the lane may go from one side of its street to the other.
const pushGaps, pushShifts = 5, 3

// needlesslyMoved returns those of the moved lines that share nothing but joins,
// and have no line nearby that could have needed their room. It compares the
// boxes of whole lines, so it finds only the plain cases.
func (c *Checker) needlesslyMoved(now *course, moved []int32) []int32 {
	if len(moved) == 0 {
		return nil
	}
	mayPush := c.sharing()
	suspects := slices.DeleteFunc(slices.Clone(moved), func(l int32) bool { return mayPush[l] })
	if len(suspects) == 0 {
		return nil
	}
	mayPush.Set(moved, true)
	bound := func(l int32) orb.Bound { return plane.BoundOf(now.At(int(l))) }
	reach := pushGaps*c.limits.Gap + pushShifts*c.limits.MaxShift
	index := plane.NewIndex(len(suspects), func(i int32) orb.Bound { return c.metric.Pad(bound(suspects[i]), reach) })
	pushed, left := make(flat.Marks, len(mayPush)), len(suspects)
	for l := int32(0); int(l) < len(mayPush) && left > 0; l++ {
		if mayPush[l] && len(now.At(int(l))) > 0 {
			index.Search(bound(l), func(i int32) bool {
				if s := suspects[i]; s != l && !pushed[s] {
					pushed[s], left = true, left-1
				}
				return true
			})
		}
	}
	return slices.DeleteFunc(suspects, func(l int32) bool { return pushed[l] })
}

// sharing marks the lines that cannot be written as they are: they share a pipe,
// meet a line that they are not joined to, have no length or are out of range.
func (c *Checker) sharing() flat.Marks {
	d, writable := c.d, c.metric.Range(c.d.Wrapped)
	strands, vertices := make([]int32, len(d.PortCluster)), make([]int32, d.Clusters)
	for _, p := range d.DartPort {
		if p != cpipe.None {
			strands[p]++
		}
	}
	for _, cluster := range d.VertexCluster {
		vertices[cluster]++
	}
	shares := make(flat.Marks, len(d.Lines))
	for l, line := range d.Lines {
		for dart := 2 * cpipe.Dart(line.First); dart < 2*cpipe.Dart(line.End) && !shares[l]; dart++ {
			p, cluster := d.DartPort[dart], d.VertexCluster[d.DartVertex[dart]]
			shares[l] = p == cpipe.None || strands[p] > 1 || vertices[cluster] > 1 || !writable.Contains(d.Points[cluster])
		}
	}
	return shares
}

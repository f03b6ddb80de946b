package match

import (
	"cmp"
	"context"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
)

// A landing is a dead end within the snap of a segment, or a node within the snap
// of another: a T-junction, or ends that just miss each other.
type landing struct {
	end     orb.Point
	segment [2]orb.Point
	// vertex is where it joins: an end of the segment, or else the dead end
	// itself, which the segment gains. So the base gets no new coordinates.
	vertex orb.Point
}

// landings finds them all. Where two lines end together under a third, that is
// a street cut beneath a viaduct, and neither is a dead end.
func (b *Base) landings(ctx context.Context) ([]landing, error) {
	const chunk = 1024
	// The ends of a link that is shorter than the snap are joined by it, and routes must not skip it.
	degree, crowded, last := make([]int32, b.leaving.Len()), make([]bool, b.leaving.Len()), make([]int32, b.leaving.Len())
	for dart, node := range b.node {
		degree[node]++
		crowded[node], last[node] = crowded[node] || b.length(int32(dart)) <= b.Snap, int32(dart)
	}
	found := make([][]landing, len(b.node)/chunk+1)
	err := par.For(ctx, len(b.node), chunk, func(_, lo, hi int) {
		for dart := int32(lo); dart < int32(hi); dart++ {
			if node := b.node[dart]; degree[node] == 1 {
				found[lo/chunk] = b.appendLandings(found[lo/chunk], dart)
			} else if last[node] == dart && !crowded[node] {
				found[lo/chunk] = b.appendTwins(found[lo/chunk], dart, crowded)
			}
		}
	})
	return slices.Concat(found...), err
}

// appendLandings appends those of the dead end at which a dart starts.
func (b *Base) appendLandings(found []landing, dart int32) []landing {
	end := b.tail(dart)
	frame := b.Metric.Frame(end)
	// A point placed on a slanting segment misses it by rounding.
	near := b.Snap + roundingShare*max(-end[0], end[0], -end[1], end[1])*frame.Y
	b.index.Search(b.Metric.Pad(end.Bound(), near), func(i int32) bool {
		if !b.isSegment(i) || b.link[i] == dart/2 && b.onLink(dart, b.along[i+dart&1]) <= 2*near {
			return true
		}
		l := landing{end, [2]orb.Point{b.points[i], b.points[i+1]}, end}
		for _, p := range l.segment {
			if frame.Distance(p) <= near {
				l.vertex = p
			}
		}
		if frame.ToSegment(b.points[i], b.points[i+1]) <= near && l.vertex != b.tail(dart^1) {
			found = append(found, l)
		}
		return true
	})
	return found
}

// appendTwins appends the other nodes within the snap of the one at which a dart
// starts. Rounding often splits a junction in two, of which neither is a dead end.
func (b *Base) appendTwins(found []landing, dart int32, crowded []bool) []landing {
	end := b.tail(dart)
	b.index.Search(b.Metric.Pad(end.Bound(), b.Snap), func(i int32) bool {
		for other := 2 * b.link[i]; other < 2*b.link[i]+2; other++ {
			if p := b.tail(other); p != end && !crowded[b.node[other]] && b.Metric.Distance(end, p) <= b.Snap {
				found = append(found, landing{end: end, vertex: p})
			}
		}
		return true
	})
	return found
}

// addLandings gives the lines the vertices that land inside their segments.
func (b *Base) addLandings(lines []Piece, landings []landing) {
	gained := map[[2]orb.Point][]orb.Point{}
	for _, l := range landings {
		if l.vertex == l.end {
			for _, segment := range [][2]orb.Point{l.segment, {l.segment[1], l.segment[0]}} {
				gained[segment] = append(gained[segment], l.end)
			}
		}
	}
	for k := range lines {
		line := &lines[k].Line
		// Working backwards keeps the earlier positions in their places.
		for i := line.Len() - 2; i >= 0; i-- {
			from, to := b.wrap.Apply(line.At(i)), b.wrap.Apply(line.At(i+1))
			ends := gained[[2]orb.Point{from, to}]
			if len(ends) == 0 {
				continue
			}
			share := func(p orb.Point) float64 { return b.Metric.Distance(from, p) / b.Metric.Distance(from, to) }
			slices.SortFunc(ends, func(p, q orb.Point) int { return cmp.Or(cmp.Compare(share(p), share(q)), plane.Compare(p, q)) })
			var added []float64
			for _, p := range ends {
				added = appendPosition(added, b.unwrap(p), line, float64(i)+min(share(p), 1))
			}
			cut := (i + 1) * line.Layout.Stride()
			line.Coords = slices.Concat(line.Coords[:cut], added, line.Coords[cut:])
		}
	}
}

package reduce

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/reduce/internal/snap"
)

// A corner is an input vertex with its neighbours on one line, the lesser first.
type corner struct {
	at   orb.Point
	tips [2]orb.Point
}

// mostCompared is how many others each corner or pass of a cluster is compared
// with, which keeps a knot from taking quadratic time.
const mostCompared = 64

// partedInInput reports whether two lines leave an input vertex of a cluster in
// plainly different directions. They are joined there, although snapping may
// have laid them side by side for a little further.
func (j *joiner) partedInInput(c cpipe.Cluster) bool {
	corners := j.corners(c)
	for i, a := range corners {
		for _, b := range corners[i+1 : min(len(corners), i+1+mostCompared)] {
			if a.at == b.at && (j.leaves(a.tips[0], b) || j.leaves(a.tips[1], b) || j.leaves(b.tips[0], a) || j.leaves(b.tips[1], a)) {
				return true
			}
		}
	}
	return false
}

// corners returns the distinct corners that the passes have in a cluster, by vertex.
func (j *joiner) corners(c cpipe.Cluster) []corner {
	var corners []corner
	for _, pass := range j.passes {
		source := j.source(pass)
		for i := int(j.Place[pass-2]) + 1; j.Own[pass] && float64(i) < j.Place[pass+1]; i++ {
			at := j.wrap.Apply(source.At(i))
			if source.At(i) == source.At(i-1) || j.in.snap.ToSegment(at, j.Points[c], j.Points[c]) > 2*j.in.Snap {
				continue
			}
			tips := [2]orb.Point{j.neighbour(source, i, -1), j.neighbour(source, i, 1)}
			slices.SortFunc(tips[:], plane.Compare)
			corners = append(corners, corner{at, tips})
		}
	}
	slices.SortFunc(corners, func(a, b corner) int {
		return cmp.Or(plane.Compare(a.at, b.at), plane.Compare(a.tips[0], b.tips[0]), plane.Compare(a.tips[1], b.tips[1]))
	})
	return slices.Compact(corners)
}

// leaves reports whether the segment from a corner's vertex to tip runs along
// neither of its sides, however they are snapped.
func (j *joiner) leaves(tip orb.Point, c corner) bool {
	apart, distance := j.beyondSnapping(), j.in.snap.ToSegment
	for _, side := range c.tips {
		reach, aside := distance(side, c.at, c.at), distance(side, c.at, tip)
		// A short side is near any segment, but follows only one that it goes some way along.
		ahead := reach*reach-aside*aside > j.in.Snap*j.in.Snap/3
		if distance(tip, c.at, side) <= apart || ahead && aside <= apart {
			return false
		}
	}
	return true
}

// beyondSnapping is a distance that two points cannot close, as each moves less
// than twice the snap.
func (j *joiner) beyondSnapping() float64 { return 2 * snap.MostMove * j.in.Snap }

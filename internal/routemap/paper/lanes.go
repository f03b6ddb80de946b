package paper

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/plane"
)

// Lanes are the lines of a layer on paper, with an index of their segments.
type Lanes struct {
	// Paths has those of each feature.
	Paths    [][]Path
	segments []Segment
	index    *plane.Index
}

// A Segment is part of a feature's lane.
type Segment struct {
	A, B    plane.Vec
	Feature int
}

// NewLanes projects the lines of a layer.
func NewLanes(j Projection, layer *geo.Layer) *Lanes {
	paths := make([][]Path, len(layer.Features))
	for f := range paths {
		paths[f] = j.Paths(&layer.Features[f].Geometry)
	}
	return IndexLanes(paths)
}

// IndexLanes returns the lanes that have some paths each.
func IndexLanes(paths [][]Path) *Lanes {
	l := &Lanes{Paths: paths}
	for f := range paths {
		for _, path := range paths[f] {
			for i := 1; i < len(path); i++ {
				if path[i-1] != path[i] {
					l.segments = append(l.segments, Segment{path[i-1], path[i], f})
				}
			}
		}
	}
	l.index = plane.NewIndex(len(l.segments), func(i int32) orb.Bound { return Box(0, l.segments[i].A, l.segments[i].B) })
	return l
}

// In appends the segments whose boxes meet a box.
func (l *Lanes) In(box orb.Bound, found []Segment) []Segment {
	l.index.Search(box, func(i int32) bool {
		found = append(found, l.segments[i])
		return true
	})
	return found
}

// Beside samples the lanes, and calls visit for each other feature within reach,
// with the length that the sample stands for and how far apart they are.
func (l *Lanes) Beside(reach float64, visit func(f, g int, length, apart float64)) {
	const mostSamples = 8192
	total := 0.0
	for _, s := range l.segments {
		total += plane.Distance(s.A, s.B)
	}
	var near []Segment
	step, ahead := max(total/mostSamples, 1), 0.0
	for _, s := range l.segments {
		way, length := s.B.Sub(s.A).Unit()
		for ; ahead < length; ahead += step {
			at := s.A.Add(way.Times(ahead))
			near = l.In(Box(reach, at), near[:0])
			for _, t := range near {
				if offset, share := Meet(at, way.Left(), t.A, t.B.Sub(t.A)); t.Feature != s.Feature && share >= 0 && share < 1 && math.Abs(offset) <= reach {
					visit(s.Feature, t.Feature, step, math.Abs(offset))
				}
			}
		}
		ahead -= length
	}
}

// Any reports whether a segment whose box meets a box passes a test.
func (l *Lanes) Any(box orb.Bound, test func(Segment) bool) (found bool) {
	l.index.Search(box, func(i int32) bool {
		found = test(l.segments[i])
		return !found
	})
	return found
}

// Across returns the lanes that run side by side with one at a point of it, from
// right to left, with where each passes.
func (l *Lanes) Across(at, along plane.Vec) (features []int, points Path) {
	const window = 0.45 // how far, in gaps, a lane may be from where it is expected
	for _, side := range [2]plane.Vec{along.Left().Times(-1), along.Left()} {
		slices.Reverse(features)
		slices.Reverse(points)
		expected := at
		if len(points) > 0 {
			expected = points.Last().Add(side)
		}
		for l.Any(Box(window, expected), func(s Segment) bool {
			foot, _ := plane.Foot(expected, s.A, s.B)
			if plane.Distance(foot, expected) > window || math.Abs(plane.Heading(s.A, s.B).Cross(along)) > window/2 {
				return false
			}
			features, points, expected = append(features, s.Feature), append(points, foot), foot.Add(side)
			return true
		}) {
		}
	}
	return features, points
}

// An End is where a lane stops, with the way that it was going and the length of its last line.
type End struct {
	At, Out plane.Vec
	Arm     float64
}

// Ends returns the ends of a feature's lines that meet no other.
func (l *Lanes) Ends(feature int) (ends []End) {
	arms := map[plane.Vec]int{}
	for _, path := range l.Paths[feature] {
		arms[path[0]]++
		arms[path.Last()]++
	}
	for _, path := range l.Paths[feature] {
		for _, tip := range [2][2]plane.Vec{{path[0], path[1]}, {path.Last(), path[len(path)-2]}} {
			if arms[tip[0]] == 1 {
				ends = append(ends, End{tip[0], plane.Heading(tip[1], tip[0]), path.Length()})
			}
		}
	}
	return ends
}

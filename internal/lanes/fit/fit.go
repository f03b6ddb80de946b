// Package fit measures how well lanes fit: how much of the overlap is open to
// full width, where it is not, and what gap would do.
package fit

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/reduce"
)

// A Fit is samples of the lanes that overlapped, evenly spaced along them. The
// fits of several drawings may be appended to each other.
type Fit []Sample

// A Sample stands for a length of lane.
type Sample struct {
	// At is in the file's coordinates, and Length in gaps.
	At     orb.Point
	Length float64
	// Spacing is the distance to the nearest line alongside, in gaps and 1 at most.
	Spacing float64
	// region is a square of regionSize.
	region [2]int64
}

const (
	// samples puts the share that is clear within about 1%.
	samples = 4096
	// samplesPerSegment keeps a layer of many small groups quick.
	samplesPerSegment = 16
	// fullWidth is the spacing from which a lane does not look narrow.
	fullWidth = 0.8
	// A line runs alongside if the sine of the angle to it is less than this, 20°.
	// Crossings and joins, which cannot be a gap wide, are opened further than that.
	alongside = 0.34
	// regionSize, in gaps, is about what a reader takes for one place.
	regionSize = 100
)

// Measure samples the mesh of d.
func Measure(m *mesh.Mesh, d *reduce.Drawing) Fit {
	segments, total := overlapping(m, d)
	n := min(samples, samplesPerSegment*len(segments))
	f, step := make(Fit, 0, n), total/float64(n)
	var near []int32
	ahead := step / 2
	for _, s := range segments {
		length := m.Along(s).Len()
		for ; ahead < length; ahead += step {
			at := plane.Lerp(m.At(s).Pos(), m.At(m.At(s).Next()).Pos(), ahead/length)
			k := m.ScaleAt(at)
			near = m.Search(m.BoxNear(at, at, k, 1), near)
			region := [2]int64{int64(at[0] * k.X / regionSize), int64(at[1] * k.Y / regionSize)}
			f = append(f, Sample{m.Rounded(d.Unwrap(at)), step, spacing(m, s, at, k, near), region})
		}
		ahead -= length
	}
	return f
}

func strandsAtPorts(d *reduce.Drawing) []int32 {
	strands := make([]int32, len(d.PortCluster))
	for _, p := range d.DartPort {
		if p != cpipe.None {
			strands[p]++
		}
	}
	return strands
}

// overlapping returns the segments whose middle is in a shared pipe, and their length.
func overlapping(m *mesh.Mesh, d *reduce.Drawing) (segments []int32, total float64) {
	strands := strandsAtPorts(d)
	for s := range m.Len() {
		if a := m.At(s); m.IsSegment(s) {
			edge := min(int32((a.Place()+m.At(a.Next()).Place())/2)-a.Line(), int32(d.Lines[a.Line()].End)-1)
			if p := d.DartPort[2*edge]; p != cpipe.None && strands[p] > 1 {
				segments, total = append(segments, s), total+m.Along(s).Len()
			}
		}
	}
	return segments, total
}

// spacing returns the distance from a point of segment s to the nearest of some
// segments that runs alongside it, 1 at most.
func spacing(m *mesh.Mesh, s int32, at orb.Point, k crs.Scale, near []int32) float64 {
	way, _ := m.Along(s).Unit()
	least := 1.0
	for _, t := range near {
		from, to := k.Step(at, m.At(t).Pos()), k.Step(at, m.At(m.At(t).Next()).Pos())
		foot, share := plane.Nearest(from, to)
		// A segment that is nearest at an end lies ahead or behind, as the line's own do.
		if other, _ := to.Sub(from).Unit(); t != s && share > 0 && share < 1 && math.Abs(way.Cross(other)) < alongside {
			least = min(least, foot.Len())
		}
	}
	return least
}

func (f Fit) length() (total float64) {
	for _, s := range f {
		total += s.Length
	}
	return total
}

func (f Fit) narrow() Fit {
	return slices.DeleteFunc(slices.Clone(f), func(s Sample) bool { return s.Spacing >= fullWidth })
}

// Clear returns the share of the overlap that is open to full width.
func (f Fit) Clear() float64 {
	if len(f) == 0 {
		return 1
	}
	const steps = 1000 // The samples tell no more.
	return math.Round(steps*(1-f.narrow().length()/f.length())) / steps
}

// Spacing returns the one that all but a share of the overlap has, in gaps.
func (f Fit) Spacing(but float64) float64 {
	left := but * f.length()
	for _, s := range slices.SortedFunc(slices.Values(f), func(a, b Sample) int { return cmp.Compare(a.Spacing, b.Spacing) }) {
		if left -= s.Length; left < 0 {
			return s.Spacing
		}
	}
	return 1
}

// Places returns the narrowest point in each of the regions that have the most
// narrow lane, worst first, and n at most.
func (f Fit) Places(n int) (places []orb.Point) {
	var worst Fit
	number := map[[2]int64]int{}
	for _, s := range f.narrow() {
		i, seen := number[s.region]
		if !seen {
			number[s.region], worst = len(worst), append(worst, s)
		} else if worst[i].Length += s.Length; s.Spacing < worst[i].Spacing {
			worst[i].At, worst[i].Spacing = s.At, s.Spacing
		}
	}
	slices.SortStableFunc(worst, func(a, b Sample) int { return cmp.Compare(b.Length, a.Length) })
	for _, s := range worst[:min(n, len(worst))] {
		places = append(places, s.At)
	}
	return places
}

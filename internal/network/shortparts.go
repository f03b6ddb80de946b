package network

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/reduce"
)

// mostLent is the share of a lane's end segment that short parts may take. A
// lane of one segment lends at both ends, and must keep some.
const mostLent = 1.0 / 3

// longestStub is the length of a stub, in snaps: too short to show or to reach another lane.
const longestStub = 1e-3

// A shortRun is parts of a feature that have no length after snapping, and hang
// together. Each comes after one that it meets.
type shortRun struct {
	parts []partEnd
	// host is the part with a lane that the run meets, at this end if atEnd is set.
	host  partEnd
	atEnd bool
}

// A partEnd is the start or the end of a line of the drawing.
type partEnd struct {
	line int
	last bool
}

func (e partEnd) index(g *geo.Geometry) int {
	if e.last {
		return g.Len() - 1
	}
	return 0
}

func (e partEnd) source(d *reduce.Drawing) orb.Point {
	source := d.Lines[e.line].Source
	return source.At(e.index(source))
}

// EmptyShrunk takes the course from each feature that is one line, and has shrunk
// into a junction. Its old course would lie across the lanes that now meet there.
func EmptyShrunk(layer *geo.Layer, drawings []*reduce.Drawing, snap float64) {
	for _, d := range drawings {
		for i, line := range d.Lines {
			if layer.Features[line.Feature].Geometry.Type == geo.LineString && HasShrunk(d, line, snap) {
				d.Lines[i].Source = &geo.Geometry{Type: geo.LineString, Layout: line.Source.Layout}
			}
		}
	}
}

// KeepShortParts moves into their feature's lane the parts that lost their length
// in snapping, which would otherwise stay behind on the centre line. lanes has a
// course for each line of d. The lanes keep their shape: a short part takes over
// the end of the part that it continues, and failing that becomes a stub on it.
func KeepShortParts(d *reduce.Drawing, snap float64, lanes []geo.Geometry) {
	for _, run := range shortRuns(d, snap) {
		if !run.atEnd || !run.takeEnd(d, lanes) {
			run.branchOff(d, lanes, longestStub*snap)
		}
	}
}

// coveredParts marks the short parts whose place the other parts of their feature cover.
func coveredParts(d *reduce.Drawing, snap float64) []bool {
	covered := make([]bool, len(d.Lines))
	for _, run := range shortRuns(d, snap) {
		for _, part := range run.parts {
			covered[part.line] = true
		}
	}
	return covered
}

// shortRuns returns the runs that lie within snap of another part of their feature.
func shortRuns(d *reduce.Drawing, snap float64) (runs []shortRun) {
	isShort := func(line reduce.Line) bool { return line.First == line.End && line.Source.Len() > 0 }
	for lo, hi := 0, 0; lo < len(d.Lines); lo = hi {
		for hi < len(d.Lines) && d.Lines[hi].Feature == d.Lines[lo].Feature {
			hi++
		}
		// A ring must stay closed, even one with no length.
		if parts := d.Lines[lo:hi]; hi > lo+1 && slices.ContainsFunc(parts, isShort) && slices.ContainsFunc(parts, isOpen) {
			runs = newRunFinder(d, lo, hi).appendRuns(runs, snap)
		}
	}
	return runs
}

func isOpen(line reduce.Line) bool {
	return line.Source.Len() > 0 && line.Source.At(0) != line.Source.At(line.Source.Len()-1)
}

// A runFinder looks at the parts of one feature.
type runFinder struct {
	d *reduce.Drawing
	// short and long are the ends of the parts with no edges and with some, by point.
	short, long map[orb.Point][]partEnd
	shortEnds   []partEnd
	longLines   []int
	taken       map[int]bool
}

func newRunFinder(d *reduce.Drawing, lo, hi int) *runFinder {
	f := &runFinder{d: d, short: map[orb.Point][]partEnd{}, long: map[orb.Point][]partEnd{}, taken: map[int]bool{}}
	for i := lo; i < hi; i++ {
		at, ends := f.short, []partEnd{{i, false}, {i, true}}
		switch line := d.Lines[i]; {
		case line.Source.Len() == 0:
			continue
		case line.First < line.End:
			at, f.longLines = f.long, append(f.longLines, i)
		default:
			f.shortEnds = append(f.shortEnds, ends...)
		}
		for _, end := range ends {
			at[end.source(d)] = append(at[end.source(d)], end)
		}
	}
	return f
}

func (f *runFinder) appendRuns(runs []shortRun, snap float64) []shortRun {
	for _, end := range f.shortEnds {
		// An end that meets other long parts must stay where they are.
		if hosts := f.long[end.source(f.d)]; len(hosts) == 1 && !f.taken[end.line] {
			runs = append(runs, shortRun{f.take(end.source(f.d)), hosts[0], true})
		}
	}
	metric := crs.Metric{LonLat: f.d.LonLat}
	index := plane.NewIndex(len(f.longLines), func(i int32) orb.Bound { return boundOf(f.d.Lines[f.longLines[i]].Source) })
	for _, end := range f.shortEnds {
		if f.taken[end.line] {
			continue
		}
		p, host, least := end.source(f.d), -1, math.Inf(1)
		index.Search(metric.Pad(p.Bound(), snap), func(i int32) bool {
			if _, _, distance := nearestOn(metric, f.d.Lines[f.longLines[i]].Source, p); distance <= snap && distance < least {
				host, least = f.longLines[i], distance
			}
			return true
		})
		if host >= 0 {
			runs = append(runs, shortRun{parts: f.take(p), host: partEnd{line: host}})
		}
	}
	return runs
}

// take returns the short parts that can be reached from p, each by its nearer end.
func (f *runFinder) take(p orb.Point) (parts []partEnd) {
	for points := []orb.Point{p}; len(points) > 0; points = points[1:] {
		for _, end := range f.short[points[0]] {
			if !f.taken[end.line] {
				f.taken[end.line], parts = true, append(parts, end)
				points = append(points, partEnd{end.line, !end.last}.source(f.d))
			}
		}
		delete(f.short, points[0])
	}
	return parts
}

// takeEnd gives the run the end of the host's lane, and reports whether it could.
func (r shortRun) takeEnd(d *reduce.Drawing, lanes []geo.Geometry) bool {
	metric, lane := crs.Metric{LonLat: d.LonLat}, &lanes[r.host.line]
	tip := r.host.index(lane)
	end, inner := lane.At(tip), lane.At(max(tip-1, 1-tip))
	_, total := r.lengths(d)
	if total == 0 || end == inner || d.LonLat && crs.CrossesAntimeridian(inner, end) {
		return false
	}
	from := plane.Lerp(end, inner, min(total/metric.Distance(inner, end), mostLent))
	lane.Coords = slices.Clone(lane.Coords) // It may be the source's.
	copy(lane.Coords[tip*lane.Layout.Stride():], from[:])
	r.layOut(d, lanes, from, end)
	return true
}

// branchOff makes the run a stub on the side of the host's lane, unless the host has not moved.
func (r shortRun) branchOff(d *reduce.Drawing, lanes []geo.Geometry, longest float64) {
	metric, lane := crs.Metric{LonLat: d.LonLat}, &lanes[r.host.line]
	if slices.Equal(lane.Coords, d.Lines[r.host.line].Source.Coords) {
		return
	}
	segment, share, _ := nearestOn(metric, lane, r.parts[0].source(d))
	stride := lane.Layout.Stride()
	a, b := lane.Coords[segment*stride:][:stride], lane.Coords[(segment+1)*stride:][:stride]
	foot := slices.Clone(b)
	for axis := 0; axis < stride && share < 1; axis++ {
		foot[axis] = a[axis] + share*(b[axis]-a[axis])
	}
	f := metric.Frame(orb.Point(foot))
	if f.At != orb.Point(a) && f.At != orb.Point(b) {
		lane.Coords = slices.Concat(lane.Coords[:(segment+1)*stride], foot, lane.Coords[(segment+1)*stride:])
	}
	_, total := r.lengths(d)
	along, _ := f.Step(orb.Point(a), orb.Point(b)).Unit()
	// Lanes meet at right angles often, so the stub takes half of one.
	tip := f.Move(f.At, along.Add(along.Left()).Times(min(total, longest)/math.Sqrt2))
	r.layOut(d, lanes, f.At, plane.Clamp(tip, metric.Range(false)))
}

func (r shortRun) lengths(d *reduce.Drawing) (lengths []float64, total float64) {
	lengths = make([]float64, len(r.parts))
	for i, part := range r.parts {
		source := d.Lines[part.line].Source
		for k := 1; k < source.Len(); k++ {
			lengths[i] += crs.Metric{LonLat: d.LonLat}.Distance(source.At(k-1), source.At(k))
		}
		total += lengths[i]
	}
	return lengths, total
}

// layOut shares the segment from start to end among the parts, by their lengths.
func (r shortRun) layOut(d *reduce.Drawing, lanes []geo.Geometry, start, end orb.Point) {
	lengths, total := r.lengths(d)
	from, done := start, 0.0
	for i, part := range r.parts {
		to := end
		if done += lengths[i]; done < total {
			to = plane.Lerp(start, end, done/total)
		}
		if lanes[part.line] = withEnds(d.Lines[part.line].Source, from, to); part.last {
			lanes[part.line] = withEnds(d.Lines[part.line].Source, to, from)
		}
		from = to
	}
}

// withEnds returns the segment from a to b, with the Z and M of a line's ends.
func withEnds(line *geo.Geometry, a, b orb.Point) geo.Geometry {
	segment, stride := *line, line.Layout.Stride()
	segment.Coords = slices.Concat(a[:], line.Coords[2:stride], b[:], line.Coords[len(line.Coords)-stride+2:])
	return segment
}

// nearestOn returns the place on a line that is nearest to p. A segment across
// the antimeridian counts only by its ends.
func nearestOn(metric crs.Metric, line *geo.Geometry, p orb.Point) (segment int, share, distance float64) {
	f := metric.Frame(p)
	distance = f.Distance(line.At(0))
	for k := range line.Len() - 1 {
		a, b := line.At(k), line.At(k+1)
		at, d := f.Project(a, b)
		if metric.LonLat && crs.CrossesAntimeridian(a, b) {
			at, d = 1, f.Distance(b)
		}
		if d < distance {
			segment, share, distance = k, at, d
		}
	}
	return segment, share, distance
}

func boundOf(line *geo.Geometry) orb.Bound {
	var extent crs.Extent
	for k := range line.Len() {
		extent.Add(line.At(k))
	}
	return extent.Bound()
}

package network

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/flat"
)

const (
	// Points within 1/roundingShare of the snap are one vertex that was written twice.
	roundingShare = 100
	// mostArms is how many darts of one cluster are compared, and longestShared
	// for how many pipes two lines are followed. Beyond these lie the bundles of
	// routes, which are meant to meet.
	mostArms, longestShared = 64, 16
)

// A junctionFinder tells the junctions that snapping made from those of the input.
type junctionFinder struct {
	*Stretches
	metric crs.Metric
	snap   float64
	// linked has the input vertices of the lines that lost their length, each with
	// one of those lines, and short unites the lines that hang together.
	linked map[orb.Point]int32
	short  flat.Sets
}

// An arm is a dart, with what its pass had in the cluster before snapping.
type arm struct {
	dart cpipe.Edge
	// vertices are the pass's own. With none, it lay on the segment between sides.
	vertices []orb.Point
	sides    [2]orb.Point
}

// newJunctions returns the places at which snapping has joined two lines that
// both run on, and that had no point in common: most often a bridge and the road
// below it. A dead end that lands on a line is none.
func (n *Stretches) newJunctions(snap float64) (places []orb.Point) {
	d := n.d
	f := &junctionFinder{n, crs.Metric{LonLat: d.LonLat}, snap, map[orb.Point]int32{}, flat.Count(len(d.Lines))}
	// A junction can be new only where some pass is off its own vertex.
	// One that is much further off than snapping moves it is a width's doing.
	suspect, centred := flat.Filled[cpipe.Port](d.Clusters, cpipe.None), make([]bool, d.Clusters)
	for i, line := range d.Lines {
		for k := 0; k < line.Source.Len() && line.First == line.End; k++ {
			if other, ok := f.linked[line.Source.At(k)]; ok {
				f.short.Unite(other, int32(i))
			}
			f.linked[line.Source.At(k)] = int32(i)
		}
		for dart := 2 * line.First; dart < 2*line.End; dart = (dart + 1) | 1 {
			port := d.DartPort[dart]
			if n.role[port] != stop {
				continue
			}
			if c, at := d.PortCluster[port], d.Unwrap(n.point(port)); !d.Own[dart] || line.Source.At(int(d.Place[dart])) != at {
				suspect[c], centred[c] = port, centred[c] || f.metric.Distance(sourcePoint(d, line.Source, d.Place[dart]), at) > 4*snap
			}
		}
	}
	for c, port := range suspect {
		if port != cpipe.None && !centred[c] && !n.alone(port) && f.isNew(port) {
			places = append(places, d.Unwrap(d.Points[c]))
		}
	}
	return places
}

// isNew judges the cluster of a port.
func (f *junctionFinder) isNew(port cpipe.Port) bool {
	arms, sets := f.arms(port)
	ports := make([][]cpipe.Port, len(arms)) // of each set
	for i, a := range arms {
		if p := f.d.DartPort[a.dart]; !slices.Contains(ports[sets[i]], p) {
			ports[sets[i]] = append(ports[sets[i]], p)
		}
	}
	pinned := f.pinned[f.d.PortCluster[port]]
	runsOn := func(i int) bool { return len(ports[sets[i]]) > 1 || pinned }
	for i, a := range arms {
		for k, b := range arms[:i] {
			if sets[i] == sets[k] || !runsOn(i) || !runsOn(k) {
				continue
			}
			shared := slices.DeleteFunc(slices.Clone(ports[sets[i]]), func(p cpipe.Port) bool { return !slices.Contains(ports[sets[k]], p) })
			// Two passes with no vertex are joined only if the user asked for it.
			if len(shared) == 0 && len(a.vertices)+len(b.vertices) > 0 ||
				len(shared) == 1 && f.d.DartPort[a.dart] == f.d.DartPort[b.dart] && f.partAgain(a.dart, b.dart) {
				return true
			}
		}
	}
	return false
}

// arms returns the darts that end a stretch in the cluster of a port, and for
// each the first of those that it was connected to in the input.
func (f *junctionFinder) arms(port cpipe.Port) (arms []arm, sets []int32) {
	for p, more := port, true; more; p, more = f.d.H.Next[p], f.d.H.Next[p] != port {
		for _, e := range f.bundles.of(int(p / 2)) {
			if dart := 2*e + cpipe.Edge((f.d.DartPort[2*e]^p)&1); f.role[p] == stop && len(arms) < mostArms {
				arms = append(arms, f.arm(dart))
			}
		}
	}
	united := flat.Sets(flat.Count(len(arms)))
	for i, a := range arms {
		for k, b := range arms[:i] {
			if f.d.DartVertex[a.dart] == f.d.DartVertex[b.dart] && a.sides == b.sides || f.touched(a, b) || f.touched(b, a) {
				united.Unite(int32(i), int32(k))
			}
		}
	}
	return arms, united.Names()
}

func (f *junctionFinder) arm(dart cpipe.Edge) arm {
	d := f.d
	line, at := d.Lines[LineOf(d, dart/2)], d.Unwrap(f.point(d.DartPort[dart]))
	// The vertices lie between the places of the clusters before and after.
	next, lo, hi := (dart+1)/2, 0, line.Source.Len()-1
	if next > line.First {
		lo = int(d.Place[2*next-2])
	}
	if next < line.End {
		hi = int(math.Ceil(d.Place[2*next+1]))
	}
	i := min(int(d.Place[dart]), line.Source.Len()-2)
	a := arm{dart: dart, sides: [2]orb.Point{line.Source.At(i), line.Source.At(i + 1)}}
	for k := lo; k <= hi && d.Own[dart] && len(a.vertices) < mostArms; k++ {
		if p := line.Source.At(k); f.metric.Distance(p, at) <= 2*f.snap {
			a.vertices = append(a.vertices, p)
		}
	}
	return a
}

// touched reports whether a vertex of a lay on b.
func (f *junctionFinder) touched(a, b arm) bool {
	return slices.ContainsFunc(a.vertices, func(p orb.Point) bool {
		if len(b.vertices) == 0 {
			return f.metric.ToSegment(p, b.sides[0], b.sides[1]) <= f.snap/roundingShare
		}
		i, isLinked := f.linked[p]
		return slices.ContainsFunc(b.vertices, func(q orb.Point) bool {
			k, also := f.linked[q]
			return f.metric.Distance(p, q) <= f.snap/roundingShare || isLinked && also && f.short.Find(i) == f.short.Find(k)
		})
	})
}

// partAgain reports whether two lines that leave by one port soon part, without
// having touched. So it is with a bridge at a shallow angle, which counts at one end.
func (f *junctionFinder) partAgain(a, b cpipe.Edge) bool {
	d, start := f.d, f.d.DartPort[a]
	for range longestShared {
		a, b = a^1, b^1
		if x, y := f.arm(a), f.arm(b); f.touched(x, y) || f.touched(y, x) {
			return false
		}
		end := d.DartPort[a]
		if a, b = f.across(a), f.across(b); a == cpipe.None || b == cpipe.None {
			return false
		}
		if d.DartPort[a] != d.DartPort[b] {
			return start < end
		}
	}
	return false
}

// across returns the other dart of a pass, or None at the end of a line.
func (f *junctionFinder) across(dart cpipe.Edge) cpipe.Edge {
	line := f.d.Lines[LineOf(f.d, dart/2)]
	if other := dart - 1 + 2*(dart&1); 2*line.First <= other && other < 2*line.End {
		return other
	}
	return cpipe.None
}

package network

import (
	"context"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/progress"
	"github.com/unlap/unlap/reduce"
)

// The stretches are snapped again at most so often, and only until so many of their
// edges have been: a few seconds' work. Each time mends most of what the last one found.
const mostResnaps, mostResnapped = 8, 400_000

// sampled is how many stretches are tried first where there are more edges than that.
const sampled = 2000

// A resnapper makes sure that the stretches, as they are written, do not run
// within the snap of each other. H does not, or hardly ever, but a span is written
// straight where snapping had bent it.
type resnapper struct {
	*Stretches
	metric crs.Metric
	snap   float64
	// work counts the edges that have been snapped again.
	work int
}

// mendOverlaps gives back their bends to the spans that would overlap, and returns
// the ends of pipes that do so all the same. If there is far too much to mend,
// these are a sample.
func (n *Stretches) mendOverlaps(ctx context.Context, snap float64) ([][2]orb.Point, error) {
	r := &resnapper{Stretches: n, metric: crs.Metric{LonLat: n.d.LonLat}, snap: snap}
	var suspects []orb.Bound
	edges := 0
	for _, s := range n.those(ctx, n.isMoved) {
		suspects, edges = append(suspects, n.bound(s)), edges+int(s.End-s.First)
	}
	if edges > mostResnapped {
		if sample, err := r.findOverlaps(ctx, suspects[:min(len(suspects), sampled)]); len(sample) > 0 || err != nil {
			return sample, err
		}
	}
	for round := 1; len(suspects) > 0; round++ {
		overlaps, err := r.findOverlaps(ctx, suspects)
		if err != nil || len(overlaps) == 0 || round == mostResnaps || r.work > mostResnapped {
			return overlaps, err
		}
		if suspects = r.restoreBends(overlaps); len(suspects) == 0 {
			return overlaps, nil
		}
		for _, pipe := range overlaps {
			suspects = append(suspects, plane.Box(pipe[0], pipe[1]))
		}
		if err := n.settle(ctx); err != nil {
			return nil, err
		}
		n.clearBridges()
	}
	return nil, nil
}

// near returns a test for the boxes that snapping could bring into contact with any of some others.
func (r *resnapper) near(boxes []orb.Bound) func(orb.Bound) bool {
	index := plane.NewIndex(len(boxes), func(i int32) orb.Bound { return r.metric.Pad(boxes[i], 2*r.snap) })
	return func(box orb.Bound) (found bool) {
		index.Search(box, func(int32) bool {
			found = true
			return false
		})
		return found
	}
}

// findOverlaps snaps the stretches near some boxes, and returns the ends of the pipes that several share.
func (r *resnapper) findOverlaps(ctx context.Context, boxes []orb.Bound) (pipes [][2]orb.Point, err error) {
	var tracer Tracer
	isNear := r.near(boxes)
	nearby := r.those(ctx, func(s Pass) bool { return isNear(r.bound(s)) })
	layer := geo.Layer{Features: make([]geo.Feature, len(nearby))}
	for i, s := range nearby {
		r.work += int(s.End - s.First)
		layer.Features[i].Geometry = tracer.Trace(r.Stretches, s, false)
	}
	quiet := progress.With(ctx, func(string, float64) {})
	drawings, err := reduce.Reduce(quiet, &layer, reduce.Options{LonLat: r.d.LonLat, Snap: r.snap, Join: reduce.JoinNone})
	for _, d := range drawings {
		at := func(port int) orb.Point {
			p := d.Unwrap(d.Points[d.PortCluster[port]])
			if r.d.Wrapped && !isNear(p.Bound()) {
				return crs.Eastward(p)
			}
			return p
		}
		for pipe, width := range Widths(d) {
			if width > 1 {
				pipes = append(pipes, [2]orb.Point{at(2 * pipe), at(2*pipe + 1)})
			}
		}
	}
	return pipes, err
}

// restoreBends writes the bends of the spans that pass the overlaps, and returns
// their boxes. A bend becomes a junction if another line has a vertex there.
func (r *resnapper) restoreBends(overlaps [][2]orb.Point) (changed []orb.Bound) {
	var ends []orb.Bound
	for _, pipe := range overlaps {
		ends = append(ends, pipe[0].Bound(), pipe[1].Bound())
	}
	index := plane.NewIndex(len(ends), func(i int32) orb.Bound { return ends[i] })
	var bends []cpipe.Port
	for first, last := range r.eachSpan {
		a, b, before := r.point(r.d.DartPort[2*first]), r.point(r.d.DartPort[2*last+1]), len(bends)
		index.Search(r.metric.Pad(plane.Box(a, b), 2*r.snap), func(i int32) bool {
			if r.metric.ToSegment(ends[i].Min, a, b) > 2*r.snap {
				return true
			}
			for e := first; e < last; e++ {
				if port := r.d.DartPort[2*e+1]; !r.straight(port) {
					bends = append(bends, port)
				}
			}
			return false
		})
		if len(bends) > before {
			changed = append(changed, plane.Box(a, b))
		}
	}
	for _, port := range bends {
		if r.role[port] == bridge && r.hasVertex(port) {
			r.stopAll(port)
		} else if r.role[port] == bridge {
			r.role[port], r.role[r.onward[port]] = bend, bend
		}
	}
	return changed
}

// those returns the stretches that pass a test, which is called from all cores.
func (n *Stretches) those(ctx context.Context, test func(Pass) bool) []Pass {
	return par.Collect(ctx, len(n.All), edgeChunk, func(_, lo, hi int) (passed []Pass) {
		for _, s := range n.All[lo:hi] {
			if test(s) {
				passed = append(passed, s)
			}
		}
		return passed
	})
}

// isMoved reports whether a stretch is written as anything but a run of its source's vertices.
func (n *Stretches) isMoved(s Pass) bool {
	d, source := n.d, n.d.Lines[s.Line].Source
	previous := d.Place[2*s.First] - 1
	for dart := 2 * s.First; dart < 2*s.End; dart = (dart + 1) | 1 {
		if port := d.DartPort[dart]; n.role[port] != bridge {
			if place := d.Place[dart]; place != previous+1 || !d.Own[dart] || source.At(int(place)) != d.Unwrap(n.point(port)) {
				return true
			}
			previous++
		}
	}
	return false
}

func (n *Stretches) bound(s Pass) orb.Bound {
	var extent crs.Extent
	for dart := 2 * s.First; dart < 2*s.End; dart = (dart + 1) | 1 {
		extent.Add(n.point(n.d.DartPort[dart]))
	}
	return extent.Bound()
}

package layout

import (
	"context"
	"fmt"
	"maps"
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/lanes/layout/disc"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
)

// placeInnerEdges has the discs with inner edges drawn.
func (t *thickening) placeInnerEdges(ctx context.Context) error {
	var discs []cpipe.Cluster
	for c := range cpipe.Cluster(t.Clusters) {
		if t.kind[c] == withInnerEdges && t.radius[c] > 0 {
			discs = append(discs, c)
		}
	}
	if len(discs) == 0 {
		return nil
	}
	const chunk = 64
	planner, chunks := disc.NewPlanner(&t.Instance, t.order), (len(discs)+chunk-1)/chunk
	bends, errs := make([]map[cpipe.Dart][]orb.Point, chunks), make([]error, chunks)
	err := par.For(ctx, len(discs), chunk, func(_, lo, hi int) {
		r, i := ring{bundles: t.bundles, from: t.from}, lo/chunk
		bends[i] = map[cpipe.Dart][]orb.Point{}
		for _, c := range discs[lo:hi] {
			if errs[i] == nil {
				errs[i] = t.placeDisc(planner, &r, c, bends[i])
			}
		}
	})
	t.bends = map[cpipe.Dart][]orb.Point{}
	for i := range chunks {
		if errs[i] != nil {
			return errs[i]
		}
		maps.Copy(t.bends, bends[i])
	}
	return err
}

func (t *thickening) placeDisc(planner *disc.Planner, r *ring, c cpipe.Cluster, bends map[cpipe.Dart][]orb.Point) error {
	centre := t.Points[c]
	k := t.ScaleAt(centre)
	if r.load(c); len(r.ports) > 0 {
		t.placeMouths(r, c, 1)
	}
	mouths := make([]disc.Mouth, len(r.legs))
	for i, leg := range r.legs {
		at, _ := k.Step(centre, t.mouths[leg].pos).Unit()
		mouths[i] = disc.Mouth{Leg: leg, At: orb.Point{at.X, at.Y}}
	}
	layout, err := planner.Lay(c, mouths)
	if err != nil {
		at := t.Unwrap(centre)
		return fmt.Errorf("the junction at %s: %w", plane.Text(at), err)
	}
	// The whole disc moves, so that a pin is on its point.
	var origin orb.Point
	pin := cpipe.Vertex(none)
	for v, at := range layout.Vertices {
		if t.pin[v] && v > pin {
			pin, origin = v, at
		}
	}
	place := func(at orb.Point) orb.Point {
		return k.Move(centre, plane.Vec{X: at[0] - origin[0], Y: at[1] - origin[1]}.Times(float64(t.radius[c])))
	}
	for _, mouth := range mouths {
		t.mouths[mouth.Leg].pos = place(mouth.At)
	}
	for v, at := range layout.Vertices {
		t.vertices[v] = site{pos: place(at), used: true}
	}
	for dart, points := range layout.Bends {
		for _, at := range points {
			bends[dart] = append(bends[dart], place(at))
		}
	}
	return nil
}

// A disc with inner edges takes under half of the largest shift, since a pin may
// hold it by its rim, and under half of each pipe.
const innerShiftShare, innerPipeShare = 0.45, 0.4

// targetInnerEdges enlarges each disc with inner edges to hold its points a gap apart.
func (s *start) targetInnerEdges() {
	if s.bends == nil {
		return
	}
	size := make([]float64, s.Clusters)
	for _, c := range s.cluster {
		size[c]++
	}
	var ports []cpipe.Port
	for c := range cpipe.Cluster(s.Clusters) {
		if s.kind[c] == withInnerEdges {
			size[c] = min(math.Sqrt(size[c]), innerShiftShare*s.MaxShift)
			for _, port := range s.appendPorts(ports[:0], c) {
				_, length := s.heading(port, s.ScaleAt(s.Points[c]))
				size[c] = min(size[c], innerPipeShare*length)
			}
		}
	}
	for i, c := range s.cluster {
		if p := s.m.At(int32(i)); s.kind[c] == withInnerEdges {
			s.m.Targets[i] = s.InRange(plane.Lerp(s.Points[c], p.Pos(), size[c]/float64(s.radius[c])))
		}
	}
}

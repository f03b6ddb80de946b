package lanes

import (
	"context"
	"fmt"
	"maps"
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/lanes/disc"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
)

// seatNests has the discs with inner edges drawn.
func (t *thickening) seatNests(ctx context.Context) error {
	var nests []cpipe.Cluster
	for c := range cpipe.Cluster(t.Clusters) {
		if t.kind[c] == nest && t.radius[c] > 0 {
			nests = append(nests, c)
		}
	}
	if len(nests) == 0 {
		return nil
	}
	const chunk = 64
	planner, chunks := disc.NewPlanner(&t.Instance, t.order), (len(nests)+chunk-1)/chunk
	bends, errs := make([]map[cpipe.Dart][]orb.Point, chunks), make([]error, chunks)
	err := par.For(ctx, len(nests), chunk, func(_, lo, hi int) {
		r, i := ring{bundles: t.bundles, from: t.from}, lo/chunk
		bends[i] = map[cpipe.Dart][]orb.Point{}
		for _, c := range nests[lo:hi] {
			if errs[i] == nil {
				errs[i] = t.seatNest(planner, &r, c, bends[i])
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

func (t *thickening) seatNest(planner *disc.Planner, r *ring, c cpipe.Cluster, bends map[cpipe.Dart][]orb.Point) error {
	centre := t.Points[c]
	k := t.scaleAt(centre)
	if r.load(c); len(r.ports) > 0 {
		t.seatMouths(r, c, 1)
	}
	mouths := make([]disc.Mouth, len(r.legs))
	for i, leg := range r.legs {
		at, _ := k.step(centre, t.mouths[leg].pos).unit()
		mouths[i] = disc.Mouth{Leg: leg, At: orb.Point{at.x, at.y}}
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
		return k.move(centre, vec{at[0] - origin[0], at[1] - origin[1]}.times(float64(t.radius[c])))
	}
	for _, mouth := range mouths {
		t.mouths[mouth.Leg].pos = place(mouth.At)
	}
	for v, at := range layout.Vertices {
		t.vertices[v] = seat{pos: place(at), used: true}
	}
	for dart, points := range layout.Bends {
		for _, at := range points {
			bends[dart] = append(bends[dart], place(at))
		}
	}
	return nil
}

// homeNests enlarges each disc with inner edges to hold its points a gap apart.
func (s *start) homeNests() {
	if s.bends == nil {
		return
	}
	size := make([]float64, s.Clusters)
	for _, c := range s.cluster {
		size[c]++
	}
	var ports []cpipe.Port
	for c := range cpipe.Cluster(s.Clusters) {
		if s.kind[c] == nest {
			size[c] = min(math.Sqrt(size[c]), 0.45*s.maxShift)
			for _, port := range s.appendPorts(ports[:0], c) {
				_, length := s.heading(port, s.scaleAt(s.Points[c]))
				size[c] = min(size[c], 0.4*length)
			}
		}
	}
	for i, c := range s.cluster {
		if p := &s.m.points[i]; s.kind[c] == nest {
			p.home = s.inRange(between(s.Points[c], p.pos, size[c]/float64(s.radius[c])))
		}
	}
}

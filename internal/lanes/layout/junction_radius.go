package layout

import (
	"context"
	"math"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/lanes/mesh"
)

// wideBundle is the least number of lanes for which a disc is enlarged.
const wideBundle = 4

// enlargeJunctions enlarges the thickening round wide bundles, as far as their pipes are
// long. Unlike a target, a thickening is sound at any size, so this gives a good
// start to the junctions that will not reach their targets.
func (s *start) enlargeJunctions(ctx context.Context) error {
	large := &thickening{
		bundles: s.bundles, seed: s.seed,
		radius: make([]float32, s.Clusters), halfWidth: make([]float32, len(s.halfWidth)),
	}
	var ports []cpipe.Port
	for c := range cpipe.Cluster(s.Clusters) {
		if s.kind[c] == straightened || s.kind[c] == withInnerEdges {
			continue
		}
		ports = s.appendPorts(ports[:0], c)
		widest := 0
		for _, p := range ports {
			widest = max(widest, s.width(p))
			large.halfWidth[p/2] = float32(s.spacing(p) * float64(s.width(p)) / 2)
		}
		if widest >= wideBundle {
			large.radius[c] = float32(s.junctionRadius(c, ports))
		}
	}
	if err := large.thicken(ctx); err != nil {
		return err
	}
	var shifts []mesh.Shift
	var groups []int32
	r := ring{bundles: s.bundles, from: s.from}
	offer := func(small, large site) {
		if small.point != none && s.m.At(small.point).Is(mesh.Movable) && s.m.IsNode(small.point) {
			shifts = append(shifts, mesh.Shift{Node: small.point, To: large.pos})
		}
	}
	for c := range cpipe.Cluster(s.Clusters) {
		if large.radius[c] == 0 {
			continue
		}
		groups = append(groups, int32(len(shifts)))
		r.load(c)
		for _, leg := range r.legs {
			if offer(s.mouths[leg], large.mouths[leg]); s.kind[c] != hub && r.leads(leg) {
				offer(s.vertices[s.DartVertex[leg]], large.vertices[s.DartVertex[leg]])
			}
		}
	}
	s.m.Move(ctx, shifts, append(groups, int32(len(shifts))), 1, 0.6, 0.35, 0.2, 0.1, 0.03)
	return nil
}

// junctionShare is how much of a pipe the junction at one end may take.
const junctionShare = 0.45

// junctionRadius returns the radius at which a disc holds its lanes a gap
// apart, or as much of it as fits.
func (s *start) junctionRadius(c cpipe.Cluster, ports []cpipe.Port) float64 {
	k := s.ScaleAt(s.Points[c])
	needed, fits := 0.0, s.MaxShift/2
	for i, p := range ports {
		out, length := s.heading(p, k)
		next := ports[(i+1)%len(ports)]
		after, _ := s.heading(next, k)
		half := float64(max(s.width(p), s.width(next))) / 2
		needed, fits = max(needed, half/math.Sin(portShare*min(angle(out, after), widestPort))), min(fits, junctionShare*length)
	}
	return min(needed, fits)
}

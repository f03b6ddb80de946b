package lanes

import (
	"math"

	"github.com/unlap/unlap/cpipe"
)

// wideBundle is the least number of lanes for which a disc swells.
const wideBundle = 4

// swell enlarges the thickening round wide bundles, as far as their pipes are
// long. Unlike a home, a thickening is sound at any size, so this gives a good
// start to the junctions whose leap will fail.
func (s *start) swell() error {
	large := &thickening{
		bundles: s.bundles, seed: s.seed,
		radius: make([]float32, s.Clusters), halfWidth: make([]float32, len(s.halfWidth)),
	}
	var ports []cpipe.Port
	for c := range cpipe.Cluster(s.Clusters) {
		if s.kind[c] == thinned || s.kind[c] == nest {
			continue
		}
		ports = s.appendPorts(ports[:0], c)
		widest := 0
		for _, p := range ports {
			widest = max(widest, s.width(p))
			large.halfWidth[p/2] = float32(s.spacing(p) * float64(s.width(p)) / 2)
		}
		if widest >= wideBundle {
			large.radius[c] = float32(s.swollenRadius(c, ports))
		}
	}
	if err := large.thicken(s.m.ctx); err != nil {
		return err
	}
	var shifts []shift
	var groups []int32
	r := ring{bundles: s.bundles, from: s.from}
	offer := func(small, large seat) {
		if small.point != none && s.m.points[small.point].state&(loose|dropped) == loose {
			shifts = append(shifts, shift{node: small.point, to: large.pos})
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
	s.m.move(shifts, append(groups, int32(len(shifts))), 1, 0.6, 0.35, 0.2, 0.1, 0.03)
	return nil
}

// swollenRadius returns the radius at which a disc holds its lanes a gap
// apart, or as much of it as fits.
func (s *start) swollenRadius(c cpipe.Cluster, ports []cpipe.Port) float64 {
	k := s.scaleAt(s.Points[c])
	needed, fits := 0.0, s.maxShift/2
	for i, p := range ports {
		out, length := s.heading(p, k)
		next := ports[(i+1)%len(ports)]
		after, _ := s.heading(next, k)
		half := float64(max(s.width(p), s.width(next))) / 2
		needed, fits = max(needed, half/math.Sin(portShare*min(angle(out, after), widestPort))), min(fits, 0.45*length)
	}
	return min(needed, fits)
}

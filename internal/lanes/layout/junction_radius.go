package layout

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/lanes/mesh"
)

// wideBundle is the least number of lanes for which a disc is enlarged.
const wideBundle = 4

// enlargeJunctions enlarges the thickening round wide bundles, as far as their pipes are
// long. Unlike a target, a thickening is sound at any size, so this gives a good
// start to the junctions that will not reach their targets.
func (s *start) enlargeJunctions(ctx context.Context) {
	// It borrows the sites of the start, and gives those of each disc back.
	large := *s.thickening
	large.failed, large.radius, large.halfWidth = nil, make([]float32, s.Clusters), make([]float32, len(s.halfWidth))
	var shifts []mesh.Shift
	var groups []int32
	var small []struct{ mouth, vertex site }
	offer := func(point int32, to orb.Point) {
		if point != none && s.m.At(point).Is(mesh.Movable) && s.m.IsNode(point) {
			shifts = append(shifts, mesh.Shift{Node: point, To: to})
		}
	}
	r := ring{bundles: s.bundles, from: s.from}
	for _, c := range s.wideDiscs() {
		r.load(c)
		for _, p := range r.ports {
			large.halfWidth[p/2] = float32(s.spacing(p) * float64(s.width(p)) / 2)
		}
		if large.radius[c] = float32(s.junctionRadius(c, r.ports)); large.radius[c] == 0 {
			continue
		}
		small, groups = small[:0], append(groups, int32(len(shifts)))
		for _, leg := range r.legs {
			small = append(small, struct{ mouth, vertex site }{s.mouths[leg], s.vertices[s.DartVertex[leg]]})
		}
		large.place(&r, c)
		for i, leg := range r.legs {
			if offer(small[i].mouth.point, s.mouths[leg].pos); s.kind[c] != hub && r.leads(leg) {
				offer(small[i].vertex.point, s.vertices[s.DartVertex[leg]].pos)
			}
		}
		for i, leg := range r.legs {
			s.mouths[leg], s.vertices[s.DartVertex[leg]] = small[i].mouth, small[i].vertex
		}
	}
	s.m.Move(ctx, shifts, append(groups, int32(len(shifts))), 1, 0.6, 0.35, 0.2, 0.1, 0.03)
}

// wideDiscs returns the clusters that have points of a wide bundle, ascending.
func (s *start) wideDiscs() (discs []cpipe.Cluster) {
	for p, c := range s.PortCluster {
		if s.width(cpipe.Port(p)) >= wideBundle && s.kind[c] != straightened && s.kind[c] != withInnerEdges {
			discs = append(discs, c)
		}
	}
	slices.Sort(discs)
	return slices.Compact(discs)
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

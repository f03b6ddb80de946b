package layout

import (
	"context"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/plane/boxtree"
)

// The thickening is safe when a disc takes 0.3 of its clearance and a pipe 0.25
// to either side: two pipes from one cluster then use 0.5 of the distance
// between them, at mouths that are at least 0.7 of the way out.
const (
	discShare = 0.3
	pipeShare = 0.25
	// startRadius caps the discs, in gaps. Later steps do the widening.
	startRadius = 0.06
	// startShare caps them against the largest shift, even when a pin moves one off centre.
	startShare = 0.25
)

// clearance returns the radius of each disc and the half width of each pipe in
// a thickening of H, in gaps.
func (b *bundles) clearance(ctx context.Context) (radius, halfWidth []float32, err error) {
	pipes := flat.Count(len(b.PortCluster) / 2)
	tree := boxtree.Build(pipes, func(pipe int32) boxtree.Box {
		return b.Box(b.Points[b.PortCluster[2*pipe]], b.Points[b.PortCluster[2*pipe+1]])
	})
	type squeeze struct {
		pipe     int32
		distance float64
	}
	const chunk = 2048
	most := min(startRadius, b.MaxShift*startShare)
	radius, halfWidth = make([]float32, b.Clusters), flat.Filled(len(pipes), float32(most))
	squeezes := make([][]squeeze, (b.Clusters+chunk-1)/chunk)
	err = par.For(ctx, b.Clusters, chunk, func(_, lo, hi int) {
		var near []int32
		for c := cpipe.Cluster(lo); int(c) < hi; c++ {
			p, least := b.Points[c], most/discShare
			k := b.ScaleAt(p)
			near = tree.Search(b.BoxNear(p, p, k, most/pipeShare), near[:0])
			for _, pipe := range near {
				from, to := b.PortCluster[2*pipe], b.PortCluster[2*pipe+1]
				if from == c || to == c {
					least = min(least, k.Step(b.Points[from], b.Points[to]).Len())
					continue
				}
				foot, _ := plane.Nearest(k.Step(p, b.Points[from]), k.Step(p, b.Points[to]))
				if d := foot.Len(); d < most/pipeShare {
					least, squeezes[lo/chunk] = min(least, d), append(squeezes[lo/chunk], squeeze{pipe, d})
				}
			}
			radius[c] = float32(discShare * least)
		}
	})
	for _, list := range squeezes {
		for _, s := range list {
			halfWidth[s.pipe] = min(halfWidth[s.pipe], float32(pipeShare*s.distance))
		}
	}
	b.partIslands(radius)
	return radius, halfWidth, err
}

// partIslands keeps the discs of clusters with no pipe clear of each other.
func (b *bundles) partIslands(radius []float32) {
	var islands, near []int32
	for c, p := range b.firstPort {
		if p == none {
			islands = append(islands, int32(c))
		}
	}
	tree := boxtree.Build(islands, func(c int32) boxtree.Box { return b.Box(b.Points[c], b.Points[c]) })
	for _, c := range islands {
		p := b.Points[c]
		k := b.ScaleAt(p)
		near = tree.Search(b.BoxNear(p, p, k, float64(radius[c])/discShare), near[:0])
		for _, other := range near {
			if other != c {
				radius[c] = min(radius[c], float32(discShare*k.Step(p, b.Points[other]).Len()))
			}
		}
	}
}

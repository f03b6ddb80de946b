package generalize

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/paper"
)

// A sample is a point of a shared street as it was, with the lanes that ran there and how much lane it stands for.
type sample struct {
	at     plane.Vec
	street *link
	weight float64
}

// fewestRefitted is the narrowest bundle that can have strayed far.
const fewestRefitted = 4

func standsFor(l, street *link) bool {
	return len(l.lanes) >= fewestRefitted && 3*shared(l, street) >= 2*len(street.lanes)
}

// samples returns those of the busy streets.
func (g *graph) samples() (samples []sample) {
	const step = 2
	for _, l := range g.links {
		if len(l.lanes) >= fewestRefitted {
			n := math.Ceil(l.length / step)
			for i, p := range l.path.Divided(int(2 * n)) {
				if i%2 == 1 {
					samples = append(samples, sample{p, &link{lanes: l.lanes}, l.length / n * float64(len(l.lanes))})
				}
			}
		}
	}
	return samples
}

// refit draws each bundle towards the busier of the streets that it stands for.
// Collapsing put it halfway between them, and each round of it may have drifted.
func (g *graph) refit(samples []sample) {
	const (
		reach = 14.0 // the furthest that a sample pulls
		near  = 4.0  // within which it pulls like a spring, and beyond with a steady force
		slack = 0.3  // of a pull, that is not worth a move
	)
	b := g.beads()
	index := plane.NewIndex(len(b.spans), func(i int32) orb.Bound {
		from, to := b.ends(b.spans[i])
		return paper.Box(0, b.at[from], b.at[to])
	})
	pulls, weights := make([]plane.Vec, len(b.at)), make([]plane.Vec, len(b.at))
	for _, s := range samples {
		best, least := int32(-1), reach
		for radius := near / 3; best < 0 && radius < 3*reach; radius *= 3 {
			least = min(radius, reach)
			index.Search(paper.Box(least, s.at), func(i int32) bool {
				from, to := b.ends(b.spans[i])
				if foot, _ := plane.Foot(s.at, b.at[from], b.at[to]); plane.Distance(foot, s.at) < least && standsFor(b.links[b.spans[i].link], s.street) {
					best, least = i, plane.Distance(foot, s.at)
				}
				return true
			})
		}
		if best >= 0 {
			from, to := b.ends(b.spans[best])
			foot, share := plane.Foot(s.at, b.at[from], b.at[to])
			for end, bead := range [2]int32{from, to} {
				w := s.weight / max(least, near) * math.Abs(float64(1-end)-share)
				pulls[bead], weights[bead].X = pulls[bead].Add(s.at.Sub(foot).Times(w)), weights[bead].X+w
			}
		}
	}
	spare := slices.Clone(pulls)
	b.blur(pulls, spare, blurPasses)
	b.blur(weights, spare, blurPasses)
	for i, w := range weights {
		way, distance := pulls[i].Times(1 / max(w.X, 1e-9)).Unit()
		pulls[i] = way.Times(max(0, distance-slack))
	}
	b.blur(pulls, spare, blurPasses-1)
	b.apply(pulls)
	b.store(g)
}

package curves

import (
	"math"
	"slices"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/paper"
)

// A Model is another drawing of the same features, near which their lanes should stay:
// the streets before they were fused, or the map of another zoom. It has the paths of each.
type Model [][]paper.Path

// findStrains sums the squares of how far each lane would be from its model, which is least in the model's own order.
func (r *reorderer) findStrains(model Model) {
	const step, mostSteps, reach = 6, 8, 10
	indexes := map[int32]*paper.Lanes{}
	var passes []float64
	for _, run := range r.runs {
		if run.half() == 0 {
			continue
		}
		legs, length := run.arms[0].legs, run.path.Length()
		steps := min(math.Ceil(length/step), mostSteps)
		for _, leg := range legs {
			feature := r.feature(leg)
			if indexes[feature] == nil {
				indexes[feature] = paper.IndexLanes(model[feature : feature+1])
			}
			strains := make([]float64, len(legs))
			for i := 0.5; i < steps; i++ {
				at, way := run.path.At(length * i / steps)
				passes = appendPasses(passes[:0], indexes[feature], at, way, run.half()+reach)
				// One direction counts for less than both, but more shapes count for no more.
				weight := length / steps * min(1, 2/float64(len(passes)))
				for _, offset := range passes {
					for slot := range strains {
						shift := float64(slot) - run.half() - offset
						strains[slot] += shift * shift * weight
					}
				}
			}
			r.strains[leg] = strains
		}
	}
}

// appendPasses appends how far to the left of a point some lanes pass, going about the same way or against it.
func appendPasses(passes []float64, lanes *paper.Lanes, at, way plane.Vec, reach float64) []float64 {
	const alongside = 0.7 // the cosine of 45°
	lanes.Any(paper.Box(reach, at), func(s paper.Segment) bool {
		offset, share := paper.Meet(at, way.Left(), s.A, s.B.Sub(s.A))
		if share >= 0 && share < 1 && math.Abs(offset) < reach && math.Abs(plane.Heading(s.A, s.B).Dot(way)) > alongside {
			passes = append(passes, offset)
		}
		return false
	})
	return passes
}

// gain returns what swapping a pair at the start of its run would save in strain, and win
// in keeping together the lanes that share most of their way, such as a route and its express.
func (r *reorderer) gain(p pair) (gain float64) {
	const cohesion = 6 // twins stay together unless the model has a lane some gaps beyond the next
	if r.slot[p[0]] > r.slot[p[1]] {
		p = pair{p[1], p[0]}
	}
	arm, right, left := r.arm(p[0]), r.slot[p[0]], r.slot[p[1]]
	if right > 0 {
		gain += r.affinity(arm.legs[right-1], p[1]) - r.affinity(arm.legs[right-1], p[0])
	}
	if int(left) < len(arm.legs)-1 {
		gain += r.affinity(arm.legs[left+1], p[0]) - r.affinity(arm.legs[left+1], p[1])
	}
	gain *= cohesion * arm.ruler.length()
	if a, b := r.strains[p[0]], r.strains[p[1]]; a != nil {
		gain += a[right] + b[left] - a[left] - b[right]
	}
	return gain
}

// affinity returns the share of the way of two legs' features that both take.
func (r *reorderer) affinity(a, b cpipe.Dart) float64 {
	key := [2]int32{min(r.feature(a), r.feature(b)), max(r.feature(a), r.feature(b))}
	share, known := r.affinities[key]
	if !known {
		var both, either float64
		mine, theirs := r.runsOf[key[0]], r.runsOf[key[1]]
		for _, run := range mine {
			if _, shared := slices.BinarySearch(theirs, run); shared {
				both += r.runs[run].ruler.length()
			} else {
				either += r.runs[run].ruler.length()
			}
		}
		for _, run := range theirs {
			either += r.runs[run].ruler.length()
		}
		share = both / max(either, 1)
		r.affinities[key] = share
	}
	return share
}

func (p *plan) feature(leg cpipe.Dart) int32 { return p.d.Lines[p.lineOf[leg/2]].Feature }

package curves

import (
	"math"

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
			feature := r.d.Lines[r.lineOf[leg/2]].Feature
			if indexes[feature] == nil {
				indexes[feature] = paper.IndexLanes(model[feature : feature+1])
			}
			strains := make([]float64, len(legs))
			for i := 0.5; i < steps; i++ {
				at, way := run.path.At(length * i / steps)
				passes = appendPasses(passes[:0], indexes[feature], at, way, run.half()+reach)
				for _, offset := range passes {
					for slot := range strains {
						shift := float64(slot) - run.half() - offset
						strains[slot] += shift * shift * length / steps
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
		if share >= 0 && share < 1 && math.Abs(offset) < reach && math.Abs(paper.Heading(s.A, s.B).Dot(way)) > alongside {
			passes = append(passes, offset)
		}
		return false
	})
	return passes
}

// gain returns the strain that swapping a pair at the start of its run would save.
func (r *reorderer) gain(p pair) float64 {
	a, b, i, k := r.strains[p[0]], r.strains[p[1]], r.slot[p[0]], r.slot[p[1]]
	if a == nil {
		return 0
	}
	return a[i] + b[k] - a[k] - b[i]
}

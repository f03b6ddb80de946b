package fit

import (
	"math"

	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/paper"
)

// OnPaper samples lanes that have no mesh. Those with another beside them count as overlap.
func OnPaper(paths []paper.Path, j paper.Projection) (f Fit) {
	const beside = 1.5 // in gaps
	each, total := make([][]paper.Path, len(paths)), 0.0
	for i, path := range paths {
		each[i], total = paths[i:i+1], total+path.Length()
	}
	lanes, step := paper.IndexLanes(each), total/samples
	var near []paper.Segment
	ahead := step / 2
	for _, path := range paths {
		for i := 1; i < len(path); i++ {
			way, length := path[i].Sub(path[i-1]).Unit()
			for ; ahead < length; ahead += step {
				at, least := path[i-1].Add(way.Times(ahead)), beside
				near = lanes.In(paper.Box(beside, at), near[:0])
				for _, s := range near {
					if foot, share := plane.Foot(at, s.A, s.B); s.A != path[i-1] && share > 0 && share < 1 && math.Abs(way.Cross(plane.Heading(s.A, s.B))) < alongside {
						least = min(least, plane.Distance(at, foot))
					}
				}
				if least < beside {
					f = append(f, Sample{j.Written(at), step, min(least, 1), [2]int64{int64(at.X / regionSize), int64(at.Y / regionSize)}})
				}
			}
			ahead -= length
		}
	}
	return f
}

package fit

import (
	"math"
	"slices"

	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/paper"
	"github.com/unlap/unlap/reduce"
)

// OnPaper samples the lanes of d where they have no mesh. Those beside another
// feature's count as overlap: the branches of one feature are meant to meet.
func OnPaper(d *reduce.Drawing, paths []paper.Path, j paper.Projection) (f Fit) {
	const beside = 1.5 // in gaps
	if !slices.ContainsFunc(strandsAtPorts(d), func(n int32) bool { return n > 1 }) {
		return nil
	}
	each, total := make([][]paper.Path, len(paths)), 0.0
	for i, path := range paths {
		each[i], total = paths[i:i+1], total+path.Length()
	}
	lanes, step := paper.IndexLanes(each), total/samples
	var near []paper.Segment
	ahead := step / 2
	for line, path := range paths {
		for i := 1; i < len(path); i++ {
			way, length := path[i].Sub(path[i-1]).Unit()
			for ; ahead < length; ahead += step {
				at, least := path[i-1].Add(way.Times(ahead)), beside
				near = lanes.In(paper.Box(beside, at), near[:0])
				for _, s := range near {
					if d.Lines[s.Feature].Feature == d.Lines[line].Feature {
						continue
					}
					if foot, share := plane.Foot(at, s.A, s.B); share > 0 && share < 1 && math.Abs(way.Cross(plane.Heading(s.A, s.B))) < alongside {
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

package layout

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/lanes/mesh"
)

// keepInRange moves each disc that juts past the antimeridian or a pole inwards
// as a whole, since clamping would lay its lanes on each other. cluster has each
// point's disc. It returns the discs that it moved, and by how much.
func keepInRange(b mesh.Builder, cluster []cpipe.Cluster, f *mesh.Frame) map[cpipe.Cluster]orb.Point {
	by := map[cpipe.Cluster]orb.Point{}
	for i, c := range cluster {
		if pos := b.At(int32(i)).Pos(); !f.Range.Contains(pos) {
			step, inside := by[c], f.InRange(pos)
			for axis := range step {
				if back := inside[axis] - pos[axis]; math.Abs(back) > math.Abs(step[axis]) {
					step[axis] = back
				}
			}
			by[c] = step
		}
	}
	if len(by) == 0 {
		return nil
	}
	for i, c := range cluster {
		if p, step := b.At(int32(i)), by[c]; !b.At(p.Node()).Is(mesh.Pinned) {
			b.Put(int32(i), f.InRange(orb.Point{p.Pos()[0] + step[0], p.Pos()[1] + step[1]}))
		}
	}
	return by
}

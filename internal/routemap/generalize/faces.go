package generalize

import "slices"

// A face is the closed walk that has it on the left.
type face []dart

func (g *graph) faces() (faces []face) {
	for _, n := range g.nodes {
		n.sortDarts()
	}
	seen := map[dart]bool{}
	for _, l := range g.links {
		for end := range 2 {
			var f face
			for d := (dart{l, end}); !seen[d]; {
				seen[d], f = true, append(f, d)
				around := d.to().darts
				d = around[(slices.Index(around, d.back())+len(around)-1)%len(around)]
			}
			if f != nil {
				faces = append(faces, f)
			}
		}
	}
	return faces
}

// area is negative for the outside of a component.
func (f face) area() (area float64) {
	origin := f[0].point(0)
	for _, d := range f {
		for i := 1; i < len(d.path); i++ {
			area += d.point(i-1).Sub(origin).Cross(d.point(i).Sub(origin)) / 2
		}
	}
	return area
}

// isOwnLoop reports whether one route runs all the way round.
func (f face) isOwnLoop() bool {
	return slices.ContainsFunc(f[0].lanes, func(lane int32) bool {
		return !slices.ContainsFunc(f, func(d dart) bool { return !d.has(lane) })
	})
}

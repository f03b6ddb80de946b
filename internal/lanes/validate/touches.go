package validate

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// A visit is a line at a position that it shares: at its point i, or inside the
// segment that starts there.
type visit struct {
	at     orb.Point
	i      int32
	inside bool
}

// touch returns where on each of two touching segments they do so.
func (c *course) touch(i, j int32) (onI, onJ visit) {
	var at orb.Point
	for _, end := range [4][2]int32{{i, j}, {i + 1, j}, {j, i}, {j + 1, i}} {
		a, b := c.Points[end[1]], c.Points[end[1]+1]
		if at = c.Points[end[0]]; at == a || at == b || plane.Between(a, at, b) {
			break
		}
	}
	on := func(i int32) visit {
		if at == c.Points[i+1] {
			return visit{at, i + 1, false}
		}
		return visit{at, i, at != c.Points[i]}
	}
	return on(i), on(j)
}

// A star is a join, or a line that is not joined, with the rays that it sends from a position.
type star struct {
	visit
	rays []orb.Point
}

// starOf returns a number that the visits of one star share.
func (c *course) starOf(v visit) int32 {
	if v.inside {
		return -1 - v.i
	}
	return c.node[v.i]
}

// classifyVisits requires that lines which share a position, and are not joined there, cross there.
func (c *course) classifyVisits(visits []visit, f *Findings) {
	slices.SortFunc(visits, func(a, b visit) int {
		return cmp.Or(plane.Compare(a.at, b.at), cmp.Compare(c.starOf(a), c.starOf(b)), cmp.Compare(a.i, b.i))
	})
	var here []star
	visits = slices.Compact(visits)
	for k, v := range visits {
		if len(here) == 0 || c.starOf(here[len(here)-1].visit) != c.starOf(v) {
			here = append(here, star{visit: v})
		}
		rays, line := &here[len(here)-1].rays, c.line[v.i]
		if back := v.i - int32(flat.Bit(!v.inside)); back >= c.Start[line] {
			*rays = append(*rays, c.Points[back])
		}
		if v.i+1 < c.Start[line+1] {
			*rays = append(*rays, c.Points[v.i+1])
		}
		if k+1 == len(visits) || visits[k+1].at != v.at {
			c.classifyStars(here, f)
			here = here[:0]
		}
	}
}

func (c *course) classifyStars(here []star, f *Findings) {
	for i, a := range here {
		for _, b := range here[:i] {
			switch lines := [2]int32{c.line[a.i], c.line[b.i]}; {
			case a.inside && b.inside: // Counted already, as segments.
			case interleave(a.at, a.rays, b.rays):
				f.Crossings = append(f.Crossings, lines)
			default:
				f.Faults = append(f.Faults, Fault{Touch, lines, a.at})
			}
		}
	}
}

// interleave reports whether two sets of rays from a point alternate round it.
func interleave(at orb.Point, first, second []orb.Point) bool {
	lower := func(p orb.Point) int { return flat.Bit(p[1] < at[1] || p[1] == at[1] && p[0] < at[0]) }
	rays := slices.Concat(first, second)
	slices.SortFunc(rays, func(p, q orb.Point) int { return cmp.Or(lower(p)-lower(q), -plane.Orient(at, p, q)) })
	changes := 0
	for i := range rays[1:] {
		changes += flat.Bit(slices.Contains(first, rays[i]) != slices.Contains(first, rays[i+1]))
	}
	return changes > 2
}

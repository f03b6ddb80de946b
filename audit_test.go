package unlap_test

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/plane"
)

// This file judges lines by comparing all pairs of segments. It shares nothing
// with the product but the orientation predicate.

// A visit is a path at a point: at twice the number of a vertex, or at an odd
// number inside a segment.
type visit struct{ path, at int }

type contacts struct {
	overlaps []orb.Point
	// crossings counts the pairs of segments that cross inside both.
	crossings int
	// visits has the other points that paths share.
	visits map[orb.Point][]visit
}

func comparePoints(a, b orb.Point) int {
	return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1]))
}

func findContacts(paths []path) contacts {
	var segments []visit
	for i, p := range paths {
		for k := range len(p.points) - 1 {
			segments = append(segments, visit{i, k})
		}
	}
	c := contacts{visits: map[orb.Point][]visit{}}
	for i, s := range segments {
		for _, t := range segments[:i] {
			c.compare(paths, s, t)
		}
	}
	for point, visits := range c.visits {
		if len(visits) < 2 {
			delete(c.visits, point)
		}
	}
	return c
}

func (c *contacts) compare(paths []path, s, t visit) {
	p, q := paths[s.path].points[s.at:s.at+2], paths[t.path].points[t.at:t.at+2]
	if plane.Orient(p[0], p[1], q[0])*plane.Orient(p[0], p[1], q[1]) < 0 &&
		plane.Orient(q[0], q[1], p[0])*plane.Orient(q[0], q[1], p[1]) < 0 {
		c.crossings++
		return
	}
	var shared []orb.Point
	for _, x := range [...]orb.Point{p[0], p[1], q[0], q[1]} {
		if onSegment(x, p) && onSegment(x, q) && !slices.Contains(shared, x) {
			shared = append(shared, x)
		}
	}
	if len(shared) > 1 {
		c.overlaps = append(c.overlaps, shared[0])
	} else if len(shared) == 1 {
		c.addVisit(shared[0], s, p)
		c.addVisit(shared[0], t, q)
	}
}

func (c *contacts) addVisit(x orb.Point, segment visit, ends []orb.Point) {
	v := visit{segment.path, 2*segment.at + 1}
	if i := slices.Index(ends, x); i >= 0 {
		v.at = 2 * (segment.at + i)
	}
	if !slices.Contains(c.visits[x], v) {
		c.visits[x] = append(c.visits[x], v)
	}
}

func onSegment(x orb.Point, s []orb.Point) bool {
	return comparePoints(x, s[0])*comparePoints(x, s[1]) <= 0 && plane.Orient(s[0], s[1], x) == 0
}

// An audit holds lanes to the promises of Separate.
type audit struct {
	input         *geo.Layer
	before, after []path
	report        unlap.Report
}

func auditLanes(input *geo.Layer, result *unlap.Result) error {
	a := audit{input, pathsOf(input), pathsOf(result.Layer), result.Report}
	if len(a.before) != len(a.after) {
		return fmt.Errorf("%d lines became %d", len(a.before), len(a.after))
	}
	for i, f := range input.Features {
		if result.Layer.Features[i].Properties != f.Properties {
			return fmt.Errorf("feature %d changed its properties", i)
		}
	}
	return errors.Join(a.checkContacts(), a.checkJoins(), a.checkShift())
}

func (a audit) checkContacts() error {
	c := findContacts(a.after)
	if len(c.overlaps) > 0 {
		return fmt.Errorf("an overlap at %v", c.overlaps[0])
	}
	for point, visits := range c.visits {
		groups := a.joinedGroups(visits)
		for i, g := range groups {
			for _, h := range groups[:i] {
				switch {
				case g[0].at%2 == 1 && h[0].at%2 == 1:
				case a.interleave(point, g, h):
					c.crossings++
				default:
					return fmt.Errorf("lines %d and %d touch at %v", g[0].path, h[0].path, point)
				}
			}
		}
	}
	if c.crossings != a.report.Crossings || a.report.Separable && c.crossings > 0 {
		return fmt.Errorf("%d crossings, but the report has %d and separable %v", c.crossings, a.report.Crossings, a.report.Separable)
	}
	return nil
}

func (a audit) joinedGroups(visits []visit) (groups [][]visit) {
	for _, v := range visits {
		joint := []visit{v}
		groups = slices.DeleteFunc(groups, func(g []visit) bool {
			joined := slices.ContainsFunc(g, func(w visit) bool { return a.mayJoin(v, w) || a.mayJoin(w, v) })
			if joined {
				joint = append(joint, g...)
			}
			return joined
		})
		groups = append(groups, joint)
	}
	return groups
}

// end returns 0 or 1 for a visit at the first or last vertex, and otherwise -1.
func (a audit) end(v visit) int {
	return slices.Index([]int{0, 2*len(a.after[v.path].points) - 2}, v.at)
}

// name is equal for the ends that must be joined.
func (a audit) name(line, end int) any {
	p := a.before[line]
	switch a.report.Join {
	case "by":
		return a.input.Features[p.feature].Properties.Get([]string{"u", "v"}[end])
	case unlap.JoinNone:
		return [2]any{p.feature, p.ends()[end]}
	}
	return p.ends()[end]
}

func (a audit) mayJoin(v, w visit) bool {
	source, other := a.before[v.path], a.before[w.path]
	near := func(p orb.Point) bool { return distanceTo(other, p) <= 4*a.report.Snap+1e-9 }
	switch i, k := a.end(v), a.end(w); {
	case i >= 0 && k >= 0 && a.name(v.path, i) == a.name(w.path, k):
		return true
	case a.report.Join == "by" || v.at%2 == 1 || w.at%2 == 1:
		return false
	case a.report.Join == unlap.JoinAll:
		return slices.ContainsFunc(source.points, near)
	case a.report.Join == unlap.JoinNone && (k < 0 || source.feature != other.feature):
		return false
	default:
		return i >= 0 && near(source.ends()[i])
	}
}

// interleave reports whether the arms of two groups alternate round a point.
func (a audit) interleave(point orb.Point, g, h []visit) bool {
	type arm struct {
		tip   orb.Point
		group int
	}
	var arms []arm
	for group, visits := range [][]visit{g, h} {
		for _, v := range visits {
			for _, k := range []int{(v.at+1)/2 - 1, v.at/2 + 1} {
				if points := a.after[v.path].points; k >= 0 && k < len(points) {
					arms = append(arms, arm{points[k], group})
				}
			}
		}
	}
	slices.SortFunc(arms, func(x, y arm) int {
		return cmp.Or(comparePoints(x.tip, point)-comparePoints(y.tip, point), plane.Orient(point, x.tip, y.tip))
	})
	return len(slices.CompactFunc(arms, func(x, y arm) bool { return x.group == y.group })) >= 4
}

func (a audit) checkJoins() error {
	places := map[any]orb.Point{}
	for line, p := range a.after {
		for end, point := range p.ends() {
			name := a.name(line, end)
			if place, seen := places[name]; seen && place != point {
				return fmt.Errorf("the join at %v is broken", name)
			}
			places[name] = point
		}
	}
	return nil
}

func (a audit) checkShift() error {
	limit := 2*a.report.Snap + 1.001*a.report.MaxShift
	for line := range a.before {
		for _, pair := range [][2]path{{a.before[line], a.after[line]}, {a.after[line], a.before[line]}} {
			for _, p := range pair[0].points {
				if shift := distanceTo(pair[1], p); !(shift <= limit) {
					return fmt.Errorf("line %d moved %g at %v, beyond %g", line, shift, p, limit)
				}
			}
		}
	}
	return nil
}

func distanceTo(p path, x orb.Point) float64 {
	return math.Min(planar.DistanceFrom(orb.LineString(p.points), x), planar.Distance(p.points[0], x))
}

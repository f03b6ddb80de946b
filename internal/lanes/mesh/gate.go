package mesh

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
)

// gate is what the gate keeps between its calls.
type gate struct {
	// crosses marks the lines that cross something at the start. Two of those
	// may pass over each other as their crossings slide; no others may.
	crosses []bool
	// edit is, for each point, 1 more than the number of the edit that concerns
	// it in the change at hand. It and marks are zero between changes.
	edit  []int32
	marks flat.Marks
}

// A change is a set of edits that are made already, in groups that the gate
// can take back one by one.
type change interface {
	// causes returns the groups that altered segment s, or None.
	causes(s int32) [2]int32
	// retreat takes back some or all of a group for the nth time, and appends
	// the segments that this alters. After a few calls nothing of it is left.
	retreat(group int32, n uint8, altered []int32) []int32
	// jumps reports whether altering segment s passed it over an end of t, or
	// the other way round.
	jumps(s, t int32) bool
}

// A Pair is two segments, or one twice.
type Pair [2]int32

// admit is the gate that every edit passes. It takes back edits until nothing
// touches or has jumped, no two lines have gained a crossing, and no segment
// strays from its line. The index must cover each altered segment in all its
// stages. It returns how often each group retreated.
//
// Once ctx has ended, the mesh need no longer be valid.
func (m *Mesh) admit(ctx context.Context, c change, groups int, altered []int32) []uint8 {
	m.index.refit()
	all, before := slices.Clone(altered), m.crossings
	retreats := make([]uint8, groups)
	for len(altered) > 0 && ctx.Err() == nil {
		faults := append(m.recheck(ctx, altered, c), m.gained(before)...)
		altered = altered[:0]
		for _, g := range blame(c, faults, retreats) {
			retreats[g]++
			altered = c.retreat(g, retreats[g], altered)
		}
		altered = m.gate.marks.Distinct(altered)
	}
	m.rebox(all, m.index.set)
	m.index.refit()
	return retreats
}

// blame returns the groups that should retreat. At each fault these are the ones
// that have retreated least: a bundle in which one lane went half way is sound
// again once its neighbours have, and would never be if that lane went on.
func blame(c change, faults []Pair, retreats []uint8) (groups []int32) {
	for _, f := range faults {
		s, t := c.causes(f[0]), c.causes(f[1])
		causes, least := [4]int32{s[0], s[1], t[0], t[1]}, uint8(math.MaxUint8)
		for _, g := range causes {
			if g != None {
				least = min(least, retreats[g])
			}
		}
		for _, g := range causes {
			if g != None && retreats[g] == least {
				groups = append(groups, g)
			}
		}
	}
	slices.Sort(groups)
	return slices.Compact(groups)
}

// recheck brings the crossings up to date for the altered segments, and returns
// the segments at fault. c may be nil.
func (m *Mesh) recheck(ctx context.Context, altered []int32, c change) (faults []Pair) {
	const chunk = 128
	type findings struct {
		faults    []Pair
		crossings []Crossing
	}
	found, near := make([]findings, (len(altered)+chunk-1)/chunk), make([][]int32, par.Workers())
	isAltered := m.gate.marks
	isAltered.Set(altered, true)
	defer isAltered.Set(altered, false)
	// The caller sees that ctx has ended.
	_ = par.For(ctx, len(altered), chunk, func(worker, lo, hi int) {
		f, list, work := &found[lo/chunk], near[worker], 0
		for _, s := range altered[lo:hi] {
			if !m.IsSegment(s) {
				continue
			}
			if m.strays(s) {
				f.faults = append(f.faults, Pair{s, s})
				continue
			}
			list = m.Search(m.index.get(s), list)
			work += len(list)
			for _, t := range list {
				if t <= s && isAltered[t] || !m.IsSegment(t) {
					continue
				}
				switch how := m.Relate(s, t); {
				case how == plane.Crosses:
					f.crossings = append(f.crossings, Crossing{min(s, t), max(s, t), m.crossingPoint(s, t)})
				case how != plane.Disjoint || c != nil && m.keepSides(s, t) && c.jumps(s, t):
					f.faults = append(f.faults, Pair{s, t})
				}
			}
		}
		near[worker] = list
		m.work.Add(int64(work))
	})
	var fresh []Crossing
	for _, f := range found {
		faults, fresh = append(faults, f.faults...), append(fresh, f.crossings...)
	}
	m.crossings = replaced(m.crossings, isAltered, fresh)
	return faults
}

func (m *Mesh) keepSides(s, t int32) bool {
	return !m.gate.crosses[m.points[s].line] || !m.gate.crosses[m.points[t].line]
}

// strays reports whether segment s has no length, or is further than the
// largest shift from its stretch of the centre line.
func (m *Mesh) strays(s int32) bool {
	a := &m.points[s]
	b, most := &m.points[a.next], m.MaxShift*m.MaxShift
	if a.pos == b.pos {
		return true
	}
	for _, i := range [2]int32{s, a.next} {
		pos := m.points[i].pos
		if shift := m.scaleNear(i, pos).Step(m.Base(i), pos); !(shift.Dot(shift) <= most) {
			return true
		}
	}
	for c := int(a.place) + 1; float64(c) < b.place; c++ {
		k := m.scaleNear(s, m.Centre[c])
		if foot, _ := plane.Nearest(k.Step(m.Centre[c], a.pos), k.Step(m.Centre[c], b.pos)); foot.Dot(foot) > most {
			return true
		}
	}
	return false
}

// scaleNear returns the scale at p, to within the margin of the largest shift.
// That of point i, from where it started, will mostly do.
func (m *Mesh) scaleNear(i int32, p orb.Point) crs.Scale {
	if m.metric.LonLat && (math.Abs(p[1]) > m.steadyLatitude || math.Abs(p[1]-m.points[i].pos[1]) > nearLatitude) {
		return m.ScaleAt(p)
	}
	return m.Scale(i)
}

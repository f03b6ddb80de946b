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
	"github.com/unlap/unlap/internal/plane/boxtree"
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
	// known is scratch space of the ledger, by segment.
	known []int32
}

// A change is a set of edits that are made already, in groups that the gate
// can take back one by one.
type change interface {
	// causes returns the groups that altered segment s and can still retreat, or None.
	causes(s int32) [2]int32
	// tries returns how often a group must retreat for nothing of it to be left.
	tries() uint8
	// retreat takes back some or all of a group for the nth time, and appends
	// the segments that this alters.
	retreat(group int32, n uint8, altered []int32) []int32
	// cover returns a box round segment s and all that it has passed over.
	cover(s int32) boxtree.Box
	// jumps reports whether altering segment s passed it over an end of t, or
	// the other way round.
	jumps(s, t int32) bool
}

// A Pair is two segments, or one twice.
type Pair [2]int32

// admit is the gate that every edit passes. It takes back edits until nothing
// touches or has jumped, no two lines have gained a crossing, and no segment
// strays from its line. Edits that it cannot afford to check are taken back too.
// retreats counts how often each group retreated.
//
// Once ctx has ended, the mesh need no longer be valid.
func (m *Mesh) admit(ctx context.Context, c change, retreats []uint8, altered []int32) {
	if len(altered) == 0 {
		return
	}
	altered = m.gate.marks.Sorted(altered)
	m.rebox(altered, c.cover)
	altered = m.withinBudget(ctx, c, retreats, altered)
	all, ledger := slices.Clone(altered), ledger{m: m, pairOf: map[[2]int32]int32{}}
	for len(altered) > 0 && ctx.Err() == nil {
		found := m.recheck(ctx, altered, c)
		ledger.update(altered, found)
		faults := ledger.gained()
		for _, f := range found {
			faults = append(faults, f.faults...)
		}
		altered = altered[:0]
		for _, g := range blame(c, faults, retreats) {
			if retreats[g]++; m.Spare() < 0 {
				retreats[g] = c.tries()
			}
			altered = c.retreat(g, retreats[g], altered)
		}
		altered = m.gate.marks.Sorted(altered)
		m.rebox(altered, c.cover)
	}
	ledger.close()
	m.rebox(all, m.segmentBox)
}

// withinBudget takes back the groups in places too crowded for the work that is
// left, and returns the segments that are still altered.
func (m *Mesh) withinBudget(ctx context.Context, c change, retreats []uint8, altered []int32) []int32 {
	// In a crowd most groups retreat all the way, and are checked at each try.
	work := m.Spare() / int64(c.tries()+1)
	most := m.Affordable(len(altered), work, searchWork, pairsPerWork, func(i int) boxtree.Box { return m.boxInIndex(altered[i]) })
	if most == math.MaxInt {
		return altered
	}
	const chunk = 256
	crowded, finders := make([]bool, len(altered)), make([]Finder, par.Workers())
	// The caller sees that ctx has ended.
	_ = par.For(ctx, len(altered), chunk, func(worker, lo, hi int) {
		finder, work := &finders[worker], 0
		finder.Start(m, hi-lo, func(i int) boxtree.Box { return m.boxInIndex(altered[lo+i]) })
		for i := lo; i < hi; i++ {
			found := len(finder.Find(i-lo, most))
			crowded[i], work = found > most, work+searchWork+found/foundPerWork
		}
		m.Charge(work)
	})
	var undone []int32
	for i, s := range altered {
		for crowded[i] && m.IsSegment(s) && c.causes(s) != [2]int32{None, None} {
			g := max(c.causes(s)[0], c.causes(s)[1])
			retreats[g] = c.tries()
			undone = c.retreat(g, retreats[g], undone)
		}
	}
	undone = m.gate.marks.Sorted(undone)
	m.rebox(undone, c.cover)
	undone = slices.DeleteFunc(undone, func(s int32) bool { return m.IsSegment(s) && c.causes(s) != [2]int32{None, None} })
	m.gate.marks.Set(undone, true)
	defer m.gate.marks.Set(undone, false)
	return slices.DeleteFunc(altered, func(s int32) bool { return m.gate.marks[s] })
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

// recheck returns the faults and the crossings of the altered segments, a few at a time. c may be nil.
func (m *Mesh) recheck(ctx context.Context, altered []int32, c change) []findings {
	const chunk = 64
	found, finders := make([]findings, (len(altered)+chunk-1)/chunk), make([]Finder, par.Workers())
	m.gate.marks.Set(altered, true)
	defer m.gate.marks.Set(altered, false)
	// The caller sees that ctx has ended.
	_ = par.For(ctx, len(altered), chunk, func(worker, lo, hi int) {
		f, finder, work := findings{}, &finders[worker], 0
		finder.Start(m, hi-lo, func(i int) boxtree.Box { return m.boxInIndex(altered[lo+i]) })
		for i, s := range altered[lo:hi] {
			if !m.IsSegment(s) {
				continue
			}
			if m.strays(s) {
				f.faults = append(f.faults, Pair{s, s})
				continue
			}
			list := finder.Find(i, math.MaxInt)
			work += searchWork + len(list)/pairsPerWork + m.compare(s, list, c, &f)/jumpsPerWork
		}
		found[lo/chunk] = f
		m.Charge(work)
	})
	return found
}

type findings struct {
	faults    []Pair
	crossings []Crossing
}

// compare tests an altered segment against others. Of two altered ones the lower does that.
// It returns how many it tested for jumps.
func (m *Mesh) compare(s int32, others []int32, c change, f *findings) (sideTests int) {
	a := &m.points[s]
	line := plane.NewLine(a.pos, m.points[a.next].pos)
	for _, t := range others {
		p := &m.points[t]
		if t <= s && m.gate.marks[t] || p.dropped {
			continue
		}
		how := plane.Disjoint
		if !line.PlainlyMisses(&p.pos, &m.points[p.next].pos) {
			how = m.Relate(s, t)
		}
		switch {
		case how == plane.Crosses:
			f.crossings = append(f.crossings, Crossing{s, t, m.crossingPoint(s, t)})
		case how != plane.Disjoint:
			f.faults = append(f.faults, Pair{s, t})
		case c != nil && m.keepSides(s, t):
			if sideTests++; c.jumps(s, t) {
				f.faults = append(f.faults, Pair{s, t})
			}
		}
	}
	return sideTests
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

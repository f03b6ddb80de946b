package lanes

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/par"
)

// A crossing is a pair of segments, the lower first.
type crossing struct {
	s, t int32
	at   orb.Point
}

func bySegments(a, b crossing) int {
	return cmp.Compare(int64(a.s)<<32|int64(a.t), int64(b.s)<<32|int64(b.t))
}

// A change is a set of edits that are made already, in groups that the gate
// can take back one by one.
type change interface {
	// causes returns the groups that altered segment s, or none.
	causes(s int32) [2]int32
	// retreat takes back some or all of a group for the nth time, and appends
	// the segments that this alters. After a few calls nothing of it is left.
	retreat(group int32, n uint8, altered []int32) []int32
	// jumps reports whether altering segment s passed it over an end of t, or
	// the other way round.
	jumps(s, t int32) bool
}

// admit is the gate that every edit passes. It takes back edits until nothing
// touches or has jumped, no two lines have gained a crossing, and no segment
// strays from its line. The index must cover each altered segment in all its stages. It returns
// how often each group retreated.
func (m *mesh) admit(c change, groups int, altered []int32) []uint8 {
	m.index.refit()
	all, before := slices.Clone(altered), m.crossings
	retreats := make([]uint8, groups)
	for len(altered) > 0 && m.ctx.Err() == nil {
		faults := append(m.recheck(altered, c), m.gained(before)...)
		altered = altered[:0]
		for _, g := range blame(c, faults, retreats) {
			retreats[g]++
			altered = c.retreat(g, retreats[g], altered)
		}
		altered = m.distinct(altered)
	}
	m.rebox(all, m.index.set)
	m.index.refit()
	return retreats
}

// A pair is two segments, or one twice.
type pair [2]int32

// blame returns the groups that should retreat. At each fault these are the ones
// that have retreated least: a bundle in which one lane went half way is sound
// again once its neighbours have, and would never be if that lane went on.
func blame(c change, faults []pair, retreats []uint8) (groups []int32) {
	for _, f := range faults {
		s, t := c.causes(f[0]), c.causes(f[1])
		causes, least := [4]int32{s[0], s[1], t[0], t[1]}, uint8(math.MaxUint8)
		for _, g := range causes {
			if g != none {
				least = min(least, retreats[g])
			}
		}
		for _, g := range causes {
			if g != none && retreats[g] == least {
				groups = append(groups, g)
			}
		}
	}
	slices.Sort(groups)
	return slices.Compact(groups)
}

// recheck brings m.crossings up to date for the altered segments, and returns
// the segments at fault. c may be nil.
func (m *mesh) recheck(altered []int32, c change) (faults []pair) {
	const chunk = 128
	type findings struct {
		faults    []pair
		crossings []crossing
	}
	found, near := make([]findings, (len(altered)+chunk-1)/chunk), make([][]int32, par.Workers())
	m.setMarks(altered, true)
	defer m.setMarks(altered, false)
	// A cancelled run is reported by Draw.
	_ = par.For(m.ctx, len(altered), chunk, func(worker, lo, hi int) {
		f, list, work := &found[lo/chunk], near[worker], 0
		for _, s := range altered[lo:hi] {
			if !m.isSegment(s) {
				continue
			}
			if m.strays(s) {
				f.faults = append(f.faults, pair{s, s})
				continue
			}
			list = m.index.search(m.index.tree(s).Get(m.index.slot[s]), list)
			work += len(list)
			for _, t := range list {
				if t <= s && m.mark[t] || !m.isSegment(t) {
					continue
				}
				switch how := m.meeting(s, t); {
				case how == crosses:
					f.crossings = append(f.crossings, crossing{min(s, t), max(s, t), m.crossingPoint(s, t)})
				case how != apart || c != nil && m.keepSides(s, t) && c.jumps(s, t):
					f.faults = append(f.faults, pair{s, t})
				}
			}
		}
		near[worker] = list
		m.work.Add(int64(work))
	})
	var fresh []crossing
	for _, f := range found {
		faults, fresh = append(faults, f.faults...), append(fresh, f.crossings...)
	}
	slices.SortFunc(fresh, bySegments)
	merged := make([]crossing, 0, len(m.crossings)+len(fresh)/4)
	for _, x := range m.crossings {
		if m.mark[x.s] || m.mark[x.t] {
			continue
		}
		for len(fresh) > 0 && bySegments(fresh[0], x) < 0 {
			merged, fresh = append(merged, fresh[0]), fresh[1:]
		}
		merged = append(merged, x)
	}
	m.crossings = append(merged, fresh...)
	return faults
}

func (m *mesh) keepSides(s, t int32) bool {
	return !m.tangled[m.points[s].line] || !m.tangled[m.points[t].line]
}

// strays reports whether segment s has no length, or is further than the
// largest shift from its stretch of the snapped line.
func (m *mesh) strays(s int32) bool {
	a := &m.points[s]
	b, k, most := &m.points[a.next], m.scale(s), m.maxShift*m.maxShift
	if a.pos == b.pos {
		return true
	}
	for _, i := range [2]int32{s, a.next} {
		if shift := m.scale(i).step(m.base(i), m.points[i].pos); !(shift.dot(shift) <= most) {
			return true
		}
	}
	for c := int(a.at) + 1; float64(c) < b.at; c++ {
		if m.lonLat && math.Abs(m.centre[c][1]-a.pos[1]) > 0.01 {
			k = m.scaleAt(m.centre[c])
		}
		if foot, _ := nearest(k.step(m.centre[c], a.pos), k.step(m.centre[c], b.pos)); foot.dot(foot) > most {
			return true
		}
	}
	return false
}

// gained returns the segments of each new crossing that is not an old one of
// the same two lines, slid along to other segments.
func (m *mesh) gained(before []crossing) (faults []pair) {
	var fresh, lost []crossing
	for now := m.crossings; len(now) > 0; {
		order := -1
		if len(before) > 0 {
			order = bySegments(now[0], before[0])
		}
		switch {
		case order < 0:
			fresh, now = append(fresh, now[0]), now[1:]
		case order > 0:
			lost, before = append(lost, before[0]), before[1:]
		default:
			now, before = now[1:], before[1:]
		}
	}
	if len(fresh) == 0 {
		return nil
	}
	byLines := make(map[[2]int32][]crossing, len(lost)+len(before))
	for _, x := range append(lost, before...) {
		byLines[m.lines(x)] = append(byLines[m.lines(x)], x)
	}
	unmatched := make(map[[2]int32][]crossing)
	var pairs [][2]int32
	for _, x := range fresh {
		lines := m.lines(x)
		if unmatched[lines] == nil {
			pairs = append(pairs, lines)
		}
		unmatched[lines] = append(unmatched[lines], x)
	}
	for _, lines := range pairs {
		for _, x := range m.match(unmatched[lines], byLines[lines]) {
			faults = append(faults, pair{x.s, x.t})
		}
	}
	return faults
}

func (m *mesh) lines(x crossing) [2]int32 {
	a, b := m.points[x.s].line, m.points[x.t].line
	return [2]int32{min(a, b), max(a, b)}
}

// match gives each lost crossing to the nearest fresh one that it could have
// slid to, and returns the fresh ones that are left.
func (m *mesh) match(fresh, lost []crossing) []crossing {
	for _, old := range lost {
		best, least := none, math.Inf(1)
		for i, x := range fresh {
			if d := m.scale(x.s).step(x.at, old.at).len(); d < least {
				best, least = i, d
			}
		}
		if best == none {
			break
		}
		x := fresh[best]
		if least <= 2*m.maxShift+m.step(x.s, m.points[x.s].next).len()+m.step(x.t, m.points[x.t].next).len() {
			fresh = slices.Delete(fresh, best, best+1)
		}
	}
	return fresh
}

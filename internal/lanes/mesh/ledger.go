package mesh

import (
	"cmp"
	"math"
	"slices"
)

// A ledger follows the crossings that appear and vanish in the passes of the gate.
type ledger struct {
	m *Mesh
	// pairs has the first listed record of each two lines, whose place is in pairOf.
	pairs  []linePair
	pairOf map[[2]int32]int32
	// touched are the records that this pass has looked at.
	touched []int32
}

type linePair struct {
	first int32
	// due says that one of its records has been touched in this pass.
	due bool
}

// update replaces the crossings of the altered segments by those found, in which
// the crossings of one segment S come together.
func (l *ledger) update(altered []int32, found []findings) {
	m, c := l.m, &l.m.crossings
	l.touched = l.touched[:0]
	for _, s := range altered {
		for i := c.first[s]; i != 0; i = c.records[i].next[c.records[i].side(s)] {
			if r := &c.records[i]; r.is {
				r.is, l.touched = false, append(l.touched, i)
			}
		}
	}
	// known has the record of each segment that has crossed the one in hand, and stale ones for others.
	known, s := m.gate.known, int32(None)
	for _, f := range found {
		for _, x := range f.crossings {
			if x.S != s {
				s = x.S
				for i := c.first[s]; i != 0; i = c.records[i].next[c.records[i].side(s)] {
					known[c.records[i].other(s)] = i
				}
			}
			i := known[x.T]
			if r := &c.records[i]; r.S == s && r.T == x.T || r.T == s && r.S == x.T {
				r.At, r.is = x.At, true
			} else {
				i = m.addCrossing(x)
			}
			l.touched = append(l.touched, i)
		}
	}
	m.Charge(len(l.touched) / recordsPerWork)
}

// list files a record under its lines, and returns their place in pairs.
func (l *ledger) list(i int32) int32 {
	r := &l.m.crossings.records[i]
	lines := [2]int32{min(r.lines[0], r.lines[1]), max(r.lines[0], r.lines[1])}
	pair, found := l.pairOf[lines]
	if !found {
		pair, l.pairs = int32(len(l.pairs)), append(l.pairs, linePair{})
		l.pairOf[lines] = pair
	}
	if !r.listed {
		r.listed, r.nextListed, l.pairs[pair].first = true, l.pairs[pair].first, i
	}
	return pair
}

// gained returns the segments of each new crossing that is not an old one of the
// same two lines, slid along to other segments. It looks only at the lines that
// the last update concerned, since the faults of others have been mended.
func (l *ledger) gained() (faults []Pair) {
	m, records := l.m, l.m.crossings.records
	var due []int32
	for _, i := range l.touched {
		if r := &records[i]; r.is != r.was || r.listed {
			if pair := l.list(i); !l.pairs[pair].due {
				l.pairs[pair].due, due = true, append(due, pair)
			}
		}
	}
	var fresh, lost []*Crossing
	for _, pair := range due {
		l.pairs[pair].due, fresh, lost = false, fresh[:0], lost[:0]
		for i := l.pairs[pair].first; i != 0; i = records[i].nextListed {
			if r := &records[i]; r.is && !r.was {
				fresh = append(fresh, &r.Crossing)
			} else if r.was && !r.is {
				lost = append(lost, &r.Crossing)
			}
		}
		if m.Charge(matchWork * (len(fresh) + len(lost))); len(fresh) == 0 {
			continue
		}
		slices.SortFunc(fresh, westToEast)
		slices.SortFunc(lost, westToEast)
		for _, x := range m.unmatched(fresh, lost) {
			faults = append(faults, Pair{x.S, x.T})
		}
	}
	return faults
}

func westToEast(a, b *Crossing) int { return cmp.Compare(a.At[0], b.At[0]) }

// close makes the crossings as they stand those that the next change starts from.
func (l *ledger) close() {
	c := &l.m.crossings
	thinned, wasFree := []int32(nil), len(c.free)
	for _, pair := range l.pairs {
		for i := pair.first; i != 0; i = c.records[i].nextListed {
			r := &c.records[i]
			if r.was, r.listed = r.is, false; !r.is {
				thinned, c.free = append(thinned, r.S, r.T), append(c.free, i)
			}
		}
	}
	for _, s := range l.m.gate.marks.Distinct(thinned) {
		c.prune(s)
	}
	for _, i := range c.free[wasFree:] {
		c.records[i] = record{}
	}
}

// mostRivals is how many crossings to the east and to the west are tried for a
// match. To miss one only makes the gate stricter.
const mostRivals = 32

// unmatched gives each lost crossing to the nearest fresh one that it could have
// slid to, and returns the fresh ones that are left.
func (m *Mesh) unmatched(fresh, lost []*Crossing) []*Crossing {
	// The unmatched ones are fresh[:west] and fresh[east:], on the two sides of the one in hand.
	west, east := 0, 0
	for _, old := range lost {
		for ; east < len(fresh) && fresh[east].At[0] < old.At[0]; east++ {
			fresh[west], west = fresh[east], west+1
		}
		best, least, k := None, math.Inf(1), m.Scale(old.S)
		for _, side := range [2][2]int{{max(0, west-mostRivals), west}, {east, min(len(fresh), east+mostRivals)}} {
			for i := side[0]; i < side[1]; i++ {
				if way := k.Step(fresh[i].At, old.At); way.Dot(way) < least {
					best, least = i, way.Dot(way)
				}
			}
		}
		switch {
		case best == None || math.Sqrt(least) > 2*m.MaxShift+m.Along(fresh[best].S).Len()+m.Along(fresh[best].T).Len():
		case best < west:
			copy(fresh[best:west], fresh[best+1:west])
			west--
		default:
			copy(fresh[east+1:], fresh[east:best])
			east++
		}
	}
	return append(fresh[:west], fresh[east:]...)
}

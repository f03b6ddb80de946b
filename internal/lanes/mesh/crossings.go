package mesh

import (
	"iter"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// A Crossing is two segments that cross, and about where.
type Crossing struct {
	S, T int32
	At   orb.Point
}

// A record is a crossing in the lists of both its segments. Records are numbered
// from 1, so that 0 ends a list.
type record struct {
	Crossing
	// lines and next are for S and for T.
	lines, next [2]int32
	// is and was say whether the segments cross, now and before the change in hand.
	is, was bool
	// listed says that the ledger has it, and nextListed is the next of the same two lines.
	listed     bool
	nextListed int32
}

// side returns 0 if s is the record's S, and 1 if it is its T.
func (r *record) side(s int32) int { return flat.Bit(r.S != s) }

// other returns the segment that s crosses.
func (r *record) other(s int32) int32 { return r.S ^ r.T ^ s }

// crossings has those of each segment, so that an edit costs nothing for the rest.
type crossings struct {
	records []record
	// first is by segment.
	first []int32
	// free has the records that are in no list.
	free []int32
}

// Crossings returns all of them.
func (m *Mesh) Crossings() (all []Crossing) {
	for i := range m.crossings.records {
		if r := &m.crossings.records[i]; r.is {
			all = append(all, r.Crossing)
		}
	}
	return all
}

// CrossingsOf yields the crossings of a segment, each with the line that crosses there.
func (m *Mesh) CrossingsOf(s int32) iter.Seq2[*Crossing, int32] {
	return func(yield func(*Crossing, int32) bool) {
		for i := m.crossings.first[s]; i != 0; {
			r := &m.crossings.records[i]
			side := r.side(s)
			if i = r.next[side]; !yield(&r.Crossing, r.lines[1-side]) {
				return
			}
		}
	}
}

// addCrossing makes a record, and returns its number.
func (m *Mesh) addCrossing(x Crossing) int32 {
	c := &m.crossings
	if len(c.free) == 0 {
		c.free, c.records = append(c.free, int32(len(c.records))), append(c.records, record{})
	}
	i := c.free[len(c.free)-1]
	c.records[i] = record{Crossing: x, lines: [2]int32{m.points[x.S].line, m.points[x.T].line}, next: [2]int32{c.first[x.S], c.first[x.T]}, is: true}
	c.free, c.first[x.S], c.first[x.T] = c.free[:len(c.free)-1], i, i
	return i
}

// prune takes the crossings that are gone off a segment's list.
func (c *crossings) prune(s int32) {
	for link := &c.first[s]; *link != 0; {
		if r := &c.records[*link]; r.is {
			link = &r.next[r.side(s)]
		} else {
			*link = r.next[r.side(s)]
		}
	}
}

// crossingPoint returns about where two segments that cross do so.
func (m *Mesh) crossingPoint(s, t int32) orb.Point {
	a, c := &m.points[s], &m.points[t]
	ab, cd := m.Along(s), m.Scale(s).Step(c.pos, m.points[c.next].pos)
	share := 0.5
	if turn := ab.Cross(cd); turn != 0 {
		share = min(max(m.Step(s, t).Cross(cd)/turn, 0), 1)
	}
	return plane.Lerp(a.pos, m.points[a.next].pos, share)
}

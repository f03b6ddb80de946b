// Package boxtree indexes boxes that keep moving. It is a packed R-tree whose
// entries can be changed in place: lanes move every segment many times, and
// deleting and inserting each in a dynamic R-tree would take most of the run.
package boxtree

import (
	"math"
	"math/bits"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
)

// Side is the size of the grid that boxes lie on.
const Side = 1<<31 - 1

// A Box is closed on all sides. Each word holds two numbers of 31 bits, so that
// one subtraction compares both.
type Box struct {
	// low is the least x and y, and high is Side less the greatest.
	low, high uint64
}

const (
	both   = Side<<32 | Side
	guards = 1<<63 | 1<<31
)

// NewBox returns the box with the given corners, each number at most Side.
func NewBox(minX, minY, maxX, maxY uint32) Box {
	return Box{uint64(minX)<<32 | uint64(minY), both - (uint64(maxX)<<32 | uint64(maxY))}
}

// Empty is neutral in Union, and meets no box short of the whole grid.
var Empty = Box{both, both}

// Union returns the least box around both.
func (b Box) Union(c Box) Box { return Box{least(b.low, c.low), least(b.high, c.high)} }

func least(a, b uint64) uint64 { return min(a>>32, b>>32)<<32 | min(a&Side, b&Side) }

func (b Box) bound() orb.Bound {
	high := both - b.high
	return orb.Bound{Min: orb.Point{float64(b.low >> 32), float64(b.low & Side)}, Max: orb.Point{float64(high >> 32), float64(high & Side)}}
}

// meeting returns a bit for each box of a group that meets q. A guard bit
// survives a subtraction where the box's number is not beyond q's.
func meeting(group *[fanout]Box, q Box) (mask uint) {
	high, low := (both-q.high)|guards, (both-q.low)|guards
	test := func(b *Box) uint {
		x := (high - b.low) & (low - b.high)
		return uint(x & (x << 32) >> 63)
	}
	return test(&group[0]) | test(&group[1])<<1 | test(&group[2])<<2 | test(&group[3])<<3 |
		test(&group[4])<<4 | test(&group[5])<<5 | test(&group[6])<<6 | test(&group[7])<<7
}

const fanout = 8

// A Tree holds a box for each of a fixed set of ids. Searches may run together.
type Tree struct {
	ids []int32
	// levels[0] has the entries, and box i of each later level is around group i
	// of the one before.
	levels [][][fanout]Box
	stale  []bool
	queue  []int32
}

// Build indexes the boxes of the ids, which it reorders and keeps. The id at
// position i of the reordered slice has slot i.
func Build(ids []int32, box func(id int32) Box) *Tree {
	order := plane.HilbertOrder(len(ids), func(i int32) orb.Bound { return box(ids[i]).bound() })
	for slot, i := range order {
		order[slot] = ids[i]
	}
	copy(ids, order)
	t := &Tree{ids: ids}
	t.addLevel(len(ids), func(i int) Box { return box(ids[i]) })
	t.stale = make([]bool, len(t.levels[0]))
	for below := t.levels[0]; len(below) > 1; below = t.levels[len(t.levels)-1] {
		t.addLevel(len(below), func(i int) Box { return Around(below[i][:]) })
	}
	return t
}

func (t *Tree) addLevel(n int, box func(i int) Box) {
	level := make([][fanout]Box, max(1, (n+fanout-1)/fanout))
	par.Brief(fanout*len(level), 4096, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			b := Empty
			if i < n {
				b = box(i)
			}
			level[i/fanout][i%fanout] = b
		}
	})
	t.levels = append(t.levels, level)
}

// Around returns the least box around some.
func Around(boxes []Box) Box {
	x0, y0, x1, y1 := uint32(Side), uint32(Side), uint32(Side), uint32(Side)
	for _, b := range boxes {
		x0, y0, x1, y1 = min(x0, uint32(b.low>>32)), min(y0, uint32(b.low)), min(x1, uint32(b.high>>32)), min(y1, uint32(b.high))
	}
	return Box{uint64(x0)<<32 | uint64(y0), uint64(x1)<<32 | uint64(y1)}
}

// Get returns the box in a slot.
func (t *Tree) Get(slot int32) Box { return t.levels[0][slot/fanout][slot%fanout] }

// Set changes the box in a slot. Searches see it after Refit.
func (t *Tree) Set(slot int32, b Box) {
	t.levels[0][slot/fanout][slot%fanout] = b
	t.queue = t.enqueue(t.queue, slot/fanout)
}

func (t *Tree) enqueue(queue []int32, group int32) []int32 {
	if t.stale[group] {
		return queue
	}
	t.stale[group] = true
	return append(queue, group)
}

// Refit brings the boxes above the changed slots up to date.
func (t *Tree) Refit() {
	for level, groups := range t.levels {
		for _, g := range t.queue {
			t.stale[g] = false
		}
		above := t.queue[:0]
		if level+1 < len(t.levels) {
			par.Brief(len(t.queue), 4096, func(lo, hi int) {
				for _, g := range t.queue[lo:hi] {
					t.levels[level+1][g/fanout][g%fanout] = Around(groups[g][:])
				}
			})
			for _, g := range t.queue {
				above = t.enqueue(above, g/fanout)
			}
		}
		t.queue = above
	}
}

// Search appends the ids whose boxes meet q, which must not be the whole grid.
func (t *Tree) Search(q Box, out []int32) []int32 { return t.SearchUpTo(q, out, math.MaxInt) }

// SearchUpTo is [Tree.Search], but may stop once out is longer than most.
func (t *Tree) SearchUpTo(q Box, out []int32, most int) []int32 {
	return t.search(node{int32(len(t.levels) - 1), 0}, q, out, most)
}

func (t *Tree) search(at node, q Box, out []int32, most int) []int32 {
	mask, first := meeting(&t.levels[at.level][at.group], q), at.group*fanout
	if at.level == 0 {
		for ; mask != 0; mask &= mask - 1 {
			out = append(out, t.ids[first+int32(bits.TrailingZeros(mask))])
		}
		return out
	}
	for ; mask != 0 && len(out) <= most; mask &= mask - 1 {
		out = t.search(node{at.level - 1, first + int32(bits.TrailingZeros(mask))}, q, out, most)
	}
	return out
}

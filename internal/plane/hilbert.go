package plane

import (
	"slices"

	"github.com/paulmach/orb"
)

// HilbertOrder returns the items in the order of their centres along a Hilbert curve.
func HilbertOrder(n int, box func(int32) orb.Bound) []int32 {
	items, centres := make([]int32, n), make([]orb.Point, n)
	inChunks(n, func(lo, hi int) {
		for i := int32(lo); i < int32(hi); i++ {
			items[i], centres[i] = i, box(i).Center()
		}
	})
	sortAlongCurve(items, centres)
	return items
}

func sortAlongCurve(items []int32, centres []orb.Point) {
	if len(items) <= bucket {
		return
	}
	all := centres[items[0]].Bound()
	for _, item := range items {
		all = union(all, centres[item].Bound())
	}
	side := max(all.Max[0]-all.Min[0], all.Max[1]-all.Min[1])
	if side == 0 {
		return
	}
	keys := make([]uint64, len(items))
	inChunks(len(items), func(lo, hi int) {
		for i, item := range items[lo:hi] {
			x, y := (centres[item][0]-all.Min[0])/side, (centres[item][1]-all.Min[1])/side
			keys[lo+i] = uint64(hilbert(uint32(x*0xffff), uint32(y*0xffff)))<<32 | uint64(item)
		}
	})
	sortByHighHalf(keys)
	// One stray coordinate can squeeze a whole city into a cell, so cells are sorted again.
	lo := 0
	for i, key := range keys {
		items[i] = int32(uint32(key))
		if i+1 == len(keys) || keys[i+1]>>32 != key>>32 {
			if i+1-lo < len(items) {
				sortAlongCurve(items[lo:i+1], centres)
			}
			lo = i + 1
		}
	}
}

// hilbert returns the distance along the curve of a cell in a grid 2¹⁶ wide.
func hilbert(x, y uint32) (distance uint32) {
	state := uint32(0)
	for shift := 12; shift >= 0; shift -= 4 {
		entry := uint32(hilbertTable[state<<8|x>>shift&15<<4|y>>shift&15])
		distance, state = distance<<8|entry&0xff, entry>>8&3
	}
	return distance
}

// hilbertTable takes the curve down four levels at once. It maps a state and 4
// bits each of x and y to the next state and 8 bits of distance. Bit 0 of the
// state says that the square is transposed, and bit 1 that it is turned round.
var hilbertTable = func() (table [1024]uint16) {
	for i := range table {
		state, distance := i>>8, 0
		for level := 3; level >= 0; level-- {
			right, up := i>>(4+level)&1^state>>1, i>>level&1^state>>1
			if state&1 == 1 {
				right, up = up, right
			}
			if distance = distance<<2 | (3*right ^ up); up == 0 {
				state ^= 1 | right<<1
			}
		}
		table[i] = uint16(state<<8 | distance)
	}
	return table
}()

// sortByHighHalf is a radix sort.
func sortByHighHalf(keys []uint64) {
	if len(keys) < 256 {
		slices.Sort(keys)
		return
	}
	from, to := keys, make([]uint64, len(keys))
	for shift := 32; shift < 64; shift += 8 {
		var next [256]int
		for _, key := range from {
			next[byte(key>>shift)]++
		}
		sum := 0
		for digit, count := range next {
			next[digit], sum = sum, sum+count
		}
		for _, key := range from {
			to[next[byte(key>>shift)]] = key
			next[byte(key>>shift)]++
		}
		from, to = to, from
	}
}

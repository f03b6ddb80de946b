package boxtree

import "math/bits"

// sortByCurve orders ids along a Hilbert curve through their boxes' centres.
func sortByCurve(ids []int32, box func(id int32) Box) {
	// A key has the curve above and the id below, so only keys need sorting.
	top := int32(0)
	for _, id := range ids {
		top = max(top, id)
	}
	idBits := bits.Len32(uint32(top))
	side := min(22, (64-idBits)/2)
	keys := make([]uint64, len(ids))
	for i, id := range ids {
		x, y := box(id).centre()
		keys[i] = hilbert(x>>(31-side), y>>(31-side), side)<<idBits | uint64(id)
	}
	for i, key := range radixSort(keys, idBits, idBits+2*side) {
		ids[i] = int32(key & (1<<idBits - 1))
	}
}

// hilbertStep maps a state and one bit each of x and y to two bits of the
// curve and the next state. A state says whether to swap and to mirror.
var hilbertStep = func() (table [16]uint8) {
	for i := range table {
		swap, mirror, x, y := i>>3, i>>2&1, i>>1&1, i&1
		if x, y = x^mirror, y^mirror; swap == 1 {
			x, y = y, x
		}
		if y == 0 {
			swap, mirror = swap^1, mirror^x
		}
		table[i] = uint8(swap<<3 | mirror<<2 | (3*x ^ y))
	}
	return table
}()

func hilbert(x, y uint32, side int) (key uint64) {
	var step uint8
	for b := side - 1; b >= 0; b-- {
		step = hilbertStep[step&12|uint8(x>>b&1<<1|y>>b&1)]
		key = key<<2 | uint64(step&3)
	}
	return key
}

// radixSort orders keys by their bits from low up to high.
func radixSort(keys []uint64, low, high int) []uint64 {
	const digit = 11
	spare := make([]uint64, len(keys))
	for shift := low; shift < high; shift += digit {
		var start [1<<digit + 1]int32
		for _, key := range keys {
			start[key>>shift&(1<<digit-1)+1]++
		}
		for i := range 1 << digit {
			start[i+1] += start[i]
		}
		for _, key := range keys {
			d := key >> shift & (1<<digit - 1)
			spare[start[d]] = key
			start[d]++
		}
		keys, spare = spare, keys
	}
	return keys
}

package mesh

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/unlap/unlap/internal/plane/boxtree"
)

// A budget counts work. Its unit takes some 80 ns on one core.
// Unlike time, it is the same on every machine.
type budget struct {
	work  atomic.Int64
	limit int64
}

const (
	// A search costs searchWork, and 1 for each foundPerWork segments that it finds.
	searchWork, foundPerWork = 8, 16
	// pairsPerWork is for segments that are compared, and jumpsPerWork for those that must keep their sides too.
	pairsPerWork, jumpsPerWork = 5, 2
	// recordsPerWork is for crossings that are looked up, and matchWork for one that has appeared or vanished.
	recordsPerWork, matchWork = 2, 3
)

// Allow lets so much more work be done. Without it there is no limit.
func (b *budget) Allow(work int64) { b.limit = b.Work() + work }

// Charge counts work. It may be called from any goroutine.
func (b *budget) Charge(work int) { b.work.Add(int64(work)) }

// Work returns what has been charged so far.
func (b *budget) Work() int64 { return b.work.Load() }

// Spare returns the work that is left, which may be negative.
func (b *budget) Spare() int64 { return b.limit - b.Work() }

// Affordable returns how many segments one of n boxes may meet, if looking at
// all the boxes that meet no more is to cost about so much work: each for itself,
// and 1 for every perWork segments. So the densest knots are the first to be left alone.
func (m *Mesh) Affordable(n int, work int64, each, perWork int, box func(i int) boxtree.Box) int {
	// So many samples find any knot that matters, and no more than one box in sparse is one.
	const samples, sparse = 256, 16
	if int64(n)*int64(each+len(m.points)/perWork) <= work {
		return math.MaxInt
	}
	stride := max(sparse, n/samples) | 1 // Odd, since points often come in pairs.
	var counts []int
	var near []int32
	for i := min(stride, n) / 2; i < n; i += stride {
		near = m.Search(box(i), near)
		counts = append(counts, len(near))
		m.Charge(searchWork + len(near)/foundPerWork)
	}
	slices.Sort(counts)
	for _, count := range counts {
		if work -= int64((each + count/perWork) * n / len(counts)); work < 0 {
			return count - 1
		}
	}
	return math.MaxInt
}

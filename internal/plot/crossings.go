package plot

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/quadtree"

	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
)

// A crossing is a point where the lanes of two features, or of one, cross.
type crossing struct {
	at    orb.Point
	pair  [2]int // ascending
	taken bool   // by a mark
}

func (c *crossing) Point() orb.Point { return c.at }

// moveMarksToCrossings gives each finding of a crossing one of the places where
// its features cross in After. A swap is found at one end of a shared stretch,
// but the lanes may change sides anywhere along it. Marks that lie nearest to a
// crossing choose first, and no two get the same.
func (f *figure) moveMarksToCrossings() {
	var order []int
	named := map[int]bool{}
	for i, finding := range f.Findings {
		if finding.Crossing {
			order = append(order, i)
			for _, feature := range finding.Features {
				named[feature] = true
			}
		}
	}
	trees := byPair(findCrossings(f.layers[1], named))
	distances := make([]float64, len(f.marks))
	for _, i := range order {
		_, distances[i] = nearestFree(trees, f.Findings[i].Features, f.marks[i].at[0])
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(distances[i], distances[j]) })
	for _, i := range order {
		if c, _ := nearestFree(trees, f.Findings[i].Features, f.marks[i].at[0]); c != nil {
			f.marks[i].at[1], c.taken = c.at, true
		} else {
			f.marks[i].undone = f.OffsetBy == "" // lanes from offsets are only a sketch
		}
	}
}

func byPair(crossings []crossing) map[[2]int]*quadtree.Quadtree {
	bounds, trees := map[[2]int]orb.Bound{}, map[[2]int]*quadtree.Quadtree{}
	for _, c := range crossings {
		bounds[c.pair] = cmp.Or(bounds[c.pair], c.at.Bound().Pad(1)).Extend(c.at)
	}
	for i, c := range crossings {
		if trees[c.pair] == nil {
			trees[c.pair] = quadtree.New(bounds[c.pair])
		}
		_ = trees[c.pair].Add(&crossings[i]) // it fails only outside the bound
	}
	return trees
}

// nearestFree returns the crossing among some features that is nearest to p and
// not taken, or nil.
func nearestFree(trees map[[2]int]*quadtree.Quadtree, features []int, p orb.Point) (nearest *crossing, distance float64) {
	const mostFeatures = 64 // a larger tangle has crossings enough among its first
	features, distance = features[:min(len(features), mostFeatures)], math.Inf(1)
	for i, a := range features {
		for _, b := range features[i:] {
			tree := trees[[2]int{min(a, b), max(a, b)}]
			if tree == nil || a == b && len(features) > 1 {
				continue
			}
			c, _ := tree.Matching(p, func(c orb.Pointer) bool { return !c.(*crossing).taken }).(*crossing)
			if c != nil && planar.Distance(p, c.at) < distance {
				nearest, distance = c, planar.Distance(p, c.at)
			}
		}
	}
	return nearest, distance
}

// A segment is the step of a line that ends at one of its vertices.
type segment struct {
	line    *orb.LineString
	end     int32
	feature int32
}

func (s segment) ends() (a, b orb.Point) { return (*s.line)[s.end-1], (*s.line)[s.end] }

func (s segment) isLast() bool { return int(s.end) == len(*s.line)-1 }

// findCrossings returns the crossings among the shapes of the named features.
func findCrossings(shapes []shape, named map[int]bool) []crossing {
	var segments []segment
	for _, s := range shapes {
		for i := 0; i < len(s.lines) && named[s.number]; i++ {
			for end := 1; end < len(s.lines[i]); end++ {
				segments = append(segments, segment{&s.lines[i], int32(end), int32(s.number)})
			}
		}
	}
	box := func(i int32) orb.Bound { return plane.Box(segments[i].ends()) }
	index := plane.NewIndex(len(segments), box)
	const chunk = 4096
	found := make([][]crossing, len(segments)/chunk+1)
	par.Brief(len(segments), chunk, func(lo, hi int) {
		for i := int32(lo); i < int32(hi); i++ {
			index.Search(box(i), func(j int32) bool {
				if s, t := segments[i], segments[j]; j > i {
					if at, ok := s.meet(t); ok {
						pair := [2]int{int(min(s.feature, t.feature)), int(max(s.feature, t.feature))}
						found[lo/chunk] = append(found[lo/chunk], crossing{at: at, pair: pair})
					}
				}
				return true
			})
		}
	})
	return slices.Concat(found...)
}

// meet returns where two segments cross, or end in a vertex through which both
// lines run on, as lone lines do that were left as they were.
func (s segment) meet(t segment) (orb.Point, bool) {
	a, b := s.ends()
	c, d := t.ends()
	if !plane.Cross(a, b, c, d) {
		return b, b == d && !s.isLast() && !t.isLast()
	}
	along := step(c, d)
	share := step(a, c).Cross(along) / step(a, b).Cross(along)
	if !(share > 0) { // rounding has made them parallel
		return a, true
	}
	return plane.Lerp(a, b, min(share, 1)), true
}

func step(from, to orb.Point) plane.Vec { return plane.Vec{X: to[0] - from[0], Y: to[1] - from[1]} }

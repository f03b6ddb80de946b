package generalize

import (
	"cmp"
	"math"
	"slices"

	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/paper"
)

// Lengths are in gaps.
const (
	// leastSpur is how far a dead end must stand out from the bundle that it leaves.
	leastSpur = 4
	// leastLink keeps two junctions from being nearer than their curves allow.
	leastLink = 1.5
	// squeeze is the share of their room that two junctions can do with.
	squeeze = 0.6
)

// prune drops short spurs and contracts the links that their junctions would fill,
// the shortest first.
func (g *graph) prune() {
	for g.pruneOnce() {
		g.chain()
	}
}

func (g *graph) pruneOnce() (pruned bool) {
	type short struct {
		*link
		share float64
	}
	var shorts []short
	for _, l := range g.links {
		pruned = g.dropStubs(dart{l, 0}) || pruned
		pruned = g.dropStubs(dart{l, 1}) || pruned
		if least := leastLength(l); l.length < least && g.mayGo(l) {
			shorts = append(shorts, short{l, l.length / least})
		}
	}
	slices.SortStableFunc(shorts, func(a, b short) int { return cmp.Compare(a.share, b.share) })
	for _, s := range shorts {
		if s.length < leastLength(s.link) && g.mayGo(s.link) {
			g.contract(s.link)
			pruned = true
		}
	}
	return pruned
}

// mayGo reports whether each lane of a link has another.
func (g *graph) mayGo(l *link) bool {
	for i, lane := range l.lanes {
		first, _ := slices.BinarySearch(l.lanes, lane)
		if g.linksOf[lane] <= i-first+1 {
			return false
		}
	}
	return true
}

// beside returns half the width of the widest other link at a dart's node.
func (d dart) beside() (half float64) {
	for _, e := range d.from().darts {
		if e != d {
			half = max(half, e.half()*math.Abs(d.heading(e.half()+1).Cross(e.heading(e.half()+1))))
		}
	}
	return half
}

func leastLength(l *link) float64 {
	a, b := dart{l, 0}, dart{l, 1}
	if len(a.from().darts) == 1 {
		a, b = b, a
	}
	switch {
	case l.ends[0] == l.ends[1]:
		return 2 * (l.half() + leastLink)
	case len(b.from().darts) > 1:
		return max(leastLink, squeeze*junctionRoom(l))
	case len(a.from().darts) > 2:
		return a.beside() + leastSpur + l.half()
	}
	// Lanes that end within a bundle's half width of each other may as well end together.
	return leastLink + a.from().darts[0].half()/2 + a.from().darts[len(a.from().darts)-1].half()/2
}

// junctionRoom returns the length of a link that the junctions at its ends take up.
func junctionRoom(l *link) float64 { return dart{l, 0}.setback() + dart{l, 1}.setback() + 1 }

// setback returns how far along a dart its lanes are clear of the other bundles
// at its node, and have room to turn.
func (d dart) setback() (most float64) {
	const sharpest = math.Pi / 4 // Zipping and spreading open sharper forks.
	for _, e := range d.from().darts {
		if e == d {
			continue
		}
		reach := d.half() + e.half() + 1
		angle := max(sharpest, math.Abs(paper.Turn(d.heading(reach), e.heading(reach))))
		sin, cos := math.Sincos(angle)
		// Lanes that turn into the other bundle need a curve as well.
		if shared(d.link, e.link) > 0 {
			most = max(most, (min(d.half(), e.half())+2)/math.Tan(max(angle, math.Pi/2)/2))
		}
		if angle < math.Pi/2 {
			most = max(most, (e.half()+1+d.half()*cos)/sin)
		} else {
			most = max(most, (min(e.half(), d.half()+1)+1)*sin, (e.half()+1+d.half()*cos)*sin)
		}
	}
	return most
}

// contract makes one node of a link's ends, nearer to the one that carries more.
func (g *graph) contract(l *link) {
	g.replace(dart{l, 0})
	a, b := l.ends[0], l.ends[1]
	weight := func(n *node) (sum float64) {
		for _, d := range n.darts {
			sum += float64(len(d.lanes) * len(d.lanes))
		}
		return sum
	}
	to := plane.Mix(a.at, b.at, weight(b)/max(weight(a)+weight(b), 1))
	g.unite(a, b)
	g.move(a, to)
}

// dropStubs takes a route off a dart if it only strays a little way along it from its own course.
func (g *graph) dropStubs(d dart) (dropped bool) {
	if !g.routes || d.length >= d.beside()+leastSpur+d.half() {
		return false
	}
	kept := slices.DeleteFunc(slices.Clone(d.lanes), func(lane int32) bool { return d.to().degree(lane) == 1 && d.from().degree(lane) > 2 })
	if len(kept) == len(d.lanes) || len(kept) == 0 {
		return false
	}
	g.setLanes(d.link, kept)
	return true
}

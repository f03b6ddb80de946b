package snap

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/progress"
)

const none = cpipe.None

// MostMove is how far a point may move, in tolerances. It is short of the 2 that
// is promised, since the scale of degrees changes on the way.
const MostMove = 1.99

// grainShare is the grain as a share of the largest coordinate: 32 to 64 last
// bits, which covers the rounding of a crossing's point.
const grainShare = 0x1p-47

// leastGrains is the tolerance, in grains, below which snapping is exact.
const leastGrains = 8

// A network is the input with equal points and equal segments made one.
type network struct {
	Options
	// grain is the distance below which rounding decides.
	grain float64
	// limit is how far a point may move.
	limit float64
	// exact says that the tolerance is no more than rounding.
	exact bool

	lines  flat.Lists // the vertex at each position
	pinned []int32    // positions
	moved  []Move
	points []orb.Point
	// segments join two vertices, the lower first. A dot that no line passes
	// through has a segment from its vertex to itself.
	segments [][2]int32
	step     []int32 // the segment from each position to the next, or none
}

func newNetwork(lines Lines, opts Options) *network {
	n := &network{Options: opts, lines: flat.Lists{Start: lines.Start}, pinned: lines.Pinned, moved: lines.Moved}
	n.limit = MostMove * n.Tolerance
	n.points, n.lines.Items = plane.Distinct(lines.Points)
	n.points = slices.Clone(n.points) // This frees the room of the repeats.
	n.segments, n.step = distinctSteps(len(n.points), &n.lines)
	if n.Dots {
		n.addDots()
	}
	size := 0.0
	for _, p := range n.points {
		size = max(size, math.Abs(p[0]), math.Abs(p[1]))
	}
	n.grain = size * grainShare
	if unit := n.Scale(orb.Point{}).Y; n.Tolerance > leastGrains*n.grain*unit {
		n.grain *= unit
	} else {
		n.exact, n.LonLat, n.Tolerance = true, false, 0
	}
	return n
}

// distinctSteps returns the distinct pairs of unequal neighbours in the walks,
// the lower first, and the pair that starts at each item, or none.
func distinctSteps(vertices int, walks *flat.Lists) (pairs [][2]int32, step []int32) {
	items := walks.Items
	step = flat.Filled[int32](len(items), none)
	for w := range walks.Len() {
		for i := walks.Start[w]; i+1 < walks.Start[w+1]; i++ {
			if items[i] != items[i+1] {
				step[i] = min(items[i], items[i+1])
			}
		}
	}
	return distinctPairs(vertices, step, func(i int32) int32 { return max(items[i], items[i+1]) }), step
}

// distinctPairs returns the distinct pairs (lower[i], upper(i)), and replaces
// each lower[i] other than none with the number of its pair.
func distinctPairs(vertices int, lower []int32, upper func(i int32) int32) [][2]int32 {
	byLower, latest := flat.Invert(vertices, lower), flat.Filled[int32](vertices, none)
	pairs := make([][2]int32, 0, min(len(byLower.Items), vertices+vertices/4))
	for v := range int32(vertices) {
		first := int32(len(pairs))
		for _, i := range byLower.At(v) {
			w := upper(i)
			if latest[w] < first {
				latest[w] = int32(len(pairs))
				pairs = append(pairs, [2]int32{v, w})
			}
			lower[i] = latest[w]
		}
	}
	return pairs
}

func (n *network) addDots() {
	covered := make([]bool, len(n.points))
	for _, s := range n.segments {
		covered[s[0]], covered[s[1]] = true, true
	}
	for v := range int32(len(covered)) {
		if !covered[v] {
			n.segments = append(n.segments, [2]int32{v, v})
		}
	}
}

func (n *network) ends(s int32) (a, b orb.Point) {
	return n.points[n.segments[s][0]], n.points[n.segments[s][1]]
}

// trouble marks the segments that snapping could bring into contact, which are
// those within twice the limit of another, away from a vertex that they share.
// Each search ends at its first find, so a heap of overlaps costs little here.
func (n *network) trouble(ctx context.Context) ([]bool, error) {
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	reach := 4*n.Tolerance + n.grain
	index := plane.NewIndex(len(n.segments), func(s int32) orb.Bound { return plane.Box(n.ends(s)) })
	progress.Report(ctx, "snapping", 0.2)
	marked := make([]bool, len(n.segments))
	err := index.Join(ctx, index, n.Margin(reach), func(s int32, near *plane.Near) {
		a, b := n.ends(s)
		f := crs.Frame{At: a, Scale: n.LeastScale(plane.Box(a, b), reach)}
		if f.Distance(b) <= n.Tolerance {
			marked[s] = true
			return
		}
		// Most neighbours lie wholly on one side of s, which takes no roots to see.
		dx, dy := b[0]-a[0], b[1]-a[1]
		band := reach * f.Distance(b) / (f.X * f.Y)
		side := func(v int32) float64 { return dx*(n.points[v][1]-a[1]) - dy*(n.points[v][0]-a[0]) }
		for t := range near.All {
			p, q := side(n.segments[t][0]), side(n.segments[t][1])
			if t == s || p > band && q > band || p < -band && q < -band {
				continue
			}
			if marked[s] = n.close(f, s, t, reach); marked[s] {
				return
			}
		}
	})
	return marked, err
}

// close reports whether two segments come within reach, other than at a shared vertex.
func (n *network) close(f crs.Frame, s, t int32, reach float64) bool {
	u, w := n.segments[s], n.segments[t]
	if u[1] == w[0] || u[1] == w[1] {
		u[0], u[1] = u[1], u[0]
	}
	if u[0] == w[1] {
		w[0], w[1] = w[1], w[0]
	}
	a, b, c, d := n.points[u[0]], n.points[u[1]], n.points[w[0]], n.points[w[1]]
	if f.Within(b, c, d, reach) || f.Within(d, a, b, reach) {
		return true
	}
	return u[0] != w[0] && (f.Within(a, c, d, reach) || f.Within(c, a, b, reach) || plane.Cross(a, b, c, d))
}

// newNoder copies the segments in trouble into a noder, with their
// neighbours, whose far ends are its fixed rim.
func (n *network) newNoder(ctx context.Context) (*noder, error) {
	marked, err := n.trouble(ctx)
	if err != nil {
		return nil, err
	}
	progress.Report(ctx, "snapping", 0.5)
	inside := make([]bool, len(n.points))
	for s, ends := range n.segments {
		if marked[s] {
			inside[ends[0]], inside[ends[1]] = true, true
		}
	}
	m := &noder{network: n, ctx: ctx, routes: flat.NewLists(0, 0)}
	m.sourceOf, m.nodeOf = flat.Filled[int32](len(n.segments), none), flat.Filled[int32](len(n.points), none)
	for s, ends := range n.segments {
		if !inside[ends[0]] && !inside[ends[1]] {
			continue
		}
		m.sourceOf[s] = int32(len(m.sources))
		m.sources = append(m.sources, source{ends: ends})
		for _, v := range ends {
			if m.nodeOf[v] == none {
				m.nodeOf[v] = int32(len(m.nodes))
				m.nodes = append(m.nodes, node{Frame: n.Frame(n.points[v]), fixed: !inside[v], input: true})
			}
			m.routes.Items = append(m.routes.Items, m.nodeOf[v])
		}
		m.routes.Close()
	}
	m.describe()
	return m, nil
}

package collapse

import (
	"cmp"
	"math"
	"slices"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// A crossing is two vertices at which lines cross and do not meet.
type crossing struct {
	vertices [2]int32
	sine     float64
	// shallow says that the lines run side by side, and weaves that their two streets cross again close by.
	shallow, weaves bool
}

// findComponents lists the bridges, and numbers the components. Two that weave
// in and out of each other, as GPS tracks on one road do, count as one.
func (n *network) findComponents(darts *flat.Lists) {
	crossings := n.findCrossings(darts)
	if !n.Eager {
		components, streets := flat.NewSets[int32](len(n.vertices)), flat.NewSets[int32](len(n.vertices))
		for _, e := range n.edges {
			if components.Unite(e.ends[0], e.ends[1]); darts.Size(e.ends[0]) == 2 && darts.Size(e.ends[1]) == 2 {
				streets.Unite(e.ends[0], e.ends[1])
			}
		}
		for _, pair := range n.weaving(crossings, components, streets) {
			components.Unite(pair[0], pair[1])
		}
		n.uniteBundles(crossings, components)
		for v, name := range components.Names() {
			n.vertices[v].component = name
		}
		n.markTracks(crossings)
	}
	n.bridges = slices.DeleteFunc(crossings, func(c crossing) bool { return c.weaves || c.shallow && (n.Eager || !n.isSkew(c, darts)) })
}

// longestSkew is how far, in widths, a skew bridge may run beside the road below it, to either side.
const longestSkew = 8.0

// isSkew reports whether lines that cross at a shallow angle run on to part, both ways.
func (n *network) isSkew(c crossing, darts *flat.Lists) bool {
	u, v := darts.At(c.vertices[0]), darts.At(c.vertices[1])
	if len(u) != 2 || len(v) != 2 || c.sine*longestSkew < 1 {
		return false
	}
	width := n.vertices[c.vertices[0]].width
	for _, first := range u {
		second := v[0]
		if n.heading(first).Dot(n.heading(second)) < 0 {
			second = v[1]
		}
		if length := 1.5 * width / c.sine; plane.Distance(n.ahead(first, length, darts), n.ahead(second, length, darts)) < width {
			return false
		}
	}
	return true
}

// ahead returns the point that is a length straight on from the start of a dart, or where its road ends.
func (n *network) ahead(dart int32, length float64, darts *flat.Lists) vec {
	for range mostAhead {
		from, to := n.vertices[n.from(dart)].at, n.vertices[n.from(dart^1)].at
		way, step := to.Sub(from).Unit()
		if length -= step; length <= 0 {
			return to.Add(way.Times(length))
		}
		next := slices.MaxFunc(darts.At(n.from(dart^1)), func(a, b int32) int { return cmp.Compare(n.heading(a).Dot(way), n.heading(b).Dot(way)) })
		if n.heading(next).Dot(way) < sharp {
			break
		}
		dart = next
	}
	return n.vertices[n.from(dart^1)].at
}

// mostAhead is more edges than a road has beside a bridge.
const mostAhead = 64

// mostAtSite is how many others each vertex of a site is compared with.
const mostAtSite = 8

func (n *network) findCrossings(darts *flat.Lists) (crossings []crossing) {
	for site := range int32(n.sites.Len()) {
		here := n.sites.At(site)
		for i, u := range here {
			for _, v := range here[i+1 : min(len(here), i+1+mostAtSite)] {
				if darts.Size(u) == 0 || darts.Size(v) == 0 || n.layer(darts.At(u)[0]) != n.layer(darts.At(v)[0]) {
					continue
				}
				a, b := n.heading(darts.At(u)[0]), n.heading(darts.At(v)[0])
				crossings = append(crossings, crossing{vertices: [2]int32{u, v}, sine: math.Abs(a.Cross(b)), shallow: math.Abs(a.Dot(b)) >= parallel})
			}
		}
	}
	return crossings
}

// names returns those of the sets of its two vertices, the lesser first.
func (c *crossing) names(sets flat.Sets) [2]int32 {
	a, b := sets.Find(c.vertices[0]), sets.Find(c.vertices[1])
	return [2]int32{min(a, b), max(a, b)}
}

// manyReturns is more than a tunnel makes with the street above it.
const manyReturns = 8

// weaving marks the crossings that weave, and returns the pairs of components
// that do. A street that crosses another once may be a skew bridge, so only its
// returns across that one count. One is enough for a track, which has no junction.
func (n *network) weaving(crossings []crossing, components, streets flat.Sets) (pairs [][2]int32) {
	hasJunction := make([]bool, len(n.vertices))
	for v := range int32(len(n.vertices)) {
		if n.vertices[v].degree > 2 {
			hasJunction[components.Find(v)] = true
		}
	}
	numbers, keys := map[[2]int32]int32{}, make([]int32, len(crossings))
	for i := range crossings {
		two := crossings[i].names(streets)
		if _, ok := numbers[two]; !ok {
			numbers[two] = int32(len(numbers))
		}
		keys[i] = numbers[two]
	}
	byStreets, returns := flat.Invert(len(numbers), keys), map[[2]int32]int{}
	for i := range int32(byStreets.Len()) {
		list, count := byStreets.At(i), -1
		n.markWeaves(crossings, list)
		for _, c := range list {
			if crossings[c].shallow || crossings[c].weaves {
				count++
			}
		}
		if pair := crossings[list[0]].names(components); count > 0 && pair[0] != pair[1] {
			if returns[pair] += count; returns[pair] >= manyReturns || !hasJunction[pair[0]] || !hasJunction[pair[1]] {
				pairs = append(pairs, pair)
			}
		}
	}
	return pairs
}

// uniteBundles unites those that cross at a slant, if only once. A bundle of
// tracks has more shallow crossings than junctions, and streets have far fewer.
func (n *network) uniteBundles(crossings []crossing, components flat.Sets) {
	excess := make([]int32, len(n.vertices))
	for v := range int32(len(n.vertices)) {
		if n.vertices[v].degree > 2 {
			excess[components.Find(v)]--
		}
	}
	for _, c := range crossings {
		if pair := c.names(components); pair[0] == pair[1] && (c.shallow || c.weaves) {
			excess[pair[0]]++
		}
	}
	// A set keeps the name of one of its parts, so bundles stay bundles.
	for _, c := range crossings {
		if pair := c.names(components); c.sine < steep && excess[pair[0]] > 1 && excess[pair[1]] > 1 {
			components.Unite(pair[0], pair[1])
		}
	}
}

const (
	// weaveLength is the distance, in widths, within which tracks cross again.
	weaveLength = 4
	// mostCompared is how many crossings each is compared with, to either side in a list. Those close in number are close on the map.
	mostCompared = 8
	// steep is the sine of an angle at which tracks seldom cross, and a bridge over hairpin bends does again and again.
	steep = 0.85
)

// markWeaves looks at the crossings of two streets.
func (n *network) markWeaves(crossings []crossing, list []int32) {
	for i, k := range list {
		c, others, slanted := &crossings[k], 0, 0
		here := &n.vertices[c.vertices[0]]
		for _, other := range list[max(i-mostCompared, 0):min(i+mostCompared+1, len(list))] {
			if o := &crossings[other]; other != k && plane.Distance(here.at, n.vertices[o.vertices[0]].at) < weaveLength*here.width {
				if others++; o.sine < steep {
					slanted++
				}
				c.weaves = c.weaves || o.shallow
			}
		}
		c.weaves = c.weaves || others >= 2 && slanted > 0
	}
}

// markTracks marks the vertices of the components that are bundles of tracks.
// These weave more often than they end, which a network of streets never does.
func (n *network) markTracks(crossings []crossing) {
	excess := make([]int32, len(n.vertices))
	for _, c := range crossings {
		if c.weaves {
			excess[n.vertices[c.vertices[0]].component]++
		}
	}
	for _, v := range n.vertices {
		if v.degree == 1 {
			excess[v.component]--
		}
	}
	for i := range n.vertices {
		v := &n.vertices[i]
		v.onTrack = excess[v.component] > 0
	}
}

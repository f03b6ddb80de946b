package collapse

import (
	"math"

	"github.com/unlap/unlap/internal/flat"
)

// A bridge is two vertices at which lines cross and do not meet.
type bridge struct {
	vertices [2]int32
	sine     float64
}

// mostAtSite is how many others each vertex of a site is compared with.
const mostAtSite = 8

// findComponents lists the bridges, and numbers the components. Two that weave
// in and out of each other, as GPS tracks on one road do, count as one.
func (n *network) findComponents(darts *flat.Lists) {
	shallow := n.findBridges(darts)
	if n.Eager {
		return
	}
	components, streets := flat.NewSets[int32](len(n.vertices)), flat.NewSets[int32](len(n.vertices))
	for _, e := range n.edges {
		if components.Unite(e.ends[0], e.ends[1]); darts.Size(e.ends[0]) == 2 && darts.Size(e.ends[1]) == 2 {
			streets.Unite(e.ends[0], e.ends[1])
		}
	}
	for _, pair := range n.weaving(shallow, components, streets) {
		components.Unite(pair[0], pair[1])
	}
	for v, name := range components.Names() {
		n.vertices[v].component = name
	}
}

// findBridges lists them, and returns the pairs of vertices at which lines cross at too shallow an angle for one.
func (n *network) findBridges(darts *flat.Lists) (shallow [][2]int32) {
	for site := range int32(n.sites.Len()) {
		here := n.sites.At(site)
		for i, u := range here {
			for _, v := range here[i+1 : min(len(here), i+1+mostAtSite)] {
				if darts.Size(u) == 0 || darts.Size(v) == 0 || n.layer(darts.At(u)[0]) != n.layer(darts.At(v)[0]) {
					continue
				}
				if a, b := n.heading(darts.At(u)[0]), n.heading(darts.At(v)[0]); math.Abs(a.Dot(b)) < parallel {
					n.bridges = append(n.bridges, bridge{[2]int32{u, v}, math.Abs(a.Cross(b))})
				} else {
					shallow = append(shallow, [2]int32{u, v})
				}
			}
		}
	}
	return shallow
}

// manyReturns is more than a tunnel makes with the street above it.
const manyReturns = 8

// weaving returns the pairs of components that weave. A street that crosses
// another once may be a skew bridge, so only its returns across that one count.
// One is enough for a track, which has no junction.
func (n *network) weaving(shallow [][2]int32, components, streets flat.Sets) (pairs [][2]int32) {
	hasJunction := make([]bool, len(n.vertices))
	for v := range int32(len(n.vertices)) {
		if n.vertices[v].degree > 2 {
			hasJunction[components.Find(v)] = true
		}
	}
	names := func(sets flat.Sets, two [2]int32) [2]int32 {
		a, b := sets.Find(two[0]), sets.Find(two[1])
		return [2]int32{min(a, b), max(a, b)}
	}
	crossed, returns := map[[2]int32]bool{}, map[[2]int32]int{}
	for _, crossing := range shallow {
		pair := names(components, crossing)
		if pair[0] == pair[1] {
			continue
		}
		if two := names(streets, crossing); !crossed[two] {
			crossed[two] = true
		} else if returns[pair]++; returns[pair] == manyReturns || returns[pair] == 1 && !(hasJunction[pair[0]] && hasJunction[pair[1]]) {
			pairs = append(pairs, pair)
		}
	}
	return pairs
}

package collapse

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// All lengths here are in widths.
const (
	// shortLink is the distance below which two junctions of a skeleton are one.
	shortLink = 0.75
	// shortStreet is the same where they are linked by a street that has not moved.
	shortStreet = 0.55
	// frayedEnd is the length below which the end of a track does not stand out from its bundle.
	frayedEnd = 1.0
	// widestJunction bounds the diagonal of what becomes one junction.
	widestJunction = 1.6
)

// A cluster is nodes that become one.
type cluster struct {
	// centre is the mean of its junctions, which have the given weight in all.
	centre         vec
	weight, radius float64
	box            orb.Bound
}

type contraction struct {
	*plan
	*graph
	sets     flat.Sets
	clusters map[int32]cluster
}

// contract makes one node of each group of junctions with short links. Doing so
// can make new stubs and short links, so it is done twice.
func (p *plan) contract() {
	for round := range 2 {
		c := &contraction{p, p.graph(), flat.NewSets[int32](len(p.nodes)), map[int32]cluster{}}
		c.contractLinks()
		if round == 0 {
			c.contractRungs()
		} else {
			c.absorbArms()
		}
		c.apply()
		p.tightenAll()
	}
}

func (c *contraction) cluster(v int32) cluster {
	if found, ok := c.clusters[c.sets.Find(v)]; ok {
		return found
	}
	n := &c.nodes[v]
	// The junctions of a skeleton lie in the middle of the road, and others at its edge.
	weight := 1e-6
	if c.isJunction(v) {
		if weight = 0.1; n.kind == axial {
			weight = 1
		}
	}
	return cluster{n.at, weight, n.radius, point(n.at).Bound()}
}

// merge makes one cluster of some nodes, unless its diagonal would be over a limit.
func (c *contraction) merge(nodes []int32, limit float64) {
	box := point(c.nodes[nodes[0]].at).Bound()
	for _, v := range nodes {
		box = box.Union(c.cluster(v).box)
	}
	if (vec{X: box.Max[0] - box.Min[0], Y: box.Max[1] - box.Min[1]}).Len() > limit {
		return
	}
	for _, v := range nodes[1:] {
		if a, b := c.cluster(nodes[0]), c.cluster(v); c.sets.Unite(nodes[0], v) {
			weight := a.weight + b.weight
			c.clusters[c.sets.Find(v)] = cluster{plane.Mix(a.centre, b.centre, b.weight/weight), weight, max(a.radius, b.radius), box}
		}
	}
}

func (c *contraction) contractLinks() {
	type candidate struct {
		nodes         []int32
		length, limit float64
	}
	var short, loops []candidate
	for i := range int32(c.links.Len()) {
		nodes := c.links.At(i)
		width := c.nodes[nodes[0]].width
		length, limit := c.length(nodes), c.limit(nodes)
		if limit > 0 && length < 2*widestJunction*width {
			loops = append(loops, candidate{nodes, length, limit})
			if plane.Distance(c.nodes[nodes[0]].at, c.nodes[nodes[len(nodes)-1]].at) < limit && length < 1.5*limit {
				short = append(short, candidate{nodes, length, limit})
			}
		}
	}
	slices.SortStableFunc(short, func(a, b candidate) int { return cmp.Compare(a.length, b.length) })
	for _, link := range short {
		u, v := link.nodes[0], link.nodes[len(link.nodes)-1]
		if plane.Distance(c.cluster(u).centre, c.cluster(v).centre) < link.limit {
			c.merge(link.nodes, widestJunction*c.nodes[u].width)
		}
	}
	// What leaves a new junction and comes straight back is part of it.
	for _, link := range loops {
		u, v := link.nodes[0], link.nodes[len(link.nodes)-1]
		centre, width := c.cluster(u).centre, c.nodes[u].width
		if c.sets.Find(u) == c.sets.Find(v) &&
			!slices.ContainsFunc(link.nodes, func(v int32) bool { return plane.Distance(centre, c.nodes[v].at) > width }) {
			c.merge(link.nodes, 2*widestJunction*width)
		}
	}
}

// limit returns the length below which a link is contracted, which is 0 for most.
func (c *contraction) limit(link []int32) float64 {
	u, v := link[0], link[len(link)-1]
	if c.nodes[u].kind < c.nodes[v].kind {
		u, v = v, u
	}
	a, b := &c.nodes[u], &c.nodes[v]
	switch {
	case a.kind == axial && int(v) < len(c.vertices) && c.vertices[v].onTrack && c.vertices[v].degree == 1:
		return frayedEnd * a.width
	case a.kind != axial, !c.isJunction(u) && !c.isJunction(v), b.kind != axial && !c.isJunction(v):
		return 0
	case slices.ContainsFunc(link, func(v int32) bool { return c.nodes[v].kind < attachment }):
		return shortStreet * a.width
	case b.kind == attachment:
		return shortLink * a.width
	}
	return max(shortLink*a.width, a.radius+b.radius)
}

// contractRungs shrinks the streets that cross a median, so that they add nothing to the line along it.
func (c *contraction) contractRungs() {
	var nodes []int32
	for _, w := range c.walks {
		nodes = nodes[:0]
		for _, s := range w.steps {
			nodes = append(nodes, s.node)
		}
		if len(nodes) == 1 || slices.ContainsFunc(nodes, func(v int32) bool { return c.nodes[v].kind != axial }) {
			continue
		}
		ends, width := c.streetEnds(w.street), c.nodes[nodes[0]].width
		across := plane.Heading(c.vertices[ends[0]].at, c.vertices[ends[1]].at)
		along := plane.Heading(c.nodes[nodes[0]].at, c.nodes[nodes[len(nodes)-1]].at)
		if c.length(nodes) < spacing*width && across.Dot(along) < 0.7 {
			c.merge(nodes, shortLink*width)
		}
	}
}

// absorbArms adds to each junction the start of its arms, where the skeleton is
// still inside the roundabout or the crossing. The streets that meet there then
// meet in the junction, and none runs out along an arm and back.
func (c *contraction) absorbArms() {
	var nodes []int32
	for arm := range int32(2 * c.links.Len()) {
		nodes = c.appendArm(nodes[:0], arm)
		junction, far := nodes[0], nodes[len(nodes)-1]
		if c.nodes[junction].kind != axial || !c.isJunction(junction) || c.sets.Find(junction) == c.sets.Find(far) {
			continue
		}
		k := c.cluster(junction)
		zone := min((&node{radius: k.radius, width: c.nodes[junction].width}).zone(), plane.Distance(k.centre, c.nodes[far].at)/2.5)
		for _, v := range nodes[1 : len(nodes)-1] {
			if c.nodes[v].kind != axial || c.sets.Find(v) != v || c.isRoot(v) || plane.Distance(k.centre, c.nodes[v].at) > zone {
				break
			}
			c.sets.Unite(junction, v)
			c.clusters[c.sets.Find(v)] = k
		}
	}
}

// apply gives each cluster a new node, and leads the walks through it.
func (c *contraction) apply() {
	merged := flat.Filled[int32](len(c.sets), none)
	for i := range c.walks {
		w := &c.walks[i]
		steps := w.steps
		w.steps = steps[:0]
		for _, s := range steps {
			if root := c.sets.Find(s.node); root != s.node || merged[root] != none || c.isRoot(root) {
				if merged[root] == none {
					merged[root] = c.addNode(c.merged(root))
				}
				s.node = merged[root]
			}
			w.visit(s.node, s.place)
		}
	}
}

func (c *contraction) isRoot(v int32) bool {
	_, ok := c.clusters[v]
	return ok
}

func (c *contraction) merged(root int32) node {
	k := c.clusters[root]
	spread := vec{X: k.box.Max[0] - k.box.Min[0], Y: k.box.Max[1] - k.box.Min[1]}.Len()
	return node{at: k.centre, radius: max(k.radius, spread/2), width: c.nodes[root].width, kind: axial}
}

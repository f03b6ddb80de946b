package collapse

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/plane/delaunay"
)

// A skeleton is the chordal axis of a region: the dual graph of a triangulation
// of its outline alone. Its nodes are numbered as the triangles are.
type skeleton struct {
	*mesh
	// inside marks the triangles of the region, and nodes has their nodes.
	inside []bool
	nodes  []node
	// parent is the node that each was pruned into, or itself if it stays.
	parent []int32
	// came and queue are scratch space for addWay.
	came, queue []int32
}

// newSkeleton returns that of a region, or nil if its outline cannot be
// triangulated. It sets home, for each side, to the node that its start belongs
// to. index is scratch space for each point.
func newSkeleton(ctx context.Context, m *mesh, region, index, home []int32) *skeleton {
	room := len(region) + 5 // for a region with no inner point, and the three far points
	outline, points := make([]int32, 0, room), make([]orb.Point, 0, room)
	k := &skeleton{mesh: &mesh{width: make([]float64, 0, room)}}
	for _, t := range region {
		for s := 3 * t; s < 3*t+3; s++ {
			if m.thin[m.Twin[s]/3] {
				continue
			}
			if v := m.From[s]; index[v] == none {
				index[v], points, k.width = int32(len(points)), append(points, m.Points[v]), append(k.width, m.width[v])
			}
			outline = append(outline, s)
		}
	}
	defer func() {
		for _, s := range outline {
			index[m.From[s]] = none
		}
	}()
	var err error
	if k.Mesh, err = delaunay.New(ctx, points); err != nil {
		return nil
	}
	for _, s := range outline {
		// The label is even on the inside.
		if !k.Constrain(index[m.From[s]], index[m.To(s)], 0) {
			return nil
		}
	}
	k.placeNodes(k.Side(index[m.From[outline[0]]], index[m.To(outline[0])]) / 3)
	// The region may touch itself at a point, which then has a home in each corner.
	for _, first := range outline {
		nearest := k.nearestInCorner(k.Side(index[m.From[first]], index[m.To(first)]))
		for s := first; m.thin[s/3]; s = m.Turn(s) {
			home[s] = nearest
		}
	}
	k.locateInner(m, region, home)
	return k
}

// placeNodes makes the nodes of the triangles inside the outline, of which first is one.
func (k *skeleton) placeNodes(first int32) {
	k.inside, k.nodes = make([]bool, k.Triangles()), make([]node, k.Triangles())
	k.inside[first] = true
	for stack := []int32{first}; len(stack) > 0; {
		t := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		k.nodes[t] = k.nodeOf(t)
		for u := range k.neighbours(t) {
			if !k.inside[u] {
				k.inside[u], stack = true, append(stack, u)
			}
		}
	}
}

func (k *skeleton) neighbours(t int32) func(yield func(int32) bool) {
	return func(yield func(int32) bool) {
		for s := 3 * t; s < 3*t+3; s++ {
			if !k.isEdge(s) && !yield(k.Twin[s]/3) {
				return
			}
		}
	}
}

// nodeOf returns the node of a triangle: halfway across from its side of the
// outline if it has just one, and otherwise in its middle.
func (k *skeleton) nodeOf(t int32) node {
	sides, base := 0, 3*t
	for s := 3 * t; s < 3*t+3; s++ {
		if k.isEdge(s) {
			sides, base = sides+1, s
		}
	}
	a, b, apex := k.corners(base)
	at, radius := enclose(a, b, apex)
	if sides > 0 {
		across, _ := toSegment(apex, a, b)
		at, radius = plane.Mix(plane.Mix(a, b, 0.5), apex, 0.5), across/2
	}
	if sides > 1 {
		at = plane.Mix(plane.Mix(a, b, 0.5), apex, 1.0/3)
		radius = b.Sub(a).Cross(apex.Sub(a)) / (plane.Distance(a, b) + plane.Distance(b, apex) + plane.Distance(apex, a))
	}
	return node{at: at, radius: radius, width: k.widthAt(t), kind: axial}
}

// nearestInCorner returns the nearest node round the start of a side of the outline.
func (k *skeleton) nearestInCorner(s int32) int32 {
	at, nearest := k.at(s), s/3
	for !k.isEdge(delaunay.Prev(s)) {
		if s = k.Turn(s); plane.Distance(at, k.nodes[s/3].at) < plane.Distance(at, k.nodes[nearest].at) {
			nearest = s / 3
		}
	}
	return nearest
}

// locateInner gives the points inside the region the triangles that hold them as homes.
func (k *skeleton) locateInner(m *mesh, region, home []int32) {
	for again := true; again; {
		again = false
		for _, t := range region {
			for first := 3 * t; first < 3*t+3; first++ {
				if home[first] != none {
					continue
				}
				near := max(home[delaunay.Next(first)], home[delaunay.Prev(first)])
				if near == none {
					again = true
					continue
				}
				found := k.Locate(m.Points[m.From[first]], near)
				for s := first; home[s] == none; s = m.Turn(s) {
					home[s] = found
				}
			}
		}
	}
}

// An innerEdge is an edge in a region or on its outline, with the homes of its ends.
type innerEdge struct {
	edge  int32
	homes [2]int32
}

func edgesOf(m *mesh, region, home []int32) []innerEdge {
	edges := make([]innerEdge, 0, len(region)+2)
	for _, t := range region {
		for s := 3 * t; s < 3*t+3; s++ {
			switch label := m.Label[s]; {
			case label == delaunay.None:
			case label%2 == 0:
				edges = append(edges, innerEdge{label / 2, [2]int32{home[s], home[delaunay.Next(s)]}})
			case !m.thin[m.Twin[s]/3]:
				edges = append(edges, innerEdge{label / 2, [2]int32{home[delaunay.Next(s)], home[s]}})
			}
		}
	}
	return edges
}

// route prunes the skeleton, and gives its region the nodes that stay and the ways of its edges.
func (k *skeleton) route(n *network, r *region, edges []innerEdge) {
	// A vertex attaches the region to the rest unless all its edges are in one corner of it.
	corners := make([]uint64, 0, 2*len(edges))
	for _, e := range edges {
		for i, v := range n.edges[e.edge].ends {
			corners = append(corners, uint64(v)<<32|uint64(e.homes[i]))
		}
	}
	slices.Sort(corners)
	attached := make([]bool, len(k.nodes))
	for i, end := 0, 0; i < len(corners); i = end {
		for end < len(corners) && corners[end] == corners[i] {
			end++
		}
		if v, home := int32(corners[i]>>32), uint32(corners[i]); end-i < int(n.vertices[v].degree) {
			attached[home], r.attachments = true, append(r.attachments, v)
		}
	}
	k.prune(attached)
	k.centreLoneNode()
	number := make([]int32, len(k.nodes))
	kept := k.nodes[:0]
	for t, inside := range k.inside {
		if inside && k.parent[t] == int32(t) {
			number[t], kept = int32(len(kept)), append(kept, k.nodes[t])
		}
	}
	r.edges, r.ways, k.came = make([]int32, len(edges)), flat.NewLists(len(edges), 3*len(edges)), flat.Filled[int32](len(k.nodes), none)
	for i, e := range edges {
		r.edges[i] = e.edge
		k.addWay(&r.ways, k.parent[e.homes[0]], k.parent[e.homes[1]])
	}
	// Regions outlive their skeletons, so they get copies with no room to spare.
	r.nodes, r.ways.Items = slices.Clone(kept), gather(number, r.ways.Items)
}

// prune sets the parents. A branch stays if it leads to an attachment, or is so
// long that it is a street of its own.
func (k *skeleton) prune(attached []bool) {
	k.parent = flat.Count(len(k.nodes))
	degree, height, longest := make([]int8, len(k.nodes)), make([]float64, len(k.nodes)), flat.Filled[int32](len(k.nodes), none)
	var leaves []int32
	for t := range k.Triangles() {
		if !k.inside[t] {
			continue
		}
		for range k.neighbours(t) {
			degree[t]++
		}
		if degree[t] == 1 && !attached[t] {
			a, b, c := k.corners(3 * t)
			at := k.nodes[t].at
			leaves, height[t] = append(leaves, t), math.Max(plane.Distance(at, a), math.Max(plane.Distance(at, b), plane.Distance(at, c)))
		}
	}
	for i := 0; i < len(leaves); i++ {
		t := leaves[i]
		for u := range k.neighbours(t) {
			if k.parent[u] != u {
				continue
			}
			k.parent[t] = u
			if h := height[t] + plane.Distance(k.nodes[t].at, k.nodes[u].at); h > height[u] {
				height[u], longest[u] = h, t
			}
			if degree[u]--; degree[u] == 1 && !attached[u] {
				leaves = append(leaves, u)
			}
		}
	}
	regrown := make([]bool, len(k.nodes))
	for _, t := range slices.Backward(leaves) {
		u := k.parent[t]
		fork := &k.nodes[u]
		switch {
		case k.parent[u] != u:
			k.parent[t] = k.parent[u]
		case height[t]+plane.Distance(k.nodes[t].at, fork.at) > min(max(fork.width, 1.5*fork.radius+0.4*fork.width), 1.6*fork.width),
			// A branch stops in the middle of its last circle, before it turns into a corner.
			regrown[u] && longest[u] == t && height[t] > 1.2*fork.radius:
			k.parent[t], regrown[t] = t, true
		}
	}
}

// centreLoneNode puts the node of a skeleton that has only one in the middle of its region.
func (k *skeleton) centreLoneNode() {
	var centre vec
	lone, area := int32(none), 0.0
	for t := range k.Triangles() {
		if !k.inside[t] {
			continue
		}
		if lone != none && k.parent[t] != lone {
			return
		}
		a, b, c := k.corners(3 * t)
		if lone, area = k.parent[t], area+k.area(t); area > 0 {
			centre = plane.Mix(centre, plane.Mix(plane.Mix(a, b, 0.5), c, 1.0/3), k.area(t)/area)
		}
	}
	if area > 0 {
		k.nodes[lone].at = centre
	}
}

// addWay adds a shortest way between two nodes that were not pruned.
func (k *skeleton) addWay(ways *flat.Lists, from, to int32) {
	k.queue, k.came[to] = append(k.queue[:0], to), to
	for i := 0; k.came[from] == none; i++ {
		for u := range k.neighbours(k.queue[i]) {
			if k.came[u] == none && k.parent[u] == u {
				k.came[u], k.queue = k.queue[i], append(k.queue, u)
			}
		}
	}
	for t := from; t != to; t = k.came[t] {
		ways.Items = append(ways.Items, t)
	}
	ways.Items = append(ways.Items, to)
	ways.Close()
	for _, t := range k.queue {
		k.came[t] = none
	}
}

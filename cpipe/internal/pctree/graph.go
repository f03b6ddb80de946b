package pctree

import "github.com/unlap/unlap/cpipe/internal/planar"

// Extract joins each pair of leaves into an edge, and moves the trees so joined
// out of f and into g, C-nodes as rigid vertices. The other leaves become legs.
// It rewrites the pairs as arms of g. It returns, in the memory of leaves, the
// leaf of each arm of g that is a leg, and None for the other arms.
func (f *Forest) Extract(pairs [][2]int32, g *planar.Graph, leaves []int32) []int32 {
	for _, pair := range pairs {
		for side, a := range pair {
			f.Arms[a].Port, f.Arms[a].Link = None, pair[1-side]
		}
	}
	g.Reset()
	arms := leaves[:0]
	// number returns the arm in g of a. The Next of a moved arm holds its complement.
	number := func(a int32) int32 {
		if f.Arms[a].Next >= 0 {
			for b := a; f.Arms[b].Next >= 0; {
				arms = append(arms, b)
				arm := &f.Arms[b]
				b, arm.Next = arm.Next, ^int32(len(arms)-1)
			}
			g.End, g.Rigid = append(g.End, int32(len(arms))), append(g.Rigid, f.Arms[a].Rigid)
		}
		return ^f.Arms[a].Next
	}
	for i, pair := range pairs {
		pairs[i] = [2]int32{number(pair[0]), number(pair[1])}
	}
	for i := 0; i < len(arms); i++ {
		twin := int32(None)
		if a := arms[i]; f.Arms[a].Port == None {
			twin = number(f.Arms[a].Link)
			f.Free(a)
			arms[i] = None
		}
		g.Twin = append(g.Twin, twin)
	}
	return arms
}

// A corner is a point on the path that a walk round a graph has yet to close.
type corner struct {
	point int32
	from  int32 // where the arms that hang from the point start in f.ring
}

// Build adds a tree for each component of g that has legs, which allows just
// the orders in which they can leave a disc. Next is any one embedding of g in
// the disc. Leaves has the leaf for each leg, and is overwritten.
//
// The outer face of a component is a cactus. Its cut vertices become P-nodes
// and its cycles C-nodes, since each bounds a biconnected part that can only be
// flipped. A rigid vertex counts as a small cycle with a point for each arm.
func (f *Forest) Build(g *planar.Graph, next, leaves []int32) {
	f.point, f.depth = planar.Zeroed(f.point, len(next)), planar.Zeroed(f.depth, len(next))
	for v, rigid := range g.Rigid {
		from, to := g.Arms(v)
		for a := from; a < to; a++ {
			if f.point[a] = from; rigid {
				f.point[a] = a
			}
		}
	}
	for root := range int32(len(next)) {
		if leaves[root] == None {
			continue
		}
		f.ring, f.corners = f.ring[:0], f.corners[:0]
		f.reach(root)
		for a := next[root]; a != root; a = next[a] {
			if f.reach(a); g.Twin[a] == None {
				f.ring, leaves[a] = append(f.ring, leaves[a]), None
			} else {
				a = g.Twin[a]
				f.reach(a)
			}
		}
		f.reach(root)
		f.plant(leaves[root])
	}
}

// reach moves the walk to the point of arm a. If it has been there before, the
// points since then close a cycle, which is left hanging from that point.
func (f *Forest) reach(a int32) {
	point := f.point[a]
	depth := int(f.depth[point])
	if depth == 0 {
		f.corners = append(f.corners, corner{point, int32(len(f.ring))})
		f.depth[point] = int32(len(f.corners))
		return
	}
	cycle := f.corners[depth:]
	if len(cycle) == 0 {
		return
	}
	members := f.group[:0]
	for i, c := range cycle {
		to := int32(len(f.ring))
		if i+1 < len(cycle) {
			to = cycle[i+1].from
		}
		if c.from < to {
			members = append(members, f.bundle(false, f.ring[c.from:to]))
		}
	}
	f.ring, f.corners, f.group = f.ring[:cycle[0].from], f.corners[:depth], members
	if len(members) > 0 {
		f.ring = append(f.ring, f.bundle(true, members))
	}
}

// plant finishes a tree from the leaf where the walk began and the arms in f.ring.
func (f *Forest) plant(root int32) {
	if len(f.ring) != 1 || f.Arms[f.ring[0]].Port != None {
		f.ring = append(f.ring, root)
		f.Node(false, f.ring...)
		return
	}
	down := f.ring[0]
	up := f.Arms[down].Link
	f.Arms[f.Prev(up)].Next = root
	f.Arms[root].Next, f.Arms[root].Rigid = f.Arms[up].Next, f.Arms[up].Rigid
	f.Free(down)
	f.Free(up)
}

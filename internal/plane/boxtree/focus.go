package boxtree

import "math/bits"

// A node is a group of boxes in a tree.
type node struct{ level, group int32 }

// A Focus searches one region of a tree. Searches that lie close together all
// take the same way down, which the focus takes once for them. It is good until
// the tree changes.
type Focus struct {
	tree *Tree
	// nodes hold all that meets the region, and boxes are theirs.
	nodes [fanout]node
	boxes [fanout]Box
}

// Focus returns one on a region.
func (t *Tree) Focus(region Box) Focus {
	f := Focus{tree: t}
	for i := range f.boxes {
		f.boxes[i] = Empty
	}
	f.nodes[0] = node{int32(len(t.levels) - 1), 0}
	f.boxes[0] = Around(t.levels[len(t.levels)-1][0][:])
	// Each node makes way for those of its children that meet the region, while there is room.
	for n, opened := 1, true; opened; {
		opened = false
		for i := n - 1; i >= 0; i-- {
			at := f.nodes[i]
			if at.level == 0 {
				continue
			}
			group := &t.levels[at.level][at.group]
			mask := meeting(group, region)
			if n-1+bits.OnesCount(mask) > fanout {
				continue
			}
			n, opened = n-1, true
			f.nodes[i], f.boxes[i] = f.nodes[n], f.boxes[n]
			for f.boxes[n] = Empty; mask != 0; mask, n = mask&(mask-1), n+1 {
				child := bits.TrailingZeros(mask)
				f.nodes[n], f.boxes[n] = node{at.level - 1, at.group*fanout + int32(child)}, group[child]
			}
		}
	}
	return f
}

// SearchUpTo is [Tree.SearchUpTo] for a box within the region.
func (f *Focus) SearchUpTo(q Box, out []int32, most int) []int32 {
	for mask := meeting(&f.boxes, q); mask != 0; mask &= mask - 1 {
		out = f.tree.search(f.nodes[bits.TrailingZeros(mask)%fanout], q, out, most)
	}
	return out
}

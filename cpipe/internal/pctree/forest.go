// Package pctree holds PC-trees: unrooted trees that stand for a set of cyclic
// orders of their leaves. The branches of a P-node go round it in any order,
// and those of a C-node in one order or its reverse.
//
// A node is only a ring of arms. An arm is a leaf, or one half of a tree edge.
// A node has three arms or more, unless it is the whole of its tree.
package pctree

import "github.com/unlap/unlap/cpipe/internal/planar"

// None stands for no index.
const None = planar.None

// An Arm is one branch of a node.
type Arm struct {
	// Next is the next arm of the same node.
	Next int32
	// Port is None on a tree edge. On a leaf it is the caller's label.
	Port int32
	// Link is the other half of a tree edge. On a leaf it is the caller's.
	Link int32
	// Rigid is set on the arms of a C-node.
	Rigid bool
	// Middle is set on the middle leaf of a ribbon (see Cut).
	Middle bool
}

// A Forest is a set of trees. The zero value is an empty one.
type Forest struct {
	Arms []Arm
	free []int32

	// Memory for one operation at a time.
	branches          []branch
	ring, full, group []int32
	corners           []corner
	point, depth      []int32
	spans             []span
}

// Leaf returns a new leaf that is not yet on a node.
func (f *Forest) Leaf(port, link int32) int32 {
	arm := Arm{Port: port, Link: link}
	if n := len(f.free); n > 0 {
		a := f.free[n-1]
		f.free, f.Arms[a] = f.free[:n-1], arm
		return a
	}
	f.Arms = append(f.Arms, arm)
	return int32(len(f.Arms) - 1)
}

// Free gives up an arm that is no longer on a node.
func (f *Forest) Free(a int32) { f.free = append(f.free, a) }

// Node makes a node of the arms, a C-node if rigid is set.
func (f *Forest) Node(rigid bool, arms ...int32) {
	next := arms[0]
	for i := len(arms) - 1; i >= 0; i-- {
		arm := &f.Arms[arms[i]]
		arm.Next, arm.Rigid = next, rigid
		next = arms[i]
	}
}

// NextLeaf returns the leaf after arm a on a tour round its tree.
func (f *Forest) NextLeaf(a int32) int32 { return f.LeafBelow(f.Arms[a].Next) }

// LeafBelow returns the first leaf that arm a leads to.
func (f *Forest) LeafBelow(a int32) int32 {
	for f.Arms[a].Port == None {
		a = f.Arms[f.Arms[a].Link].Next
	}
	return a
}

// Prev returns the arm before a on its node, in time that grows with the degree.
func (f *Forest) Prev(a int32) int32 {
	b := a
	for f.Arms[b].Next != a {
		b = f.Arms[b].Next
	}
	return b
}

// edge returns the halves of a new tree edge.
func (f *Forest) edge() (a, b int32) {
	a = f.Leaf(None, None)
	b = f.Leaf(None, a)
	f.Arms[a].Link = b
	return a, b
}

// bundle returns one arm that leads to all the given ones, through a new node
// if there are several.
func (f *Forest) bundle(rigid bool, arms []int32) int32 {
	if len(arms) == 1 {
		return arms[0]
	}
	down, up := f.edge()
	f.Node(rigid, arms...)
	f.Arms[arms[len(arms)-1]].Next = up
	f.Arms[up].Next, f.Arms[up].Rigid = arms[0], rigid
	return down
}

// A branch is a leaf or a node of a tree that hangs from one of its leaves.
type branch struct {
	down     int32 // the parent's arm that leads here
	up       int32 // a node's own arm towards the root; None for a leaf
	from, to int32 // a node's children, in the order of its arms
	marks    uint8
}

// hang lists the branches of a tree breadth first, from the node of leaf root.
func (f *Forest) hang(root int32) []branch {
	list := append(f.branches[:0], branch{down: None, up: root})
	for i := 0; i < len(list); i++ {
		up := list[i].up
		if up == None {
			continue
		}
		list[i].from = int32(len(list))
		for a := f.Arms[up].Next; a != up; a = f.Arms[a].Next {
			child := branch{down: a, up: None}
			if f.Arms[a].Port == None {
				child.up = f.Arms[a].Link
			}
			list = append(list, child)
		}
		list[i].to = int32(len(list))
	}
	f.branches = list
	return list
}

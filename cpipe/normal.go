package cpipe

import "github.com/unlap/unlap/internal/flat"

// A normalForm is an instance whose blocks are single vertices (section 4.1),
// with the rotations and regions of the wanted class. A pipe is thick if it has
// two strands or more. A thin one has nothing to decide, so it is cut: its darts
// are stubs, whose twin is never read.
type normalForm struct {
	next, twin []Dart
	left       []Region
	port       []Port // the ports of a cluster are consecutive, counterclockwise
	degree     []int32
	// order lists the darts at each port. Lifting sorts them counterclockwise.
	order flat.ListsOf[Dart]
}

// normalize contracts each block to a vertex, and leaves out the dots. Darts
// keep their numbers. It returns nil if a block has legs in two of its faces, so
// that a cycle in a disc would enclose another cluster (Lemma 4.1).
func normalize(ix *index, class *Embedding[Dart]) *normalForm {
	darts := len(ix.DartPort)
	n := &normalForm{
		next:   make([]Dart, darts),
		twin:   make([]Dart, darts),
		left:   class.Left,
		port:   nones[Port](darts),
		degree: make([]int32, len(ix.PortCluster)),
	}
	for i, p := range ix.portsAt.Items {
		n.degree[i] = ix.portsAt.Size(int32(ix.PortCluster[p]))
	}
	traced := make([]bool, len(ix.VertexCluster))
	for first := range Dart(darts) {
		if ix.DartPort[first] == None || n.port[first] != None {
			continue
		}
		if traced[ix.blockOf(first)] {
			return nil
		}
		traced[ix.blockOf(first)] = true
		for d := first; n.port[d] == None; d = n.next[d] {
			next := class.Next[d]
			for ix.DartPort[next] == None {
				next = class.Next[next^1]
			}
			n.next[d], n.twin[d] = next, d^1
			n.port[d] = Port(ix.portsAt.Start[ix.clusterOf(d)] + ix.place[ix.DartPort[d]])
		}
	}
	n.order = flat.Group[Dart](n.port, len(n.degree))
	return n
}

func (n *normalForm) darts(p Port) []Dart { return n.order.At(int32(p)) }
func (n *normalForm) width(p Port) int32  { return n.order.Size(int32(p)) }
func (n *normalForm) right(d Dart) Region { return n.left[n.twin[d]] }

// across returns the other end of a thick pipe.
func (n *normalForm) across(p Port) Port { return n.port[n.twin[n.darts(p)[0]]] }

// offset returns how many steps counterclockwise lead from port p to port q.
func (n *normalForm) offset(p, q Port) int32 {
	if q < p {
		return int32(q-p) + n.degree[p]
	}
	return int32(q - p)
}

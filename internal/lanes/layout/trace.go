package layout

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/reduce"
)

// A tracer strings the sites of a thickening into lines.
type tracer struct {
	*thickening
	out     mesh.Builder
	cluster []cpipe.Cluster
	// next is the number of the next point.
	next     int32
	standIns []StandIn
	// shared are the points at vertices that other lines may have too.
	shared []vertexPoint
}

type vertexPoint struct {
	vertex cpipe.Vertex
	point  int32
}

// trace makes the points of all lines, a batch of them on each core. The lines are
// taken along a Hilbert curve, so that neighbours on the map are neighbours in memory.
func trace(t *thickening) *tracer {
	const batch = 512
	order, centre := plane.HilbertOrder(len(t.Lines), t.startOf), make([]orb.Point, len(t.lineOf)+len(t.Lines))
	for v := range t.vertices {
		t.vertices[v].point = none
	}
	sizes := make([]int32, len(t.Lines))
	par.Brief(len(t.Lines), batch, func(lo, hi int) {
		for l := lo; l < hi; l++ {
			sizes[l] = t.prepare(t.Lines[l], centre)
		}
	})
	batches, n := make([]tracer, (len(order)+batch-1)/batch), int32(0)
	for i, l := range order {
		if i%batch == 0 {
			batches[i/batch].next = n
		}
		n += sizes[l]
	}
	all := &tracer{thickening: t, out: mesh.NewBuilder(t.Frame, centre, len(t.Lines), int(n)), cluster: make([]cpipe.Cluster, n)}
	par.Brief(len(order), batch, func(lo, hi int) {
		w := tracer{thickening: t, out: all.out, cluster: all.cluster, next: batches[lo/batch].next}
		for _, l := range order[lo:hi] {
			w.traceLine(t.Lines[l])
		}
		batches[lo/batch] = w
	})
	for _, w := range batches {
		all.standIns = append(all.standIns, w.standIns...)
		for _, at := range w.shared {
			all.attach(at)
		}
	}
	return all
}

// startOf returns where a line starts, or anywhere if it has no edge.
func (b *bundles) startOf(l int32) orb.Bound {
	if line := b.Lines[l]; line.First < line.End {
		return b.Points[b.VertexCluster[b.DartVertex[2*line.First]]].Bound()
	}
	return orb.Bound{}
}

// prepare fills in a line's part of [mesh.Mesh.Centre], and counts its points.
func (t *thickening) prepare(line reduce.Line, centre []orb.Point) (points int32) {
	for dart := 2 * cpipe.Dart(line.First); dart < 2*cpipe.Dart(line.End); dart++ {
		t.mouths[dart].point = none
		points += int32(flat.Bit(t.mouths[dart].used) + len(t.bends[dart]))
		if v := t.DartVertex[dart]; dart&1 == 1 || dart == 2*cpipe.Dart(line.First) {
			centre[t.placeOf(dart)] = t.Points[t.VertexCluster[v]]
			points += int32(flat.Bit(t.vertices[v].used))
		}
	}
	return points
}

func (w *tracer) traceLine(line reduce.Line) {
	for e := line.First; e < line.End; e++ {
		out, in := 2*cpipe.Dart(e), 2*cpipe.Dart(e)+1
		if e == line.First {
			w.addVertex(out)
		}
		for _, pos := range w.bends[out] {
			w.add(out, &site{pos: pos})
		}
		for _, leg := range [2]cpipe.Dart{out, in} {
			if w.mouths[leg].used {
				w.mouths[leg].point = w.add(leg, &w.mouths[leg])
			}
		}
		for _, pos := range slices.Backward(w.bends[in]) {
			w.add(in, &site{pos: pos})
		}
		w.addVertex(in)
	}
}

func (w *tracer) addVertex(dart cpipe.Dart) {
	vertex := w.DartVertex[dart]
	v := &w.vertices[vertex]
	if !v.used {
		return
	}
	i := w.add(dart, v)
	p := w.out.At(i)
	if w.keepsZM(dart) {
		p.Flags |= mesh.KeepsZM
	}
	if v.role == standIn {
		w.standIns[len(w.standIns)-1].Own = w.Own[dart] || !w.isPass(dart)
	}
	if at := (vertexPoint{vertex, i}); w.isPass(dart) {
		w.attach(at)
	} else {
		w.shared = append(w.shared, at)
	}
}

// attach makes a point the node of its vertex, or joins it to the one that is.
func (w *tracer) attach(at vertexPoint) {
	if v := &w.vertices[at.vertex]; v.point != none {
		w.out.Join(at.point, v.point)
	} else if v.point = at.point; w.pin[at.vertex] {
		p := w.out.At(at.point)
		p.Flags = p.Flags&^mesh.Movable | mesh.Pinned
	}
}

// add appends a point to the line of a dart, in the dart's cluster.
func (w *tracer) add(dart cpipe.Dart, at *site) int32 {
	line, vertex := w.lineOf[dart/2], w.DartVertex[dart]
	flags := [...]mesh.Flags{yielding: mesh.Lane | mesh.Movable, standIn: mesh.StandIn}[at.role]
	if w.overlaps[line] {
		flags |= mesh.Lane
	}
	i := w.next
	w.out.Add(i, line, at.pos, w.placeOf(dart), flags)
	if w.next, w.cluster[i] = i+1, w.VertexCluster[vertex]; at.role == standIn {
		w.standIns = append(w.standIns, StandIn{Point: i, Vertex: vertex})
	}
	return i
}

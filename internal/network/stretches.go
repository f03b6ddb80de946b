package network

import (
	"context"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/progress"
	"github.com/unlap/unlap/reduce"
)

// A Pass is part of a line: the edges from First up to End.
type Pass struct {
	Line       int32
	First, End cpipe.Edge
}

// Stretches are those of one drawing.
type Stretches struct {
	// All has the first pass along each stretch, in the order of edges.
	All []Pass

	d       *reduce.Drawing
	bundles bundles
	onward  []cpipe.Port
	// role says what becomes of the cluster at each port, for the bundle there.
	role []role
	// pinned has the clusters that other groups have too.
	pinned map[cpipe.Cluster]bool
	// moved has the new points of the touches, after clearBridges.
	touches []touch
	moved   map[cpipe.Cluster]orb.Point
}

type role uint8

const (
	stop   role = iota // the stretch ends
	bend               // it runs on through a vertex
	bridge             // it runs on with no vertex, since none of its lines had one
)

// FindStretches cuts a drawing into stretches. They end where a bundle changes, at
// joins and pins, and where lines share a vertex; with nodeCrossings, at bridges too.
func FindStretches(ctx context.Context, d *reduce.Drawing, nodeCrossings bool) (*Stretches, error) {
	n := &Stretches{d: d, bundles: newBundles(d), onward: onwardPorts(d), pinned: map[cpipe.Cluster]bool{}}
	for _, v := range d.Pins {
		n.pinned[d.VertexCluster[v]] = true
	}
	n.assignRoles(nodeCrossings)
	return n, n.settle(ctx)
}

// settle fills in the stretches, once the roles leave no false bridge.
func (n *Stretches) settle(ctx context.Context) error {
	for again := true; again && ctx.Err() == nil; again = n.nodeFalseBridges() {
		n.chain()
	}
	return ctx.Err()
}

// eachStretch visits the stretches of all groups in order.
func eachStretch(ctx context.Context, stage string, drawings []*reduce.Drawing, visit func(group int, n *Stretches, s Pass)) error {
	return progress.Each(ctx, stage, len(drawings), func(ctx context.Context, group int) error {
		n, err := FindStretches(ctx, drawings[group], false)
		for i := 0; err == nil && i < len(n.All); i++ {
			visit(group, n, n.All[i])
			err = ctx.Err()
		}
		return err
	})
}

// chain fills in the stretches from the roles. All passes along a stretch are
// ranges of edges, so the one that comes first in one pipe does so in all.
func (n *Stretches) chain() {
	stops := 0
	for _, role := range n.role {
		if role == stop {
			stops++
		}
	}
	n.All = slices.Grow(n.All[:0], stops/2)
	for i, line := range n.d.Lines {
		first := line.First
		for e := line.First; e < line.End; e++ {
			port := n.d.DartPort[2*e+1]
			if port != cpipe.None && n.role[port] != stop {
				continue
			}
			if port != cpipe.None && n.Bundle(e)[0] == e {
				n.All = append(n.All, Pass{int32(i), first, e + 1})
			}
			first = e + 1
		}
	}
}

// Bundle returns the strands in the pipe of a strand, ascending. The caller
// must not change them.
func (n *Stretches) Bundle(e cpipe.Edge) []cpipe.Edge { return n.bundles.of(Pipe(n.d, e)) }

// Continues reports whether all the strands beside e, and no others, run on
// beside the next edge of its line.
func (n *Stretches) Continues(e cpipe.Edge) bool { return n.onward[n.d.DartPort[2*e+1]] != cpipe.None }

// Along returns the pass along stretch s that has the strand e of its first
// bundle, and whether it runs against s.
func (n *Stretches) Along(s Pass, e cpipe.Edge) (pass Pass, against bool) {
	if e == s.First {
		return s, false
	}
	line, edges := int32(LineOf(n.d, e)), s.End-s.First
	if n.d.DartPort[2*e] == n.d.DartPort[2*s.First] {
		return Pass{line, e, e + edges}, false
	}
	return Pass{line, e + 1 - edges, e + 1}, true
}

// Directed returns the first pass along each stretch in each direction, in the
// order of edges.
func (n *Stretches) Directed() []Pass {
	passes := slices.Clone(n.All)
	for _, s := range n.All {
		for _, e := range n.Bundle(s.First) {
			if pass, against := n.Along(s, e); against {
				passes = append(passes, pass)
				break
			}
		}
	}
	slices.SortFunc(passes, func(a, b Pass) int { return int(a.First - b.First) })
	return passes
}

// A Tracer makes geometries of passes, and holds the scratch space for it. Each
// goroutine needs its own.
type Tracer struct {
	points []orb.Point
	places []float64
}

// Trace returns the snapped course of a pass, with the Z and M of its line.
func (t *Tracer) Trace(n *Stretches, pass Pass, reversed bool) geo.Geometry {
	d := n.d
	t.points, t.places = t.points[:0], t.places[:0]
	visit := func(dart cpipe.Edge) {
		t.points = append(t.points, n.traced(n.cluster(dart)))
		t.places = append(t.places, d.Place[dart])
	}
	visit(2 * pass.First)
	for e := pass.First; e < pass.End; e++ {
		if e == pass.End-1 || n.role[d.DartPort[2*e+1]] != bridge {
			visit(2*e + 1)
		}
	}
	course := d.Course(int(pass.Line), t.points, t.places)
	if reversed {
		course.Coords = slices.Concat(backwards(course)...)
	}
	return course
}

func backwards(line geo.Geometry) [][]float64 {
	positions := slices.Collect(slices.Chunk(line.Coords, line.Layout.Stride()))
	slices.Reverse(positions)
	return positions
}

package mesh

import (
	"context"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/flat"
)

// A Builder makes a mesh, one line after another. Points are numbered in the
// order in which they are added.
type Builder struct{ m *Mesh }

// NewBuilder starts a mesh of so many lines and about so many points. centre
// becomes [Mesh.Centre].
func NewBuilder(f *Frame, centre []orb.Point, lines, points int) Builder {
	points += points / 4 // Relaxing adds about this many.
	return Builder{&Mesh{
		Frame: *f, Centre: centre, Targets: make([]orb.Point, 0, points),
		points: make([]Point, 0, points), first: flat.Filled[int32](lines, None),
	}}
}

// Add appends a point to a line, for a vertex of the centre line, and returns it.
func (b Builder) Add(line int32, pos orb.Point, vertex int, flags Flags) int32 {
	m := b.m
	i := m.Len()
	p := Point{
		pos: pos, place: float64(vertex), scaleX: float32(m.ScaleAt(pos).X), Room: 1, Width: 1, Flags: flags,
		next: None, prev: None, node: i, joined: i, line: line,
	}
	if m.first[line] == None {
		m.first[line] = i
	} else {
		p.prev, m.points[i-1].next = i-1, i
	}
	m.points, m.Targets = append(m.points, p), append(m.Targets, pos)
	return i
}

// Join adds point i to the node of an earlier one at the same position.
func (b Builder) Join(i, node int32) {
	p, first := &b.m.points[i], &b.m.points[node]
	p.node, p.joined, first.joined = node, first.joined, i
}

// At returns point i.
func (b Builder) At(i int32) *Point { return b.m.At(i) }

// Put gives point i another position.
func (b Builder) Put(i int32, pos orb.Point) { b.m.points[i].pos, b.m.Targets[i] = pos, pos }

// Build returns the mesh, which is valid if no segments are at fault. It checks
// the segments that are suspect; the caller vouches that no two others meet.
func (b Builder) Build(ctx context.Context, suspect func(segment int32) bool) (m *Mesh, faults []Pair) {
	m = b.m
	var segments []int32
	for s := range m.Len() {
		if m.IsSegment(s) && suspect(s) {
			segments = append(segments, s)
		}
	}
	m.Reindex()
	faults = m.recheck(ctx, segments, nil)
	m.gate.crosses = make([]bool, len(m.first))
	for _, x := range m.crossings {
		m.gate.crosses[m.points[x.S].line], m.gate.crosses[m.points[x.T].line] = true, true
	}
	return m, faults
}

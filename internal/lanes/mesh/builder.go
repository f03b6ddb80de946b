package mesh

import (
	"context"
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/flat"
)

// A Builder makes a mesh. The points of a line have consecutive numbers.
type Builder struct{ m *Mesh }

// NewBuilder starts a mesh of so many lines and points. centre becomes [Mesh.Centre].
func NewBuilder(f *Frame, centre []orb.Point, lines, points int) Builder {
	room := points + points/8 // Relaxing mostly adds fewer.
	return Builder{&Mesh{
		Frame: *f, Centre: centre, Targets: make([]orb.Point, points, room),
		points: make([]Point, points, room), first: flat.Filled[int32](lines, None),
		crossings: crossings{records: make([]record, 1)}, budget: budget{limit: math.MaxInt64},
	}}
}

// Add makes point i the next of a line, for a vertex of the centre line. Different
// lines may be made at once.
func (b Builder) Add(i, line int32, pos orb.Point, vertex int, flags Flags) {
	m := b.m
	p := Point{
		pos: pos, place: float64(vertex), scaleX: float32(m.ScaleAt(pos).X), Room: 1, Width: 1, Flags: flags,
		next: None, prev: None, node: i, joined: i, line: line,
	}
	if m.first[line] == None {
		m.first[line] = i
	} else {
		p.prev, m.points[i-1].next = i-1, i
	}
	m.points[i], m.Targets[i] = p, pos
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
	segments := m.Where(ctx, func(s int32) bool { return m.IsSegment(s) && suspect(s) })
	m.Reindex()
	m.gate.crosses = make([]bool, len(m.first))
	for _, f := range m.recheck(ctx, segments, nil) {
		faults = append(faults, f.faults...)
		for _, x := range f.crossings {
			i := m.addCrossing(x)
			r := &m.crossings.records[i]
			r.was, m.gate.crosses[r.lines[0]], m.gate.crosses[r.lines[1]] = true, true, true
		}
	}
	return m, faults
}

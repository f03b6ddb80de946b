package lanes

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// A start is the first valid mesh, with what ties its points to H.
type start struct {
	*thickening
	m *mesh
	// cluster is each point's.
	cluster []cpipe.Cluster
	rests   rests
	// inset has the discs that keepInRange has moved.
	inset map[cpipe.Cluster]orb.Point
}

// newStart makes the mesh of a thickening and checks it, since the gate only
// keeps a mesh valid. Discs at fault are tried again, smaller.
func newStart(ctx context.Context, b *bundles) (*start, error) {
	t := &thickening{bundles: b}
	var err error
	if t.radius, t.halfWidth, err = b.clearance(ctx); err != nil {
		return nil, err
	}
	for ; ; t.seed++ {
		if err := t.thicken(ctx); err != nil {
			return nil, err
		}
		s := &start{thickening: t}
		s.weave(ctx)
		s.inset = s.keepInRange()
		faults := s.faults()
		if len(faults) == 0 || ctx.Err() != nil {
			s.m.tangled = make([]bool, len(b.Lines))
			for _, x := range s.m.crossings {
				s.m.tangled[s.m.points[x.s].line], s.m.tangled[s.m.points[x.t].line] = true, true
			}
			return s, ctx.Err()
		}
		if t.seed == 5 {
			at := b.Unwrap(b.Points[s.cluster[faults[0][0]]])
			return nil, fmt.Errorf("feature %d: the lines at %s are too close together for doubles to hold their lanes; use a larger --snap, --gap or --max-shift",
				b.Lines[s.m.points[faults[0][0]].line].Feature, plane.Text(at))
		}
		var discs []cpipe.Cluster
		for _, f := range faults {
			discs = append(discs, s.cluster[f[0]], s.cluster[f[0]+1], s.cluster[f[1]], s.cluster[f[1]+1])
		}
		slices.Sort(discs)
		for _, c := range slices.Compact(discs) {
			t.radius[c] *= 0.4
		}
	}
}

func (s *start) faults() []pair {
	m := s.m
	segments := make([]int32, 0, len(m.points))
	for i := range int32(len(m.points)) {
		if m.isSegment(i) && (!s.isRoomy(i) || !s.isRoomy(i+1)) {
			segments = append(segments, i)
		}
	}
	m.reindex()
	faults := m.recheck(segments, nil)
	for _, x := range m.crossings {
		if c := s.cluster[x.s]; s.order.Crossings == 0 || c != s.cluster[x.t] ||
			c != s.cluster[m.points[x.s].next] || c != s.cluster[m.points[x.t].next] {
			faults = append(faults, pair{x.s, x.t}) // Only chords of one disc may cross.
		}
	}
	return faults
}

// isRoomy reports whether a point's disc has no chords, and is so large against
// a rounding error that its thickening cannot fail.
func (s *start) isRoomy(i int32) bool {
	c, p := s.cluster[i], &s.m.points[i]
	ulp := 0x1p-52 * max(math.Abs(p.pos[0]), math.Abs(p.pos[1])) * s.m.scaleY
	_, moved := s.inset[c]
	return !moved && (s.kind[c] == hub || s.kind[c] == rib) && s.radius[c] > 0.99*startRadius && ulp < 1e-8
}

// weave strings the seats into lanes. The points of a line are consecutive.
func (s *start) weave(ctx context.Context) {
	n := len(s.Lines)
	for i := range s.mouths {
		s.mouths[i].point = none
		if s.mouths[i].used {
			n++
		}
		if i&1 == 1 && s.vertices[s.DartVertex[i]].used {
			n++
		}
	}
	for i := range s.vertices {
		s.vertices[i].point = none
	}
	s.m = &mesh{
		frame: *s.frame, ctx: ctx, d: s.Drawing, scaleY: s.scaleAt(s.origin).y,
		points: make([]point, 0, n+n/4), first: flat.Filled[int32](len(s.Lines), none),
		centre: make([]orb.Point, len(s.lineOf)+len(s.Lines)),
	}
	s.cluster = make([]cpipe.Cluster, 0, n)
	for l, line := range s.Lines {
		for e := line.First; e < line.End; e++ {
			out, in := 2*cpipe.Dart(e), 2*cpipe.Dart(e)+1
			if e == line.First {
				s.m.first[l] = int32(len(s.m.points))
				s.addVertex(out)
			}
			for _, pos := range s.bends[out] {
				s.add(out, &seat{pos: pos})
			}
			for _, leg := range [2]cpipe.Dart{out, in} {
				if s.mouths[leg].used {
					s.mouths[leg].point = s.add(leg, &s.mouths[leg])
				}
			}
			for _, pos := range slices.Backward(s.bends[in]) {
				s.add(in, &seat{pos: pos})
			}
			s.addVertex(in)
		}
	}
}

func (s *start) addVertex(dart cpipe.Dart) {
	vertex := s.DartVertex[dart]
	v := &s.vertices[vertex]
	s.m.centre[s.placeOf(dart)] = s.Points[s.VertexCluster[vertex]]
	if !v.used {
		return
	}
	i := s.add(dart, v)
	p := &s.m.points[i]
	if s.isPrecious(dart) {
		p.state |= precious
	}
	if v.role == resting && (s.Own[dart] || !s.isPass(dart)) {
		s.rests.keep(i)
	}
	if v.point == none {
		if v.point = i; s.pin[vertex] {
			p.state = p.state&^loose | pinned
		}
		return
	}
	node := &s.m.points[v.point]
	p.node, p.twin, node.twin = v.point, node.twin, i
}

// placeOf returns where a dart's vertex is in mesh.centre.
func (s *start) placeOf(dart cpipe.Dart) int { return int((dart+1)/2) + int(s.lineOf[dart/2]) }

// add appends a point to the line of a dart, in the dart's cluster.
func (s *start) add(dart cpipe.Dart, at *seat) int32 {
	m, line, vertex := s.m, s.lineOf[dart/2], s.DartVertex[dart]
	i, pos := int32(len(m.points)), at.pos
	p := point{
		pos: pos, home: pos, at: float64(s.placeOf(dart)), scaleX: float32(s.scaleAt(pos).x), room: 1, width: 1,
		next: none, prev: none, node: i, twin: i, line: line,
	}
	if i > m.first[line] {
		p.prev, m.points[i-1].next = i-1, i
	}
	switch at.role {
	case resting:
		p.state = provisional
		s.rests.add(i, vertex, s.Points[s.VertexCluster[vertex]])
	case yielding:
		p.state = lane | loose
	}
	if s.overlaps[line] {
		p.state |= lane
	}
	m.points, s.cluster = append(m.points, p), append(s.cluster, s.VertexCluster[vertex])
	return i
}

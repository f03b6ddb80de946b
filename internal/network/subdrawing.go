package network

import (
	"context"
	"math"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/reduce"
)

// A subdrawing is a drawing that is being made of some strands of another.
type subdrawing struct {
	reduce.Drawing
	old    *Stretches
	tracer Tracer
	// oldDart is the dart of the old drawing that each dart copies.
	oldDart []cpipe.Edge
	// vertices unites the old vertices that become one.
	vertices flat.SetsOf[cpipe.Vertex]
}

// coverRoutes returns the drawing in which each route covers its pipes just
// once, and gives the routes their parts. Lines of no route stay as they are.
func coverRoutes(ctx context.Context, d *reduce.Drawing, snap float64, routeOf []*route, nest bool) (*reduce.Drawing, error) {
	n, err := FindStretches(ctx, d, false)
	if err != nil {
		return nil, err
	}
	var sets [][]int32
	setOf := map[*route]int{}
	for i, line := range d.Lines {
		if r := routeOf[line.Feature]; r != nil {
			if _, seen := setOf[r]; !seen {
				setOf[r], sets = len(sets), append(sets, nil)
			}
			sets[setOf[r]] = append(sets[setOf[r]], int32(i))
		}
	}
	passes, err := n.cover(ctx, sets)
	if err != nil {
		return nil, err
	}
	nests := make([]bool, len(sets))
	if nest {
		nests = n.nesting(sets)
	}
	s := &subdrawing{Drawing: *d, old: n, vertices: flat.NewSets[cpipe.Vertex](len(d.VertexCluster))}
	s.Lines, s.DartPort, s.Own, s.Place = nil, nil, nil, nil
	covered := coveredParts(d, snap)
	for i, line := range d.Lines {
		r := routeOf[line.Feature]
		if r == nil {
			s.copyLine(line)
		} else if nests[setOf[r]] {
			s.copyLine(line)
			r.parts, r.nests = append(r.parts, *line.Source), true
		} else if lines := sets[setOf[r]]; lines[0] == int32(i) {
			s.addRoute(r, passes[setOf[r]])
			for _, k := range lines {
				if dot := d.Lines[k]; dot.First == dot.End && !covered[k] {
					s.addPart(r, *dot.Source, s.edges())
				}
			}
		}
	}
	s.numberVertices()
	return &s.Drawing, nil
}

func (s *subdrawing) edges() cpipe.Edge { return cpipe.Edge(len(s.oldDart) / 2) }

func (s *subdrawing) copyEdges(first, end cpipe.Edge) {
	d := s.old.d
	for dart := 2 * first; dart < 2*end; dart++ {
		s.oldDart = append(s.oldDart, dart)
	}
	s.DartPort = append(s.DartPort, d.DartPort[2*first:2*end]...)
	s.Own, s.Place = append(s.Own, d.Own[2*first:2*end]...), append(s.Place, d.Place[2*first:2*end]...)
}

func (s *subdrawing) copyLine(line reduce.Line) {
	first := s.edges()
	s.copyEdges(line.First, line.End)
	line.First, line.End = first, s.edges()
	s.Lines = append(s.Lines, line)
}

// addPart makes a line of the edges from first on.
func (s *subdrawing) addPart(r *route, source geo.Geometry, first cpipe.Edge) {
	s.Lines = append(s.Lines, reduce.Line{Feature: r.members[0], Part: int32(len(r.parts)), First: first, End: s.edges(), Source: &source})
	r.parts = append(r.parts, source)
}

// addRoute adds a line for each pass, and joins those that end in one cluster.
func (s *subdrawing) addRoute(r *route, passes []Pass) {
	joint := map[cpipe.Cluster]cpipe.Vertex{}
	for _, pass := range passes {
		first := s.edges()
		s.copyEdges(pass.First, pass.End)
		s.addPart(r, s.trace(pass, first), first)
		for _, dart := range [2]cpipe.Edge{2 * pass.First, 2*pass.End - 1} {
			v, c := s.old.d.DartVertex[dart], s.old.cluster(dart)
			if other, ok := joint[c]; ok {
				s.vertices.Unite(other, v)
			}
			joint[c] = v
		}
	}
}

// trace returns the snapped course of a pass, which is the source of its copy
// from edge first on, and gives the copy its places on that.
func (s *subdrawing) trace(pass Pass, first cpipe.Edge) geo.Geometry {
	n, metric := s.old, crs.Metric{LonLat: s.LonLat}
	set := func(dart cpipe.Edge, place float64, own bool) {
		for _, d := range [2]cpipe.Edge{dart, min(dart+1, 2*s.edges()-1)} {
			s.Place[d], s.Own[d] = place, own
		}
	}
	s.Place[2*first], s.Own[2*first] = 0, true
	position, from := 0.0, first
	for e := first; e < s.edges(); e++ {
		if e+1 < s.edges() && n.role[s.DartPort[2*e+1]] == bridge {
			continue
		}
		a, b, place := n.point(s.DartPort[2*from]), n.point(s.DartPort[2*e+1]), math.Nextafter(position, position+1)
		for ; from < e; from++ {
			f := metric.Frame(n.point(s.DartPort[2*from+1]))
			share, _ := f.Project(a, b)
			place = min(max(position+share, place), math.Nextafter(position+1, 0))
			set(2*from+1, place, false)
		}
		position, from = position+1, e+1
		set(2*e+1, position, true)
	}
	return withoutRepeats(s.tracer.Trace(n, pass, false), int(position)+1)
}

// withoutRepeats drops the repeated points that an unmoved line keeps, if it has
// more than n points, so that its positions are those of the places.
func withoutRepeats(line geo.Geometry, n int) geo.Geometry {
	if line.Len() == n {
		return line
	}
	all, stride := line, line.Layout.Stride()
	line.Coords = make([]float64, 0, n*stride)
	for i := range all.Len() {
		if i == 0 || all.At(i) != all.At(i-1) {
			line.Coords = append(line.Coords, all.Coords[i*stride:(i+1)*stride]...)
		}
	}
	return line
}

// numberVertices keeps the joins and pins of the strands that are left.
func (s *subdrawing) numberVertices() {
	d := s.old.d
	number := flat.Filled[cpipe.Vertex](len(d.VertexCluster), cpipe.None)
	s.DartVertex, s.VertexCluster, s.Pins = make([]cpipe.Vertex, len(s.oldDart)), nil, nil
	isPin := make([]bool, len(number))
	for _, v := range d.Pins {
		isPin[s.vertices.Find(v)] = true
	}
	for dart, old := range s.oldDart {
		v := s.vertices.Find(d.DartVertex[old])
		if number[v] == cpipe.None {
			number[v], s.VertexCluster = cpipe.Vertex(len(s.VertexCluster)), append(s.VertexCluster, d.VertexCluster[v])
			if isPin[v] {
				s.Pins = append(s.Pins, number[v])
			}
		}
		s.DartVertex[dart] = number[v]
	}
}

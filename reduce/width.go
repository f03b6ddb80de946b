package reduce

import (
	"context"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/collapse"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/progress"
	"github.com/unlap/unlap/reduce/internal/snap"
)

// collapse returns the drawings with centre lines in place of their thin faces.
// All groups are done at once, so that a pin moves in each of them alike.
func (in *input) collapse(ctx context.Context, drawings []*Drawing) ([]*Drawing, error) {
	progress.Report(ctx, "finding centre lines", 0)
	r := roads{Graph: collapse.Graph{Metric: in.snap.Metric}, pins: map[orb.Point]int32{}}
	parts := make([]part, len(drawings))
	for g, d := range drawings {
		parts[g] = r.add(d, int32(g), in.snap.KeepVertices)
		d.H.Next, d.PortCluster, d.Points = nil, nil, nil // The roads have replaced H.
	}
	if r.Width = flat.Filled(len(r.Edges), in.Width); len(drawings) == 1 {
		r.Layer = nil
	}
	centre, err := collapse.Run(ctx, r.Graph)
	if err != nil {
		return nil, err
	}
	// Noding need only make H plane again. It must not move what has been snapped once.
	options := in.snap
	options.Tolerance, options.KeepVertices, options.MaxEdges = min(in.Snap, in.Width/1e5), true, in.MaxStrands
	quiet := progress.With(ctx, func(string, float64) {})
	for g := range parts {
		if err := parts[g].follow(centre).redraw(quiet, options); err != nil {
			return nil, err
		}
		options.MaxEdges -= len(drawings[g].DartPort) / 2
	}
	return drawings, nil
}

// roads is H as it is driven: each cluster has a vertex for each set of lines
// that meet there, so that a bridge has two.
type roads struct {
	collapse.Graph
	pins map[orb.Point]int32
}

// A part is the share of one drawing in the roads.
type part struct {
	*Drawing
	// Pipe p is the edge firstEdge+p, and vertex has that of each vertex of G₀.
	firstEdge int32
	vertex    []int32
	// joined marks the vertices of G that are more than a point on one line.
	joined []bool
}

func (r *roads) add(d *Drawing, layer int32, keepVertices bool) part {
	p := part{Drawing: d, firstEdge: int32(len(r.Edges)), vertex: flat.Filled[int32](len(d.VertexCluster), none), joined: d.joinedVertices()}
	atPort, meeting := d.meetings()
	r.Points, r.Role = slices.Grow(r.Points, d.Clusters+d.Clusters/16), slices.Grow(r.Role, d.Clusters+d.Clusters/16)
	r.Edges, r.Layer = slices.Grow(r.Edges, len(atPort)/2), slices.Grow(r.Layer, len(atPort)/2)
	for _, v := range d.Pins {
		at := d.Points[d.VertexCluster[v]]
		if _, ok := r.pins[at]; !ok {
			r.pins[at] = r.addVertex(at)
		}
		p.vertex[meeting[v]] = r.pins[at]
	}
	for v, first := range meeting {
		if p.vertex[first] == none {
			p.vertex[first] = r.addVertex(d.Points[d.VertexCluster[v]])
		}
		p.vertex[v] = p.vertex[first]
	}
	for dart, v := range d.DartVertex {
		turnsBack := dart%2 == 0 && dart > 0 && d.DartVertex[dart-1] == v && d.DartPort[dart-1] == d.DartPort[dart]
		switch role := &r.Role[p.vertex[v]]; {
		case p.joined[v] || turnsBack || keepVertices && d.Own[dart]:
			*role = collapse.Stop
		case d.Own[dart]:
			*role = min(*role, collapse.Bend)
		}
	}
	for port := 0; port < len(atPort); port += 2 {
		r.Edges, r.Layer = append(r.Edges, [2]int32{p.vertex[atPort[port]], p.vertex[atPort[port+1]]}), append(r.Layer, layer)
	}
	return p
}

func (r *roads) addVertex(at orb.Point) int32 {
	r.Points, r.Role = append(r.Points, at), append(r.Role, collapse.Crossing)
	return int32(len(r.Points) - 1)
}

func (d *Drawing) joinedVertices() []bool {
	joined := make([]bool, len(d.VertexCluster))
	for v, degree := range degrees(len(joined), d.DartVertex) {
		joined[v] = degree > 2
	}
	for _, dart := range d.eachEnd {
		joined[d.DartVertex[dart]] = true
	}
	for _, v := range d.Pins {
		joined[v] = true
	}
	return joined
}

// meetings returns a vertex of G₀ at each port, and for each vertex the first
// that it meets: by a pipe, or by an input vertex, that they share.
func (d *Drawing) meetings() (atPort, meeting []cpipe.Vertex) {
	sets := flat.NewSets[cpipe.Vertex](len(d.VertexCluster))
	meet := func(first *cpipe.Vertex, v cpipe.Vertex) {
		if *first == none {
			*first = v
		}
		sets.Unite(*first, v)
	}
	atPort = flat.Filled[cpipe.Vertex](len(d.PortCluster), none)
	owner := flat.Filled[cpipe.Vertex](d.Clusters, none)
	for dart, v := range d.DartVertex {
		if port := d.DartPort[dart]; port != none {
			meet(&atPort[port], v)
		}
		if d.Own[dart] {
			meet(&owner[d.VertexCluster[v]], v)
		}
	}
	return atPort, sets.Names()
}

// follow returns the courses of the drawing's lines on the centre lines.
func (p *part) follow(centre *collapse.Result) *courses {
	c := &courses{Drawing: p.Drawing, firstPiece: make([]int32, 1, len(p.Lines)+1)}
	room := len(p.DartPort)/2 + len(p.DartPort)/8 + len(p.Lines)
	c.pieces = snap.Lines{Start: make([]int32, 1, len(p.Lines)+1), Points: make([]orb.Point, 0, room)}
	c.places, c.own, c.ends = make([]float64, 0, room), make([]bool, 0, room), make([]cpipe.Vertex, 0, 2*len(p.Lines))
	for _, line := range p.Lines {
		for e := line.First; e < line.End; e++ {
			from, to := p.DartVertex[2*e], p.DartVertex[2*e+1]
			if p.joined[from] {
				c.ends = append(c.ends, from)
				c.visit(centre.Points[centre.Image[p.vertex[from]]], p.Place[2*e], p.Own[2*e] || centre.Kept[centre.Image[p.vertex[from]]] < 0)
			}
			if p.DartPort[2*e] != none {
				p.followEdge(c, centre, line.Source, e)
			}
			if p.joined[to] {
				c.ends = append(c.ends, to)
				c.closePiece(p.Place[2*e+1])
			}
		}
		c.firstPiece = append(c.firstPiece, int32(len(c.ends)/2))
	}
	return c
}

func (p *part) followEdge(c *courses, centre *collapse.Result, source *geo.Geometry, e cpipe.Edge) {
	port := p.DartPort[2*e]
	path := p.firstEdge + int32(port/2)
	nodes, shares := centre.Paths.At(path), centre.Shares[centre.Paths.Start[path]:]
	visit := func(i int, share float64) {
		place, own := p.placeBetween(source, p.Place[2*e], p.Place[2*e+1], share), true
		for dart := 2 * e; dart < 2*e+2; dart++ {
			if centre.Kept[nodes[i]] == p.vertex[p.DartVertex[dart]] {
				place, own = p.Place[dart], p.Own[dart]
			}
		}
		c.visit(centre.Points[nodes[i]], place, own)
	}
	if port%2 == 0 {
		for i := range nodes {
			visit(i, shares[i])
		}
		return
	}
	for i := range slices.Backward(nodes) {
		visit(i, 1-shares[i])
	}
}

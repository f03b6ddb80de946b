package snap

import (
	"context"
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/progress"
)

// A walker writes the walks. A site is an input vertex outside the noder, or the
// number of vertices plus a node.
type walker struct {
	*noder
	*Graph
	site    []int32         // of each vertex
	cluster []cpipe.Cluster // of each site, once a walk has used it
	// along holds, for each edge of an exact graph, the position at which its segment starts.
	along []int32
	// latest is the last pass of the line at hand, and start that line's first dart.
	latest pass
	start  int
}

// A rays function returns the input segment that a dart runs along, which gives
// its exact direction where its clusters are rounded crossings.
type rays func(dart int32) (from, to orb.Point)

type pass struct {
	site  int32
	own   bool
	place float64
}

// assemble writes the walks, and leaves the pipes to be laid.
func (n *network) assemble(ctx context.Context, m *noder) (*Graph, rays, error) {
	progress.Report(ctx, "snapping", 0.7)
	edges := m.countEdges()
	if edges > n.MaxEdges {
		return nil, nil, ErrTooMany
	}
	w := &walker{noder: m, site: flat.Count(len(n.points)), cluster: flat.Filled[cpipe.Cluster](len(n.points)+len(m.nodes), none)}
	w.Graph = &Graph{
		Points:      make([]orb.Point, 0, len(n.points)+len(n.points)/16),
		First:       make([]cpipe.Edge, 1, len(n.lines.Start)),
		DartCluster: make([]cpipe.Cluster, 0, 2*edges),
		Place:       make([]float64, 0, 2*edges),
		Own:         make([]bool, 0, 2*edges),
	}
	for s, source := range m.sources {
		route := m.routes.At(int32(s))
		w.site[source.ends[0]], w.site[source.ends[1]] = w.siteOf(route[0]), w.siteOf(route[len(route)-1])
	}
	for line := range n.lines.Len() {
		if ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		w.walk(n.lines.Start[line], n.lines.Start[line+1])
		w.First = append(w.First, cpipe.Edge(len(w.Own)/2))
	}
	if len(w.Own)/2 > n.MaxEdges {
		return nil, nil, ErrTooMany
	}
	for _, position := range n.pinned {
		if c := w.cluster[w.site[n.lines.Items[position]]]; c != none {
			w.Pinned = append(w.Pinned, c)
		}
	}
	if !n.exact {
		for v := range m.nodes {
			if c := w.cluster[w.siteOf(int32(v))]; c != none && m.nodes[v].fork {
				w.Forks = append(w.Forks, c)
			}
		}
		return w.Graph, nil, nil
	}
	along, points, vertices := w.along, n.points, n.lines.Items
	return w.Graph, func(dart int32) (from, to orb.Point) {
		position, backwards := along[dart/2], dart%2
		return points[vertices[position+backwards]], points[vertices[position+1-backwards]]
	}, nil
}

// countEdges returns the number of edges in all walks, but for those of dots.
func (m *noder) countEdges() int {
	darts := 0
	for _, s := range m.step {
		if s != none && m.sourceOf[s] == none {
			darts += 2
		}
	}
	for port := range int32(2 * len(m.edges)) {
		if !m.nodes[m.neighbour(port)].dropped {
			darts += m.weight(m.over.At(port / 2))
		}
	}
	return darts / 2
}

func (w *walker) siteOf(v int32) int32 { return int32(len(w.points)) + v }

func (w *walker) pointOf(site int32) orb.Point {
	if int(site) < len(w.points) {
		return w.points[site]
	}
	return w.nodes[int(site)-len(w.points)].At
}

// walk writes the edges of the line with the positions from first up to end.
func (w *walker) walk(first, end int32) {
	if first == end {
		return
	}
	vertices := w.lines.Items
	w.latest, w.start = pass{w.site[vertices[first]], true, 0}, len(w.Own)
	for i := first; i+1 < end; i++ {
		if w.step[i] == none {
			continue
		}
		if w.sourceOf[w.step[i]] != none {
			w.follow(i, float64(i-first))
		}
		next := pass{w.site[vertices[i+1]], true, float64(i + 1 - first)}
		if next.site != w.latest.site {
			w.advance(next, i)
		} else if len(w.Own) > w.start && (!w.latest.own || w.points[vertices[i+1]] == w.pointOf(next.site)) {
			// Of several vertices in one cluster, the one that stayed gives the pass its place.
			w.latest, w.Place[len(w.Place)-1], w.Own[len(w.Own)-1] = next, next.place, true
		}
	}
	if len(w.Own) == w.start && w.Dots {
		w.advance(w.latest, first)
	}
	if len(w.Own) > w.start {
		w.Place[len(w.Place)-1] = float64(end - 1 - first)
	}
}

// follow writes the passes inside the route from a position, which has the given place.
func (w *walker) follow(position int32, place float64) {
	route := w.routeFrom(position)
	from, to := w.lines.Items[position], w.lines.Items[position+1]
	for k := 1; k < route.len()-1; k++ {
		v := route.at(k)
		share, _ := w.nodes[v].Project(w.points[from], w.points[to])
		// A place stays strictly inside its segment, where no vertex can claim it.
		at := min(max(place+share, math.Nextafter(place, place+1), w.latest.place), math.Nextafter(place+1, 0))
		w.advance(pass{w.siteOf(v), false, at}, position)
	}
}

// advance writes an edge from the latest pass to the next, on the segment at a position.
func (w *walker) advance(next pass, position int32) {
	if v := int(next.site) - len(w.points); v >= 0 && w.nodes[v].dropped {
		return
	}
	for _, p := range [2]pass{w.latest, next} {
		if w.cluster[p.site] == none {
			w.cluster[p.site] = cpipe.Cluster(len(w.Points))
			w.Points = append(w.Points, w.pointOf(p.site))
		}
		w.DartCluster, w.Place, w.Own = append(w.DartCluster, w.cluster[p.site]), append(w.Place, p.place), append(w.Own, p.own)
	}
	if w.exact {
		w.along = append(w.along, position)
	}
	w.latest = next
}

// layPipes makes a pipe of each pair of clusters that an edge joins, and orders their ports.
func (g *Graph) layPipes(exact rays) {
	at := g.DartCluster
	pipeOf := flat.Filled[int32](len(at)/2, none)
	for e := range pipeOf {
		if at[2*e] != at[2*e+1] {
			pipeOf[e] = int32(min(at[2*e], at[2*e+1]))
		}
	}
	pipes := distinctPairs(len(g.Points), pipeOf, func(e int32) int32 { return int32(max(at[2*e], at[2*e+1])) })
	g.PortCluster, g.DartPort = make([]cpipe.Cluster, 2*len(pipes)), flat.Filled[cpipe.Port](len(at), none)
	for e, pipe := range pipeOf {
		if pipe != none {
			port := cpipe.Port(2 * pipe)
			if at[2*e] > at[2*e+1] {
				port++
			}
			g.DartPort[2*e], g.DartPort[2*e+1] = port, port^1
			g.PortCluster[port], g.PortCluster[port^1] = at[2*e], at[2*e+1]
		}
	}
	ray := func(p cpipe.Port) (from, to orb.Point) {
		return g.Points[g.PortCluster[p]], g.Points[g.PortCluster[p^1]]
	}
	if exact != nil {
		dart := make([]int32, len(g.PortCluster))
		for d, port := range g.DartPort {
			if port != none {
				dart[port] = int32(d)
			}
		}
		ray = func(p cpipe.Port) (from, to orb.Point) { return exact(dart[p]) }
	}
	g.Next = plane.Rotation(len(g.Points), g.PortCluster, ray)
}

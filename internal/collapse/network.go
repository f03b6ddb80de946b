package collapse

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

type vec = plane.Vec

// parallel is the cosine of the greatest angle between lines that run side by
// side. Lines that cross more steeply make a bridge.
var parallel = math.Cos(22 * math.Pi / 180)

// A network is the graph on a conformal map, with its long edges cut at samples.
// Edge e has the darts 2e and 2e+1, which leave its first and second vertex.
type network struct {
	Graph
	order order
	// vertices and edges start with those of the Graph.
	vertices []vertex
	edges    []edge
	// shares says how far each sample lies along its edge of the Graph.
	shares []float64
	// sites lists the Graph's vertices at each point.
	sites   flat.Lists
	bridges []crossing
	// streets are lists of darts, from one junction, dead end or change of layer to the next.
	// streetVertices has the vertices along each.
	streets, streetVertices flat.Lists
}

type vertex struct {
	at vec
	// width is the greatest of its edges', on the map.
	width        float64
	site, degree int32
	// component is shared by the vertices that may fuse.
	component int32
	// betweenLayers says that its edges are in several.
	betweenLayers bool
	// onTrack says that its component is a bundle of GPS tracks.
	onTrack bool
}

type edge struct {
	ends [2]int32
	// whole is the edge of the Graph that this is part of.
	whole int32
	// root is the vertex at which its dead end leaves the other lines, or none.
	root int32
}

func newNetwork(g Graph) *network {
	g, order := reorder(g)
	n := &network{
		Graph: g, order: order,
		vertices: make([]vertex, len(g.Points), withSamples(len(g.Points))), edges: make([]edge, len(g.Edges), withSamples(len(g.Edges))),
	}
	points, site := plane.Distinct(slices.Clone(g.Points))
	n.sites = flat.Invert(len(points), site)
	for v, p := range g.Points {
		n.vertices[v] = vertex{at: n.project(p), site: site[v]}
	}
	for e, ends := range g.Edges {
		n.edges[e] = edge{ends: ends, whole: int32(e), root: none}
		for _, v := range ends {
			n.vertices[v].degree++
			n.vertices[v].width = max(n.vertices[v].width, g.Width[e]*n.stretch(g.Points[v]))
		}
	}
	darts := n.darts()
	for dart := range int32(2 * len(n.edges)) {
		if v := n.from(dart); n.layer(dart) != n.layer(darts.At(v)[0]) {
			n.vertices[v].betweenLayers = true
		}
	}
	n.findComponents(&darts)
	if !g.Eager {
		n.markDeadEnds(&darts)
	}
	return n
}

// lastLatitude is where the map ends, since Mercator's has no room for a pole.
const lastLatitude = 89.99

// project puts degrees on Mercator's map, which keeps angles and small circles.
func (n *network) project(p orb.Point) vec {
	if !n.LonLat {
		return vec{X: p[0], Y: p[1]}
	}
	return vec{X: p[0], Y: crs.Northing(min(max(p[1], -lastLatitude), lastLatitude))}.Times(crs.MetresPerDegree)
}

func (n *network) unproject(at vec) orb.Point {
	if !n.LonLat {
		return point(at)
	}
	at = at.Times(1 / crs.MetresPerDegree)
	return orb.Point{at.X, crs.Latitude(at.Y)}
}

// stretch returns the length on the map of a unit on the ground.
func (n *network) stretch(p orb.Point) float64 {
	if !n.LonLat {
		return 1
	}
	return 1 / math.Cos(min(math.Abs(p[1]), lastLatitude)*math.Pi/180)
}

func (n *network) from(dart int32) int32 { return n.edges[dart/2].ends[dart%2] }

func (n *network) heading(dart int32) vec {
	return plane.Heading(n.vertices[n.from(dart)].at, n.vertices[n.from(dart^1)].at)
}

func (n *network) layer(dart int32) int32 {
	if n.Layer == nil {
		return 0
	}
	return n.Layer[n.edges[dart/2].whole]
}

// shareAt returns how far along its edge of the Graph a dart starts.
func (n *network) shareAt(dart int32) float64 {
	if v := n.from(dart); n.isSample(v) {
		return n.shares[int(v)-len(n.Points)]
	}
	return float64(dart % 2)
}

func (n *network) isSample(v int32) bool { return int(v) >= len(n.Points) }

// darts lists those that leave each vertex.
func (n *network) darts() flat.Lists {
	from := make([]int32, 0, 2*len(n.edges))
	for _, e := range n.edges {
		from = append(from, e.ends[0], e.ends[1])
	}
	return flat.Invert(len(n.vertices), from)
}

// markDeadEnds marks the edges from each loose end to the first line that it
// meets, unless it leaves alongside that line.
func (n *network) markDeadEnds(darts *flat.Lists) {
	var run []int32
	for tip := range int32(len(n.vertices)) {
		if darts.Size(tip) != 1 {
			continue
		}
		run = append(run[:0], darts.At(tip)[0])
		for {
			back := run[len(run)-1] ^ 1
			v := n.from(back)
			if n.leavesAlongside(back, darts) {
				run = run[:0]
			}
			if len(run) == 0 || darts.Size(v) != 2 {
				break
			}
			run = append(run, other(darts.At(v), back))
		}
		for _, dart := range run {
			n.edges[dart/2].root = n.from(run[len(run)-1] ^ 1)
		}
	}
}

// leavesAlongside reports whether another dart leaves the same point in much the same direction.
func (n *network) leavesAlongside(dart int32, darts *flat.Lists) bool {
	for _, v := range n.sites.At(n.vertices[n.from(dart)].site) {
		for _, d := range darts.At(v) {
			if d != dart && n.heading(d).Dot(n.heading(dart)) > parallel {
				return true
			}
		}
	}
	return false
}

func (n *network) findStreets() {
	darts := n.darts()
	through := func(v int32) bool { return darts.Size(v) == 2 && !n.vertices[v].betweenLayers }
	n.streets = chains(len(n.edges), &darts, n.from, through)
	n.streetVertices = flat.NewLists(n.streets.Len(), len(n.edges)+n.streets.Len())
	for street := range int32(n.streets.Len()) {
		along := n.streets.At(street)
		for _, dart := range along {
			n.streetVertices.Items = append(n.streetVertices.Items, n.from(dart))
		}
		n.streetVertices.Items = append(n.streetVertices.Items, n.from(along[len(along)-1]^1))
		n.streetVertices.Close()
	}
}

// chains returns lists of darts that cover each edge once, and run on through
// the vertices for which through is true. These must have two darts.
func chains(edges int, darts *flat.Lists, from func(dart int32) int32, through func(v int32) bool) flat.Lists {
	lists, covered := flat.NewLists(0, edges), make([]bool, edges)
	for _, rings := range [2]bool{false, true} {
		for first := range int32(2 * edges) {
			if covered[first/2] || !rings && through(from(first)) {
				continue
			}
			for dart := first; !covered[dart/2]; {
				lists.Items, covered[dart/2] = append(lists.Items, dart), true
				if v := from(dart ^ 1); through(v) {
					dart = other(darts.At(v), dart^1)
				}
			}
			lists.Close()
		}
	}
	return lists
}

// other returns the one of two that is not given.
func other(two []int32, one int32) int32 { return two[0] + two[1] - one }

func point(at vec) orb.Point { return orb.Point{at.X, at.Y} }

// toSegment returns the distance from p to the segment ab, and the share of the way to its nearest point.
func toSegment(p, a, b vec) (away, share float64) {
	foot, share := plane.Nearest(a.Sub(p), b.Sub(p))
	return foot.Len(), share
}

package collapse

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/plane/delaunay"
)

// A mesh triangulates one component in one layer. Its labels are darts.
type mesh struct {
	*delaunay.Mesh
	n *network
	// width and onBridge describe each point.
	width    []float64
	onBridge []bridgeKind
	// room is the diameter of the circle that fits at each triangle, in widths.
	room []float32
	// bases has which of its three sides findBase gives for each candidate, or none.
	bases []int8
	// candidates are the triangles that could be collapsed, and chosen has all that will be.
	candidates, chosen []int32
	// thin marks those that will be, and spared those given up after a fault.
	// enclosed marks the triangles of faces that are thin all over.
	thin, spared, enclosed []bool
	// carriageways has the roots of the dead ends that may fuse. While it is nil, all may.
	carriageways map[int32]bool
	// regions are those of the latest round.
	regions []*region
	// wanted is the area of the thin triangles before any were given up.
	wanted float64
}

type bridgeKind uint8

const (
	noBridge bridgeKind = iota
	steepBridge
	skewBridge
)

// spacing is the longest edge, in widths, that may have another line near it.
// Shorter ones give a truer axis, and cost time.
const spacing = 0.5

// The samples are limited, since two long lines a hair apart could ask for any number.
const (
	samplesPerVertex = 16
	samplesAnyway    = 1 << 20
)

// withSamples returns the room that so many vertices or edges of a city are likely to need.
func withSamples(count int) int { return count * 7 / 4 }

// triangulate makes the meshes, and cuts the network's edges at their samples.
func (n *network) triangulate(ctx context.Context) ([]*mesh, error) {
	numbers, keys := map[[2]int32]int32{}, make([]int32, len(n.edges))
	for e := range int32(len(keys)) {
		key := [2]int32{n.vertices[n.from(2*e)].component, n.layer(2 * e)}
		if _, ok := numbers[key]; !ok {
			numbers[key] = int32(len(numbers))
		}
		keys[e] = numbers[key]
	}
	onBridge := make([]bridgeKind, n.sites.Len())
	for _, b := range n.bridges {
		kind := &onBridge[n.vertices[b.vertices[0]].site]
		if *kind = max(*kind, steepBridge); b.shallow {
			*kind = skewBridge
		}
	}
	var meshes []*mesh
	groups, index := flat.Invert(len(numbers), keys), flat.Filled[int32](n.sites.Len(), none)
	for g := range int32(groups.Len()) {
		if groups.Size(g) < 2 {
			continue
		}
		m, err := n.newMesh(ctx, groups.At(g), index, onBridge)
		if err == nil {
			err = m.refine(ctx)
		}
		if err != nil {
			return nil, err
		}
		meshes = append(meshes, m)
	}
	return meshes, nil
}

// newMesh triangulates some edges. index is scratch space for each site.
func (n *network) newMesh(ctx context.Context, edges, index []int32, onBridge []bridgeKind) (m *mesh, err error) {
	room := withSamples(len(edges))
	m = &mesh{n: n, width: make([]float64, 0, room), onBridge: make([]bridgeKind, 0, room)}
	points, sites := make([]orb.Point, 0, room), make([]int32, 0, len(edges))
	for _, e := range edges {
		for _, v := range n.edges[e].ends {
			v := &n.vertices[v]
			if index[v.site] == none {
				index[v.site] = int32(len(points))
				points, sites = append(points, point(v.at)), append(sites, v.site)
				m.width, m.onBridge = append(m.width, 0), append(m.onBridge, onBridge[v.site])
			}
			m.width[index[v.site]] = max(m.width[index[v.site]], v.width)
		}
	}
	if m.Mesh, err = delaunay.New(ctx, points); err != nil {
		return nil, err
	}
	m.width, m.onBridge = append(m.width, 0, 0, 0), append(m.onBridge, noBridge, noBridge, noBridge)
	for i, e := range edges {
		if i%1024 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		// An edge that is refused lies beside no triangle, and so stays.
		m.Constrain(index[n.vertices[n.from(2*e)].site], index[n.vertices[n.from(2*e+1)].site], 2*e)
	}
	for _, site := range sites {
		index[site] = none
	}
	return m, nil
}

// at returns the start of a side.
func (m *mesh) at(s int32) vec {
	p := &m.Points[m.From[s]]
	return vec{X: p[0], Y: p[1]}
}

// corners returns the start and end of a side, and the apex opposite.
func (m *mesh) corners(s int32) (a, b, apex vec) {
	return m.at(s), m.at(delaunay.Next(s)), m.at(delaunay.Prev(s))
}

func (m *mesh) isEdge(s int32) bool { return m.Label[s] != delaunay.None }

// widthAt returns the mean of the widest and the narrowest corner of a triangle.
func (m *mesh) widthAt(t int32) float64 {
	a, b, c := m.width[m.From[3*t]], m.width[m.From[3*t+1]], m.width[m.From[3*t+2]]
	return (max(a, b, c) + min(a, b, c)) / 2
}

// refine halves the long edges that have a point near them, until there are none.
func (m *mesh) refine(ctx context.Context) error {
	n := m.n
	chunks := make([][]int32, m.Triangles()/trianglesPerChunk+1)
	par.Brief(int(m.Triangles()), trianglesPerChunk, func(lo, hi int) {
		for s := 3 * int32(lo); s < 3*int32(hi); s++ {
			if m.isEdge(s) && m.needsSample(s) {
				chunks[lo/trianglesPerChunk] = append(chunks[lo/trianglesPerChunk], s/3)
			}
		}
	})
	queue := slices.Concat(chunks...)
	for len(queue) > 0 && len(n.vertices) < samplesPerVertex*len(n.Points)+samplesAnyway {
		if len(queue)%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		t := queue[len(queue)-1]
		queue = queue[:len(queue)-1]
		for s := 3 * t; s < 3*t+3; s++ {
			if !m.isEdge(s) || !m.needsSample(s) {
				continue
			}
			if first := m.halve(s); first != none {
				for side := m.Turn(first); ; side = m.Turn(side) {
					if queue = append(queue, side/3); side == first {
						break
					}
				}
				break
			}
		}
	}
	return nil
}

func (m *mesh) needsSample(s int32) bool {
	a, b, apex := m.corners(s)
	along, width := b.Sub(a), m.widthAt(s/3)
	if along.Dot(along) <= spacing*spacing*width*width {
		return false
	}
	along, length := along.Unit()
	ahead, aside := along.Dot(apex.Sub(a)), along.Cross(apex.Sub(a))
	// Where two lines widen, the corners of each lie a little beyond the ends of the other.
	if aside >= width || ahead <= -aside/4 || ahead >= length+aside/4 {
		return false
	}
	return !m.isOpenCorner(s, delaunay.Prev(s), m.edgeBefore, width) && !m.isOpenCorner(s, delaunay.Next(s), m.edgeAfter, width)
}

// isOpenCorner reports whether a face's outline, from the side t next to s,
// leads well away from s for a width. Most near points are only round such a corner.
func (m *mesh) isOpenCorner(s, t int32, onward func(int32) int32, width float64) bool {
	a, b, _ := m.corners(s)
	along := plane.Heading(a, b)
	for i := 0; i < mostTurns && t != none && m.isEdge(t) && math.Abs(m.cosine(s, t)) < 0.6; i, t = i+1, onward(t) {
		p, q, _ := m.corners(t)
		if max(along.Cross(p.Sub(a)), along.Cross(q.Sub(a))) >= width {
			return true
		}
	}
	return false
}

// halve cuts an edge at a new sample, and returns a side from it, or none.
func (m *mesh) halve(s int32) int32 {
	if m.Label[s]%2 == 1 {
		s = m.Twin[s]
	}
	n, e, start := m.n, m.Label[s]/2, m.From[s]
	whole, share := n.edges[e].whole, (n.shareAt(2*e)+n.shareAt(2*e+1))/2
	p := plane.Lerp(n.Points[n.Edges[whole][0]], n.Points[n.Edges[whole][1]], share)
	sample := vertex{at: n.project(p), width: n.Width[whole] * n.stretch(p), site: none, degree: 2}
	if !m.Split(s, point(sample.at), int32(2*len(n.edges))) {
		return none
	}
	sample.component = n.vertices[n.from(2*e)].component
	second := n.edges[e]
	second.ends[0], n.edges[e].ends[1] = int32(len(n.vertices)), int32(len(n.vertices))
	n.vertices, n.shares, n.edges = append(n.vertices, sample), append(n.shares, share), append(n.edges, second)
	m.width, m.onBridge = append(m.width, sample.width), append(m.onBridge, noBridge)
	return m.Side(int32(len(m.Points)-1), start)
}

// trianglesPerChunk is how many triangles are one core's work at a time.
const trianglesPerChunk = 1 << 12

// measure fills in the room at each triangle.
func (m *mesh) measure() {
	m.room, m.thin, m.spared = make([]float32, m.Triangles()), make([]bool, m.Triangles()), make([]bool, m.Triangles())
	m.enclosed, m.bases = make([]bool, m.Triangles()), flat.Filled[int8](len(m.room), none)
	par.Brief(len(m.room), trianglesPerChunk, func(lo, hi int) {
		for t := lo; t < hi; t++ {
			m.room[t] = float32(min(m.roomAt(int32(t)), math.MaxFloat32))
		}
	})
}

func (m *mesh) roomAt(t int32) float64 {
	if m.Far(m.From[3*t]) || m.Far(m.From[3*t+1]) || m.Far(m.From[3*t+2]) {
		return math.Inf(1)
	}
	_, radius := enclose(m.corners(3 * t))
	room, width := 2*radius, m.widthAt(t)
	for s := 3 * t; s < 3*t+3; s++ {
		// The circle through the corners bulges over an edge, which one that fits cannot.
		if a, b, apex := m.corners(s); m.isEdge(s) && plane.Distance(a, b) <= width {
			away, _ := toSegment(apex, a, b)
			room = min(room, away)
		}
	}
	return room / width
}

// enclose returns the smallest circle round a triangle.
func enclose(a, b, c vec) (centre vec, radius float64) {
	for range 3 {
		if a.Sub(c).Dot(b.Sub(c)) <= 0 {
			return plane.Mix(a, b, 0.5), plane.Distance(a, b) / 2
		}
		a, b, c = b, c, a
	}
	u, v := b.Sub(a), c.Sub(a)
	offset := u.Times(v.Dot(v)).Sub(v.Times(u.Dot(u))).Left().Times(0.5 / u.Cross(v))
	return a.Add(offset), offset.Len()
}

func (m *mesh) area(t int32) float64 {
	a, b, c := m.corners(3 * t)
	return b.Sub(a).Cross(c.Sub(a)) / 2
}

// What [mesh.groups] may do.
const withinFaces, acrossEdges = false, true

// groups returns the sets of triangles for which in is true, that touch along a
// side, and that have one of the seeds.
func (m *mesh) groups(seeds []int32, across bool, in func(t int32) bool) flat.Lists {
	lists, seen := flat.NewLists(0, len(seeds)), make([]bool, m.Triangles())
	for _, first := range seeds {
		if seen[first] || !in(first) {
			continue
		}
		i := len(lists.Items)
		for lists.Items, seen[first] = append(lists.Items, first), true; i < len(lists.Items); i++ {
			for s := 3 * lists.Items[i]; s < 3*lists.Items[i]+3; s++ {
				if t := m.Twin[s] / 3; !seen[t] && (across || !m.isEdge(s)) && in(t) {
					lists.Items, seen[t] = append(lists.Items, t), true
				}
			}
		}
		lists.Close()
	}
	return lists
}

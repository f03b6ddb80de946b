package generalize

import (
	"cmp"
	"context"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/collapse"
	"github.com/unlap/unlap/internal/paper"
	"github.com/unlap/unlap/internal/plane"
)

var fuseBetween = 3.0

// fuse makes one bundle of those that would fill the faces between them.
func (g *graph) fuse(ctx context.Context, share float64) error {
	in := collapse.Graph{Eager: true}
	numbers := map[*node]int32{}
	add := func(p plane.Vec, role collapse.Role) int32 {
		in.Points, in.Role = append(in.Points, orb.Point{p.X, p.Y}), append(in.Role, role)
		return int32(len(in.Points) - 1)
	}
	for _, n := range g.nodes {
		numbers[n] = add(n.at, collapse.Stop)
	}
	between := g.between()
	firstEdge := []int32{0}
	for _, l := range g.links {
		last := numbers[l.ends[0]]
		for i := 1; i < len(l.path); i++ {
			next := numbers[l.ends[1]]
			if i < len(l.path)-1 {
				next = add(l.path[i], collapse.Bend)
			}
			in.Edges, in.Width, last = append(in.Edges, [2]int32{last, next}), append(in.Width, max(share*(2*l.half()+fuseBetween), min(2*l.half()+between[l], 2*share*(2*l.half()+between[l])-4))), next
		}
		firstEdge = append(firstEdge, int32(len(in.Edges)))
	}
	out, err := collapse.Run(ctx, in)
	if err != nil {
		return err
	}
	oldNodes, oldLinks := g.nodes, g.links
	g.nodes, g.links = nil, nil
	for _, p := range out.Points {
		g.addNode(plane.Vec{X: p[0], Y: p[1]})
	}
	for i, n := range oldNodes {
		image := g.nodes[out.Image[i]]
		image.terminal = image.terminal || n.terminal
	}
	made := map[[2]int32]dart{}
	for i, l := range oldLinks {
		stops := slices.Compact(slices.Clone(out.Paths.Items[out.Paths.Start[firstEdge[i]]:out.Paths.Start[firstEdge[i+1]]]))
		var walk []dart
		for k := 1; k < len(stops); k++ {
			key := [2]int32{min(stops[k-1], stops[k]), max(stops[k-1], stops[k])}
			d, ok := made[key]
			if from, to := g.nodes[key[0]], g.nodes[key[1]]; !ok {
				d = g.addLink(from, to, paper.Path{from.at, to.at}, nil)
				made[key] = d
			}
			g.setLanes(d.link, g.union(d.lanes, l.lanes))
			if key[0] != stops[k-1] {
				d = d.back()
			}
			walk = append(walk, d)
		}
		g.replace(dart{l, 0}, walk...)
	}
	return nil
}

func (g *graph) setLanes(l *link, lanes []int32) {
	for _, lane := range l.lanes {
		g.linksOf[lane]--
	}
	for _, lane := range lanes {
		g.linksOf[lane]++
	}
	l.lanes = lanes
}

func (g *graph) between() map[*link]float64 {
	between := map[*link]float64{}
	if !g.routes {
		return nil
	}
	for _, f := range g.faces(0) {
		widest := 0.0
		for _, d := range f.darts {
			widest = max(widest, d.half())
		}
		if area := f.area(); area > 0 && 2*area/f.perimeter() < widest+leastLoop/2+1 && f.isOwnLoop() {
			for _, d := range f.darts {
				between[d.link] = leastLoop
			}
		}
	}
	return between
}

// node puts one where links cross.
func (g *graph) node() bool {
	type segment struct {
		*link
		index int
		along float64
	}
	var segments []segment
	for _, l := range g.links {
		along := 0.0
		for i := 1; i < len(l.path); i++ {
			segments = append(segments, segment{l, i, along})
			along += paper.Distance(l.path[i-1], l.path[i])
		}
	}
	box := func(i int32) orb.Bound { return paper.Box(0, segments[i].path[segments[i].index-1:][:2]...) }
	index := plane.NewIndex(len(segments), box)
	type crossing struct {
		links [2]*link
		along [2]float64
		order [2]int32
	}
	var crossings []crossing
	for i, s := range segments {
		a, b := s.path[s.index-1], s.path[s.index]
		index.Search(box(int32(i)), func(j int32) bool {
			t := segments[j]
			if c, d := t.path[t.index-1], t.path[t.index]; int(j) > i && plane.Cross(point(a), point(b), point(c), point(d)) {
				if u, v := paper.Meet(a, paper.Heading(a, b), c, paper.Heading(c, d)); u >= 0 && v >= 0 {
					crossings = append(crossings, crossing{[2]*link{s.link, t.link}, [2]float64{s.along + u, t.along + v}, [2]int32{int32(i), j}})
				}
			}
			return true
		})
	}
	slices.SortFunc(crossings, func(a, b crossing) int { return cmp.Or(slices.Compare(a.order[:], b.order[:])) })
	var pairs [][2]*node
	for _, c := range crossings {
		pairs = append(pairs, [2]*node{g.nodeAt(c.links[0], c.along[0]), g.nodeAt(c.links[1], c.along[1])})
	}
	for _, pair := range pairs {
		if p, q := pair[0].current(), pair[1].current(); !p.pinned || !q.pinned {
			g.unite(p, q)
			for _, d := range p.darts {
				course := slices.Clone(d.course())
				course[0] = p.at
				g.setCourse(d, course)
			}
		}
	}
	return len(crossings) > 0
}

func point(v plane.Vec) orb.Point { return orb.Point{v.X, v.Y} }

// nodeAt returns a node so far along a link, which may have been split but not moved.
func (g *graph) nodeAt(l *link, along float64) *node {
	for _, d := range appendCurrent(nil, dart{l, 0}) {
		if along < nodeSlack {
			return d.from()
		} else if along < d.length-nodeSlack {
			first, _ := g.split(d, along)
			return first.to()
		}
		along -= d.length
	}
	return l.ends[1].current()
}

func (g *graph) union(a, b []int32) []int32 {
	lanes := slices.Concat(a, b)
	if slices.Sort(lanes); g.routes {
		return slices.Compact(lanes)
	}
	return lanes
}

var leastLoop = 8.5

const nodeSlack = 0.05

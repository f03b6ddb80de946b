package generalize

import (
	"context"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/collapse"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/paper"
)

// Two bundles fuse if their middles are nearer than the mean of their widths.
const (
	// fuseBetween is the gaps that a width has beyond its lanes.
	fuseBetween = 2
	// crowding is the share of its lanes that a width has at first. Bundles that
	// overlap by less are better pushed apart, which keeps each to its street.
	crowding = 0.35
	// Narrow bundles move little by fusing, so they have a larger share, up to so many gaps.
	narrowShare, narrowWidth = 0.7, 3
	// Round a face that one route encloses, a width has this share, or all of its
	// first few lanes, and so many gaps: a smaller loop reads as an eye.
	loopShare, loopLanes, leastLoop = 0.2, 2.5, 6.5
	// A face is small if its perimeter is under so many of its widths. All its lanes count.
	smallFace = 3
)

// fuse makes one bundle of those that would fill the faces between them, at a share of their widths.
func (g *graph) fuse(ctx context.Context, share, crowding float64) error {
	g.addCrossings()
	in := collapse.Graph{Eager: true}
	numbers := map[*node]int32{}
	add := func(p plane.Vec, role collapse.Role) int32 {
		in.Points, in.Role = append(in.Points, orb.Point{p.X, p.Y}), append(in.Role, role)
		return int32(len(in.Points) - 1)
	}
	for _, n := range g.nodes {
		numbers[n] = add(n.at, collapse.Stop)
	}
	widths := g.faceWidths()
	firstEdge := []int32{0}
	for _, l := range g.links {
		last, across := numbers[l.ends[0]], 2*l.half()
		width := share * max(max(crowding*across, min(narrowShare*across, narrowWidth))+fuseBetween, widths[l])
		for i := 1; i < len(l.path); i++ {
			next := numbers[l.ends[1]]
			if i < len(l.path)-1 {
				next = add(l.path[i], collapse.Bend)
			}
			in.Edges, in.Width, last = append(in.Edges, [2]int32{last, next}), append(in.Width, width), next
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
	g.chain()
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

// faceWidths returns more than the usual width for the links round small faces and a route's own loops.
func (g *graph) faceWidths() map[*link]float64 {
	widths := map[*link]float64{}
	for _, f := range g.faces() {
		widest, area := 0.0, f.area()
		for _, d := range f {
			widest = max(widest, 2*d.half())
		}
		if area <= 0 {
			continue
		}
		small := length(f) < smallFace*(widest+fuseBetween)
		// Twice the area over the perimeter is at least the radius of the largest circle inside.
		own := g.routes && 4*area/length(f) < widest+leastLoop+2 && f.isOwnLoop()
		for _, d := range f {
			if small {
				widths[d.link] = max(widths[d.link], 2*d.half()+fuseBetween+1)
			}
			if own {
				widths[d.link] = max(widths[d.link], max(loopShare*2*d.half(), min(2*d.half(), loopLanes))+leastLoop)
			}
		}
	}
	return widths
}

func (g *graph) union(a, b []int32) []int32 {
	lanes := slices.Concat(a, b)
	if slices.Sort(lanes); g.routes {
		return slices.Compact(lanes)
	}
	return lanes
}

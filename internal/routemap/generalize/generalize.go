// Package generalize redraws H for a map's scale, so that each bundle has room
// for its lanes and their curves.
//
// What the bundles would fill is collapsed: thin faces and sharp forks are zipped
// shut, short spurs dropped, and junctions that would overlap made one. What is
// left is smoothed and pushed apart. Every distance is in gaps, and grows with
// the bundles concerned, so a lone line hardly moves.
package generalize

import (
	"context"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/option"
	"github.com/unlap/unlap/internal/routemap/paper"
	"github.com/unlap/unlap/reduce"
)

// Lines returns a new course for each line of a drawing with no pins. Lines that share a
// bundle have the very same coordinates there. One with no length keeps its source.
func Lines(ctx context.Context, d *reduce.Drawing, j paper.Projection) ([]geo.Geometry, error) {
	g, pipes := newGraph(d, j, len(d.Lines), func(line int) int32 { return int32(line) })
	for _, line := range d.Lines {
		if line.First < line.End {
			g.nodes[d.VertexCluster[d.DartVertex[2*line.First]]].terminal = true
			g.nodes[d.VertexCluster[d.DartVertex[2*line.End-1]]].terminal = true
		}
	}
	w := writer{j, map[*link][]orb.Point{}}
	if err := g.generalize(ctx); err != nil {
		return nil, err
	}
	courses := make([]geo.Geometry, len(d.Lines))
	for i, line := range d.Lines {
		var walk []dart
		for e := line.First; e < line.End; e++ {
			if port := d.DartPort[2*e]; port != cpipe.None {
				walk = appendCurrent(walk, dart{pipes[port/2], int(port & 1)})
			}
		}
		if courses[i] = *line.Source; len(walk) > 0 {
			courses[i] = w.line(walk)
		}
	}
	return courses, nil
}

// Routes adds to routes, for each feature of a drawing that has any length, lines
// that cover its new course once and meet at their ends.
func Routes(ctx context.Context, d *reduce.Drawing, j paper.Projection, routes map[int32][]geo.Geometry) error {
	var features []int32
	for _, line := range d.Lines {
		features = append(features, line.Feature)
	}
	slices.Sort(features)
	features = slices.Compact(features)
	g, _ := newGraph(d, j, len(features), func(line int) int32 {
		lane, _ := slices.BinarySearch(features, d.Lines[line].Feature)
		return int32(lane)
	})
	g.routes = true
	clear(g.linksOf)
	for _, l := range g.links {
		l.lanes = slices.Compact(l.lanes)
		for _, lane := range l.lanes {
			g.linksOf[lane]++
		}
	}
	w := writer{j, map[*link][]orb.Point{}}
	if err := g.generalize(ctx); err != nil {
		return err
	}
	for lane, walks := range g.cover() {
		for _, walk := range walks {
			routes[features[lane]] = append(routes[features[lane]], w.line(walk))
		}
	}
	return nil
}

// newGraph returns a graph with a node for each cluster, and the link of each pipe.
func newGraph(d *reduce.Drawing, j paper.Projection, lanes int, laneOf func(line int) int32) (g *graph, pipes []*link) {
	g = &graph{linksOf: make([]int, lanes)}
	for _, p := range d.Points {
		g.addNode(j.To(p))
	}
	carried := make([][]int32, len(d.PortCluster)/2)
	for i, line := range d.Lines {
		for e, lane := line.First, laneOf(i); e < line.End; e++ {
			if port := d.DartPort[2*e]; port != cpipe.None {
				carried[port/2] = append(carried[port/2], lane)
			}
		}
	}
	pipes = make([]*link, len(carried))
	for pipe, lanes := range carried {
		if slices.Sort(lanes); lanes != nil {
			from, to := g.nodes[d.PortCluster[2*pipe]], g.nodes[d.PortCluster[2*pipe+1]]
			pipes[pipe] = g.addLink(from, to, paper.Path{from.at, to.at}, lanes).link
		}
	}
	return g, pipes
}

// fuseShares are the shares of their widths at which bundles fuse, round by round.
// The nearest go first, since two sides of one street then count their routes once.
var fuseShares = []float64{0.5, 0.75, 1, 1}

// Spreading is repeated until no point moves by settled gaps, but at most so often.
// The first few times, bundles are also drawn back to their streets.
const settled, mostSpreads, refittedSpreads = 0.1, 8, 3

// lastShare is the share of their widths at which bundles fuse once they have been spread.
const lastShare = 0.85

// longest is the most gaps of links, about 2 GB of work: 10 km of line on paper, or 50,000 km of streets at zoom 16.
const longest = 10_000_000

func (g *graph) length() (sum float64) {
	for _, l := range g.links {
		sum += l.length
	}
	return sum
}

func (g *graph) generalize(ctx context.Context) error {
	if g.chain(); g.length() > longest {
		return option.Errorf("--scale", "the streets are over %d million gaps long, which is the limit for one map; "+
			"use a smaller --scale or a lower zoom, or draw a part with --bbox", longest/1_000_000)
	}
	samples := g.samples()
	for round, share := range fuseShares {
		if err := g.fuse(ctx, share, crowding); err != nil {
			return err
		}
		if round > 0 {
			g.absorbDetours()
			g.prune()
		}
	}
	g.breakLoops()
	g.refit(samples)
	g.smooth(smoothPasses)
	g.spread()
	// What spreading could not part is fused after all.
	if err := g.fuse(ctx, lastShare, 1); err != nil {
		return err
	}
	g.prune()
	g.breakLoops()
	g.smooth(smoothPasses - 1)
	for i := 0; i < mostSpreads && ctx.Err() == nil && max(g.stretch(), g.spread()) > settled; i++ {
		if i < refittedSpreads {
			g.refit(samples)
		} else if i == refittedSpreads {
			g.addCrossings()
			g.prune()
		}
	}
	return ctx.Err()
}

// cover returns walks that take each link of each route once, cut where it branches.
func (g *graph) cover() [][][]dart {
	type use struct {
		*link
		lane int32
	}
	walks, done := make([][][]dart, len(g.linksOf)), map[use]bool{}
	for _, rings := range []bool{false, true} {
		for _, n := range g.nodes {
			for _, first := range n.darts {
				for _, lane := range first.lanes {
					if done[use{first.link, lane}] || !rings && n.degree(lane) == 2 {
						continue
					}
					var walk []dart
					for d := first; !done[use{d.link, lane}]; {
						done[use{d.link, lane}], walk = true, append(walk, d)
						if around := d.to().darts; d.to().degree(lane) == 2 {
							d = around[slices.IndexFunc(around, func(e dart) bool { return e != d.back() && e.has(lane) })]
						}
					}
					// One direction for all keeps --side from changing their order at each branch.
					if way := walk[len(walk)-1].to().at.Sub(n.at); way.X+way.Y < 0 {
						walk = reversed(walk)
					}
					walks[lane] = append(walks[lane], walk)
				}
			}
		}
	}
	return walks
}

// A writer turns walks into lines in the file's coordinates.
type writer struct {
	paper.Projection
	points map[*link][]orb.Point
}

func (w writer) line(walk []dart) geo.Geometry {
	const unseen = 0.03
	var all []orb.Point
	for _, d := range walk {
		if w.points[d.link] == nil {
			for _, v := range d.path.Simplified(unseen) {
				w.points[d.link] = append(w.points[d.link], w.Written(v))
			}
		}
		from := len(all)
		if all = append(all, w.points[d.link]...); d.end == 1 {
			slices.Reverse(all[from:])
		}
	}
	line := geo.Geometry{Type: geo.LineString}
	for i, p := range all {
		if i == 0 || i == 1 && len(all) == 2 || p != all[i-1] {
			line.Coords = append(line.Coords, p[:]...)
		}
	}
	return line
}

package network

import (
	"bytes"
	"context"
	"slices"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/progress"
)

// A chain is the edges that make one line, by the darts through which it enters them.
type chain []int32

func (c chain) reversed() chain {
	back := make(chain, len(c))
	for i, dart := range c {
		back[len(c)-1-i] = dart ^ 1
	}
	return back
}

// A link is a line to be written: a chain, with the passes that count.
type link struct {
	chain
	pieces []attr.Piece
}

// A Dissolved is a graph written from junction to junction.
type Dissolved struct {
	Lines
	Size  Size
	graph *Graph
	nodes *numbering
}

// GraphColumns are the properties that tell a line's place in the graph.
var GraphColumns = []geo.Field{
	{Name: "source", Type: "INTEGER"}, {Name: "target", Type: "INTEGER"}, {Name: "length", Type: "DOUBLE"}, {Name: "component", Type: "INTEGER"},
}

// Dissolve writes one line from each junction or dead end to the next, cut only
// where the plan tells two edges apart. With directed, there is one for each
// direction in which it is passed. Lines are in the order of their first sources.
func (g *Graph) Dissolve(ctx context.Context, plan *attr.Plan, directed bool) (*Dissolved, error) {
	progress.Report(ctx, "dissolving", 0)
	links := g.links(plan, directed)
	nodes := g.numberNodes(links)
	out := &Dissolved{Lines: newLines(plan, len(links)), graph: g, nodes: nodes, Size: Size{Lines: len(links), Components: nodes.components}}
	for _, darts := range g.darts {
		out.Size.addNode(len(darts))
	}
	out.Joined = slices.ContainsFunc(links, func(l link) bool { return len(l.chain) > 1 })
	mergers := make([]merger, par.Workers())
	err := par.For(ctx, len(links), edgeChunk, func(worker, lo, hi int) {
		for i := lo; i < hi; i++ {
			l := links[i]
			line, source, target := g.trace(l.chain), g.node[l.chain[0]], g.node[l.chain[len(l.chain)-1]^1]
			out.Passes[i] = attr.AllPasses(l.pieces)
			out.Features[i] = geo.Feature{Geometry: line, Properties: mergers[worker].Dissolved(plan, l.pieces, out.Passes[i], func(o *attr.Object) {
				o.Int("source", int64(nodes.number[source]))
				o.Int("target", int64(nodes.number[target]))
				o.Real("length", rounded(length(g.metric, &line)))
				o.Int("component", int64(nodes.component[source]))
			})}
		}
	})
	out.Disputed = disputed(mergers)
	return out, err
}

// links returns the lines to write, each running with its traffic if it is one-way.
func (g *Graph) links(plan *attr.Plan, directed bool) (links []link) {
	links = make([]link, 0, len(g.edges))
	through, done := g.passableNodes(plan, directed), make([]bool, len(g.edges))
	for _, e := range g.ordered() {
		if done[e] {
			continue
		}
		whole := g.chainThrough(e, through)
		for _, dart := range whole {
			done[dart/2] = true
		}
		ways := []link{g.link(whole, directed)}
		if directed {
			ways = append(ways, g.link(whole.reversed(), true))
		}
		for _, l := range ways {
			if passes := l.pieces[0].Passes; len(passes) > 0 && plan.Travel(passes) == attr.Against {
				links = append(links, l.reversed())
			} else if len(passes) > 0 {
				links = append(links, l)
			}
		}
	}
	return links
}

// passableNodes marks the pseudo-nodes at which nothing changes that cuts a line.
func (g *Graph) passableNodes(plan *attr.Plan, directed bool) []bool {
	through := make([]bool, len(g.darts))
	par.Brief(len(g.darts), edgeChunk, func(lo, hi int) {
		var arriving, leaving []byte
		for v := int32(lo); v < int32(hi); v++ {
			if g.isPseudoNode(v) {
				arriving = g.appendSignature(arriving[:0], plan, g.darts[v][0]^1, directed)
				leaving = g.appendSignature(leaving[:0], plan, g.darts[v][1], directed)
				through[v] = bytes.Equal(arriving, leaving)
			}
		}
	})
	return through
}

func (g *Graph) appendSignature(text []byte, plan *attr.Plan, dart int32, directed bool) []byte {
	if text = plan.AppendSignature(text, g.passes(dart, directed)); directed {
		text = plan.AppendSignature(text, g.passes(dart^1, true))
	}
	return text
}

// passes returns those of an edge as seen from one of its darts; with
// directed, only those that run that way.
func (g *Graph) passes(dart int32, directed bool) []attr.Pass {
	passes := g.edges[dart/2].Passes
	if dart%2 == 1 {
		passes = attr.Reversed(passes)
	}
	if directed {
		passes = slices.DeleteFunc(slices.Clone(passes), func(p attr.Pass) bool { return p.Against })
	}
	return passes
}

// chainThrough returns the longest chain that has an edge, and runs its way. A ring starts with it.
func (g *Graph) chainThrough(e int32, through []bool) chain {
	follow := func(dart int32) (c chain, closed bool) {
		for c = (chain{dart}); through[g.node[dart^1]]; c = append(c, dart) {
			if dart = g.onward(dart ^ 1); dart == c[0] {
				return c, true
			}
		}
		return c, false
	}
	ahead, closed := follow(2 * e)
	if closed || !through[g.node[2*e]] {
		return ahead
	}
	back, _ := follow(2*e + 1)
	return append(back.reversed(), ahead[1:]...)
}

func (g *Graph) link(c chain, directed bool) link {
	l := link{c, make([]attr.Piece, len(c))}
	for i, dart := range c {
		l.pieces[i] = attr.Piece{Length: g.edges[dart/2].Length, Passes: g.passes(dart, directed)}
	}
	return l
}

func (l link) reversed() link {
	back := link{l.chain.reversed(), make([]attr.Piece, len(l.pieces))}
	for i, piece := range l.pieces {
		back.pieces[len(l.pieces)-1-i] = attr.Piece{Length: piece.Length, Passes: attr.Reversed(piece.Passes)}
	}
	return back
}

// trace returns the line along a chain.
func (g *Graph) trace(c chain) geo.Geometry {
	if len(c) == 1 && c[0]%2 == 0 {
		return g.edges[c[0]/2].Line
	}
	line, positions := geo.Geometry{Type: geo.LineString}, 1
	for _, dart := range c {
		line.Layout |= g.edges[dart/2].Line.Layout
		positions += g.segments(dart / 2)
	}
	line.Coords = make([]float64, 0, positions*line.Layout.Stride())
	for _, dart := range c {
		extendLine(&line, &g.edges[dart/2].Line, dart%2 == 1)
	}
	return line
}

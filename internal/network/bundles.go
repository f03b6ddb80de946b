// Package network reads a drawing by its pipes rather than by its lines, and
// writes it as a network: merged, as routes, or with each line's place in its bundle.
//
// A bundle is the strands of one pipe, and a stretch is a longest run of pipes
// that the same passes follow from end to end, with no junction on the way. The
// stretches are the edges of the network, and their ends are its nodes.
package network

import (
	"sort"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/reduce"
)

// Pipe returns the pipe of a strand, or cpipe.None for an inner edge.
func Pipe(d *reduce.Drawing, e cpipe.Edge) int { return int(d.DartPort[2*e] >> 1) }

// LineOf returns the number in d.Lines of the line that has an edge.
func LineOf(d *reduce.Drawing, e cpipe.Edge) int {
	return sort.Search(len(d.Lines), func(i int) bool { return d.Lines[i].End > e })
}

// Features returns the position in the layer of each edge's feature.
func Features(d *reduce.Drawing, edges []cpipe.Edge) []int {
	positions := make([]int, len(edges))
	for i, e := range edges {
		positions[i] = int(d.Lines[LineOf(d, e)].Feature)
	}
	return positions
}

// Widths returns the number of strands in each pipe.
func Widths(d *reduce.Drawing) []int32 {
	widths := make([]int32, len(d.PortCluster)/2, len(d.PortCluster)/2+1)
	for e := range cpipe.Edge(len(d.DartPort) / 2) {
		if pipe := Pipe(d, e); pipe != cpipe.None {
			widths[pipe]++
		}
	}
	return widths
}

// bundles lists the strands of each pipe, ascending.
type bundles struct {
	start   []int32
	strands []cpipe.Edge
}

func newBundles(d *reduce.Drawing) bundles {
	start := append(Widths(d), 0)
	for pipe := 1; pipe < len(start); pipe++ {
		start[pipe] += start[pipe-1]
	}
	strands := make([]cpipe.Edge, start[len(start)-1])
	for e := cpipe.Edge(len(d.DartPort)/2) - 1; e >= 0; e-- {
		if pipe := Pipe(d, e); pipe != cpipe.None {
			start[pipe]--
			strands[start[pipe]] = e
		}
	}
	return bundles{start, strands}
}

func (b bundles) of(pipe int) []cpipe.Edge { return b.strands[b.start[pipe]:b.start[pipe+1]] }

// onwardPorts returns, for each port, the port through which just the same
// passes leave the cluster, or cpipe.None where the bundle changes.
func onwardPorts(d *reduce.Drawing) []cpipe.Port {
	const unseen = -2
	onward := make([]cpipe.Port, len(d.PortCluster))
	for port := range onward {
		onward[port] = unseen
	}
	link := func(from, to cpipe.Port) {
		switch {
		case from == cpipe.None:
		case from == to, onward[from] != unseen && onward[from] != to:
			onward[from] = cpipe.None
		default:
			onward[from] = to
		}
	}
	for _, line := range d.Lines {
		arrival := cpipe.Port(cpipe.None)
		for e := line.First; e < line.End; e++ {
			link(arrival, d.DartPort[2*e])
			link(d.DartPort[2*e], arrival)
			arrival = d.DartPort[2*e+1]
		}
		link(arrival, cpipe.None)
	}
	for port, next := range onward {
		if next < 0 || onward[next] != cpipe.Port(port) {
			onward[port] = cpipe.None
		}
	}
	return onward
}

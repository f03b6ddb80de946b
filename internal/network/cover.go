package network

import (
	"context"

	"github.com/unlap/unlap/cpipe"
)

// cover returns, for each set of lines, passes that cover every pipe of the
// set just once. They are cut where the set branches, so that they meet at
// their ends. A set lists numbers of the drawing's lines, ascending.
func (n *Stretches) cover(ctx context.Context, sets [][]int32) ([][]Pass, error) {
	// Each holds the latest set, counted from 1, to cover a pipe, to run through a
	// cluster, or to end or meet itself there.
	covers, visits, ends := make([]int, len(n.d.PortCluster)/2), make([]int, n.d.Clusters), make([]int, n.d.Clusters)
	covered := make([][]Pass, len(sets))
	var runs []Pass
	for i, lines := range sets {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		runs = runs[:0]
		for _, line := range lines {
			runs = n.appendUncovered(runs, line, covers, i+1)
		}
		for _, run := range runs {
			ends[n.cluster(2*run.First)], ends[n.cluster(2*run.End-1)] = i+1, i+1
			for e := run.First + 1; e < run.End; e++ {
				if cluster := n.cluster(2 * e); n.role[n.d.DartPort[2*e]] == stop {
					if visits[cluster] == i+1 {
						ends[cluster] = i + 1
					}
					visits[cluster] = i + 1
				}
			}
		}
		for _, run := range runs {
			for e := run.First; e < run.End; e++ {
				if e == run.End-1 || ends[n.cluster(2*e+1)] == i+1 && n.role[n.d.DartPort[2*e+1]] == stop {
					covered[i] = append(covered[i], Pass{run.Line, run.First, e + 1})
					run.First = e + 1
				}
			}
		}
	}
	return covered, nil
}

// appendUncovered appends the parts of a line whose pipes its set does not yet
// cover, and covers them.
func (n *Stretches) appendUncovered(runs []Pass, line int32, covers []int, set int) []Pass {
	for e := n.d.Lines[line].First; e < n.d.Lines[line].End; e++ {
		pipe := Pipe(n.d, e)
		if covers[pipe] == set {
			continue
		}
		covers[pipe] = set
		if last := len(runs) - 1; last >= 0 && runs[last].Line == line && runs[last].End == e {
			runs[last].End++
		} else {
			runs = append(runs, Pass{line, e, e + 1})
		}
	}
	return runs
}

func (n *Stretches) cluster(dart cpipe.Edge) cpipe.Cluster {
	return n.d.VertexCluster[n.d.DartVertex[dart]]
}

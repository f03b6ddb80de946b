package validate

import (
	"context"
	"math"
	"slices"

	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/plane/boxtree"
)

// An intersection is two segments, the lower first, that meet other than in a
// join. Segment i runs from point i to the next.
type intersection struct {
	i, j int32
	how  plane.Relation
}

// intersect finds the intersections. Those of lines that have not changed are taken from earlier.
func (c *course) intersect(ctx context.Context, earlier *course) error {
	changed, others := make([]int32, 0, len(c.Points)), []int32(nil)
	for l, isChanged := range c.changed {
		list := &others
		if isChanged {
			list = &changed
		}
		for i := c.Start[l]; i+1 < c.Start[l+1]; i++ {
			*list = append(*list, i)
		}
	}
	grid := boxtree.NewGrid(plane.BoundOf(c.Points))
	box := func(i int32) boxtree.Box { return grid.Box(c.Points[i], c.Points[i+1]) }
	tree := boxtree.Build(changed, box)

	const chunk, run = 512, 16
	segments := append(changed, others...)
	found := make([][]intersection, (len(segments)+chunk-1)/chunk)
	err := par.For(ctx, len(segments), chunk, func(_, lo, hi int) {
		var near []int32
		var boxes [run]boxtree.Box
		var focus boxtree.Focus
		for k, i := range segments[lo:hi] {
			if k%run == 0 {
				next := segments[lo+k : min(lo+k+run, hi)]
				for n, j := range next {
					boxes[n] = box(j)
				}
				focus = tree.Focus(boxtree.Around(boxes[:len(next)]))
			}
			near = focus.SearchUpTo(boxes[k%run], near[:0], math.MaxInt)
			line := plane.NewLine(c.Points[i], c.Points[i+1])
			for _, j := range near {
				if (j > i || lo+k >= len(changed)) && !line.PlainlyMisses(&c.Points[j], &c.Points[j+1]) {
					if how := c.relate(i, j); how != plane.Disjoint {
						found[lo/chunk] = append(found[lo/chunk], intersection{min(i, j), max(i, j), how})
					}
				}
			}
		}
	})
	c.intersections = slices.Concat(found...)
	if earlier != nil {
		c.inherit(earlier)
	}
	return err
}

func (c *course) inherit(earlier *course) {
	for _, x := range earlier.intersections {
		if a, b := earlier.line[x.i], earlier.line[x.j]; !c.changed[a] && !c.changed[b] {
			i, j := x.i-earlier.Start[a]+c.Start[a], x.j-earlier.Start[b]+c.Start[b]
			c.intersections = append(c.intersections, intersection{i, j, x.how})
		}
	}
}

// relate is [plane.Relate], except that segments do not touch where they are joined.
func (c *course) relate(i, j int32) plane.Relation {
	for _, end := range [4][4]int32{{i + 1, i, j, j + 1}, {i, i + 1, j + 1, j}, {i, i + 1, j, j + 1}, {i + 1, i, j + 1, j}} {
		if c.node[end[0]] == c.node[end[2]] {
			if plane.SameRay(c.Points[end[0]], c.Points[end[1]], c.Points[end[3]]) {
				return plane.Overlaps
			}
			return plane.Disjoint
		}
	}
	return plane.Relate(c.Points[i], c.Points[i+1], c.Points[j], c.Points[j+1])
}

// classify sorts the intersections into crossings and faults.
func (c *course) classify(f *Findings) {
	var visits []visit
	for _, x := range c.intersections {
		switch lines := [2]int32{c.line[x.i], c.line[x.j]}; x.how {
		case plane.Crosses:
			f.Crossings = append(f.Crossings, lines)
		case plane.Overlaps:
			f.Faults = append(f.Faults, Fault{Overlap, lines, c.Points[x.i]})
		default:
			a, b := c.touch(x.i, x.j)
			visits = append(visits, a, b)
		}
	}
	c.classifyVisits(visits, f)
}

// someCrossing returns the first intersection as a fault. If there are too many
// crossings, nothing tells which of them is the needless one.
func (c *course) someCrossing() Fault {
	x := c.intersections[0]
	return Fault{ExtraCrossing, [2]int32{c.line[x.i], c.line[x.j]}, c.Points[x.i]}
}

package network

import (
	"context"
	"slices"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/par"
)

// Lines are a network as it is written.
type Lines struct {
	Features []geo.Feature
	// Passes are those along each line.
	Passes [][]attr.Pass
	// Fields are the declared columns.
	Fields []geo.Field
	// Disputed names the properties that lost a value because sources disagree.
	Disputed []string
	// Joined says that some line is made of several edges.
	Joined bool
}

func newLines(plan *attr.Plan, count int) Lines {
	lines := Lines{Features: make([]geo.Feature, count), Passes: make([][]attr.Pass, count), Fields: plan.Fields()}
	if count == 0 {
		lines.Fields = append(lines.Fields, plan.AddedFields()...)
	}
	return lines
}

// FirstSources returns the position in the input of each line's first feature.
func (l *Lines) FirstSources() []int32 {
	first := make([]int32, len(l.Passes))
	for i, passes := range l.Passes {
		first[i] = slices.MinFunc(passes, func(a, b attr.Pass) int { return int(a.Feature - b.Feature) }).Feature
	}
	return first
}

// Cut counts the features, of so many, that are in more than one line.
func (l *Lines) Cut(features int) (cut int) {
	const several = -2
	lineOf := flat.Filled[int32](features, none)
	for i, passes := range l.Passes {
		for _, pass := range passes {
			if in := &lineOf[pass.Feature]; *in == none {
				*in = int32(i)
			} else if *in != several && *in != int32(i) {
				*in, cut = several, cut+1
			}
		}
	}
	return cut
}

type merger struct {
	attr.Merger
	// Padding keeps two workers out of one cache line.
	_ [64]byte
}

// Merge writes each edge as a line, with the properties that the plan makes. A
// line that is one-way runs with its traffic.
func Merge(ctx context.Context, edges []Edge, plan *attr.Plan) (*Lines, error) {
	lines := newLines(plan, len(edges))
	mergers := make([]merger, par.Workers())
	err := par.For(ctx, len(edges), edgeChunk, func(worker, lo, hi int) {
		for i := lo; i < hi; i++ {
			line, passes := edges[i].Line, edges[i].Passes
			if plan.Travel(passes) == attr.Against {
				line, passes = reversedLine(line), attr.Reversed(passes)
			}
			lines.Features[i], lines.Passes[i] = geo.Feature{Properties: mergers[worker].Properties(plan, passes), Geometry: line}, passes
		}
	})
	lines.Disputed = disputed(mergers)
	return &lines, err
}

func disputed(mergers []merger) []string {
	agreements := make([]*attr.Agreement, len(mergers))
	for i := range mergers {
		agreements[i] = &mergers[i].Agreement
	}
	return attr.Disputed(agreements...)
}

package network

import (
	"context"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/par"
)

// Lines are a network as it is written.
type Lines struct {
	Features []geo.Feature
	// FirstSource is the position in the input of each line's first feature.
	FirstSource []int32
	// Fields are the declared columns.
	Fields []geo.Field
	// Disputed names the properties that lost a value because sources disagree.
	Disputed []string
}

type merger struct {
	attr.Merger
	// Padding keeps two workers out of one cache line.
	_ [64]byte
}

// Merge writes each edge as a line, with the properties that the plan makes.
func Merge(ctx context.Context, edges []Edge, plan *attr.Plan) (*Lines, error) {
	lines := &Lines{Features: make([]geo.Feature, len(edges)), FirstSource: make([]int32, len(edges)), Fields: plan.Fields()}
	if len(edges) == 0 {
		lines.Fields = append(lines.Fields, plan.AddedFields()...)
	}
	mergers := make([]merger, par.Workers())
	err := par.For(ctx, len(edges), edgeChunk, func(worker, lo, hi int) {
		for i := lo; i < hi; i++ {
			e := &edges[i]
			lines.Features[i] = geo.Feature{Properties: mergers[worker].Properties(plan, e.Passes), Geometry: e.Line}
			lines.FirstSource[i] = e.Passes[0].Feature
		}
	})
	lines.Disputed = disputed(mergers)
	return lines, err
}

func disputed(mergers []merger) []string {
	agreements := make([]*attr.Agreement, len(mergers))
	for i := range mergers {
		agreements[i] = &mergers[i].Agreement
	}
	return attr.Disputed(agreements...)
}

package match

import (
	"context"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/par"
)

// A Tally has the passes along each piece of a base, which is all that merging needs of routes.
type Tally struct {
	*Base
	passes [][]attr.Pass
	// features counts those that were added.
	features int32
}

// NewTally returns one with no passes.
func (b *Base) NewTally() *Tally { return &Tally{Base: b, passes: make([][]attr.Pass, len(b.Pieces))} }

// Add takes in a layer, whose features follow those of the layers before it.
func (t *Tally) Add(laid *Laid) {
	for _, routes := range laid.routes {
		// The unmatched parts keep their share, so that none is counted twice.
		length := 0.0
		for _, route := range routes {
			length += route.Left
			for _, pass := range route.Passes {
				length += pass.Length
			}
		}
		for _, route := range routes {
			for _, pass := range route.Passes {
				t.passes[pass.Piece] = append(t.passes[pass.Piece],
					attr.Pass{Feature: t.features, Against: pass.Against, Share: pass.Length / length, Cover: pass.Cover})
			}
		}
		t.features++
	}
}

// Merge returns a feature for each piece of the base, with the totals of the
// routes along it, and the feature of the base that each is from.
func (t *Tally) Merge(ctx context.Context, plan *attr.OntoPlan) (lines []geo.Feature, from []int32, err error) {
	lines, from = make([]geo.Feature, len(t.Pieces)), make([]int32, len(t.Pieces))
	err = par.For(ctx, len(t.Pieces), 256, func(_, lo, hi int) {
		var merger attr.Merger
		for i := lo; i < hi; i++ {
			piece := &t.Pieces[i]
			lines[i] = geo.Feature{Properties: merger.Onto(plan, int(piece.Feature), t.passes[i]), Geometry: piece.Line}
			from[i] = piece.Feature
		}
	})
	return lines, from, err
}

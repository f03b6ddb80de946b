package match

import (
	"context"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/par"
)

// Merge returns a feature for each piece of the base, with the totals of the
// routes along it, and the feature of the base that each is from.
func (b *Base) Merge(ctx context.Context, laid *Laid, plan *attr.OntoPlan) (lines []geo.Feature, from []int32, err error) {
	passes := make([][]attr.Pass, len(b.Pieces))
	for feature, routes := range laid.routes {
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
				passes[pass.Piece] = append(passes[pass.Piece],
					attr.Pass{Feature: int32(feature), Against: pass.Against, Share: pass.Length / length, Cover: pass.Cover})
			}
		}
	}
	lines, from = make([]geo.Feature, len(b.Pieces)), make([]int32, len(b.Pieces))
	err = par.For(ctx, len(b.Pieces), 256, func(_, lo, hi int) {
		var merger attr.Merger
		for i := lo; i < hi; i++ {
			piece := &b.Pieces[i]
			lines[i] = geo.Feature{Properties: merger.Onto(plan, int(piece.Feature), passes[i]), Geometry: piece.Line}
			from[i] = piece.Feature
		}
	})
	return lines, from, err
}

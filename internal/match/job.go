package match

import (
	"context"
	"slices"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/progress"
)

// A Job lays whole layers on a base, on all cores, and adds up their figures.
// The layers may be the batches of one file.
type Job struct {
	*Base
	Figures
	workers []*Matcher
}

// NewJob returns a job that has laid nothing yet.
func (b *Base) NewJob() *Job { return &Job{Base: b, workers: make([]*Matcher, par.Workers())} }

// Laid is a layer as laid on the base.
type Laid struct {
	// Layer has every feature, with each line replaced by its route.
	Layer *geo.Layer
	// Unmatched has copies of the features that have such parts, with only those.
	Unmatched *geo.Layer
	// routes are those of each feature's lines.
	routes [][]Route
}

// Lay matches every line of a layer.
func (j *Job) Lay(ctx context.Context, lines *features.Lines) (*Laid, error) {
	laid := &Laid{Layer: features.WithOwnParts(lines.Layer), routes: make([][]Route, len(lines.Layer.Features))}
	all := laid.Layer.Features
	// One track can be a day's driving, so they are handed out singly.
	err := par.For(ctx, len(all), 1, func(worker, i, _ int) {
		if !lines.Has(i) {
			return
		}
		progress.Report(ctx, "matching", float64(i)/float64(len(all)))
		if j.workers[worker] == nil {
			j.workers[worker] = j.NewMatcher()
		}
		for line := range all[i].Geometry.Lines(lines.Rings) {
			route, _ := j.workers[worker].Match(ctx, line) // For returns the end of the context.
			*line, laid.routes[i] = route.Line, append(laid.routes[i], route)
		}
	})
	if err != nil {
		return nil, err
	}
	if lines.Rings {
		laid.Layer = features.WithClosedRings(laid.Layer)
	}
	laid.Unmatched = &geo.Layer{CRS: lines.Layer.CRS, Fields: lines.Layer.Fields, Parquet: lines.Layer.Parquet}
	for i, routes := range laid.routes {
		var parts []geo.Geometry
		for _, route := range routes {
			j.add(route.Figures)
			parts = append(parts, route.Unmatched...)
		}
		if parts = slices.DeleteFunc(parts, func(part geo.Geometry) bool { return part.Len() == 0 }); len(parts) > 0 {
			f := features.Detached(&all[i])
			for k := range parts {
				parts[k].Coords = slices.Clone(parts[k].Coords)
			}
			if f.Geometry = (geo.Geometry{Type: geo.MultiLineString, Parts: parts}); len(parts) == 1 {
				f.Geometry = parts[0]
			}
			laid.Unmatched.Features, laid.Unmatched.Numbers = append(laid.Unmatched.Features, f), append(laid.Unmatched.Numbers, lines.Layer.Number(i))
		}
	}
	return laid, nil
}

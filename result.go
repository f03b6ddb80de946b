package unlap

import (
	"context"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/option"
	"github.com/unlap/unlap/internal/progress"
	"github.com/unlap/unlap/internal/routemap/tiles"
)

// A Result is what an operation found and made.
type Result struct {
	// OK is false for a "no": from Check, or from Separate with Strict or Like.
	OK     bool
	Report Report
	// Layer is the output. It is nil from Check, and after a "no".
	Layer *geo.Layer
	// Conflicts, from Check and Separate, has a feature for each conflict of the
	// report, with the properties kind, features and reason, and size and ids if
	// faults of a network were sought. It is the stretch if only overlaps were sought, and else a point.
	Conflicts *geo.Layer
	// Orders, if asked for, OK and separable, has a line for each
	// pipe, whose property features lists what it carries from left to right.
	Orders *geo.Layer
	// Unmatched, with an [Onto], has the features with parts that found no road,
	// each with just those parts.
	Unmatched *geo.Layer
	// Nodes, if asked of Clean, has the points at which lines end, with the properties
	// node, degree and component.
	Nodes *geo.Layer
	// Changes, if asked of Clean, has a line for each edit, with the properties kind,
	// features and size.
	Changes *geo.Layer
	// Stops, from Separate with Stops, has a mark for each station, with the
	// properties name, routes and stop_ids: a line across its lanes, or a point on one.
	Stops *geo.Layer

	routeMap *routeMap
	tiles    *tiles.Set
	// input, base and style are for the plots.
	input *geo.Layer
	base  *geo.Layer
	style plotStyle
	// inDegrees is the result to plot, if this one is in grads or the like.
	inDegrees *Result
}

// layers returns every layer that a result can have.
func (r *Result) layers() []**geo.Layer {
	return []**geo.Layer{&r.Layer, &r.Conflicts, &r.Orders, &r.Unmatched, &r.Stops, &r.Nodes, &r.Changes}
}

// An OptionError is a fault that another value of an option would cure. Its
// field Flag names the option as the command does, such as "--group-by", and Err
// says what is wrong. Package geofile returns such errors too; find one with
// [errors.As].
type OptionError = option.Error

// WithProgress returns a context in which operations, and geofile's readers and
// writers, say what share of a stage is done, from 0 to 1. They call report often
// and from any goroutine. The names of the stages are for people, and may change.
func WithProgress(ctx context.Context, report func(stage string, share float64)) context.Context {
	return progress.With(ctx, report)
}

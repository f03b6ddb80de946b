package unlap

import (
	"context"

	"github.com/unlap/unlap/internal/collapse"
	"github.com/unlap/unlap/internal/hint"
	"github.com/unlap/unlap/reduce"
)

// draw reduces the input's lines, and warns of what the width has done to them.
// Only in a network to route on does it matter that lines meet.
func (in *input) draw(ctx context.Context, report *Report, routable bool) ([]*reduce.Drawing, error) {
	var effects collapse.Effects
	drawings, err := reduce.Reduce(collapse.WithEffects(ctx, &effects), in.Drawn, in.reduce)
	switch {
	case err != nil:
	case effects.Crowded:
		report.warn("--width %g is as large as the blocks, so it fuses separate streets, and leaves thin faces where a point "+
			"would have to move over twice as far; the width of the widest divided road is enough", in.reduce.Width)
	case routable && len(effects.LostBridges) > 0:
		report.warn("%s", hint.LostBridges(in.Layer, len(effects.LostBridges), drawings[0].Unwrap(effects.LostBridges[0]), in.reduce.GroupBy))
	}
	return drawings, err
}

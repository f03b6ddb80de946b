package unlap

import (
	"context"

	"github.com/unlap/unlap/internal/collapse"
	"github.com/unlap/unlap/reduce"
)

// draw reduces the input's lines, and warns if the width is too large for them.
func (in *input) draw(ctx context.Context, report *Report) ([]*reduce.Drawing, error) {
	return reduce.Reduce(collapse.OnCrowding(ctx, func() {
		report.warn("--width %g is as large as the blocks, so it fuses separate streets, and leaves thin faces where a point "+
			"would have to move over twice as far; the width of the widest divided road is enough", in.reduce.Width)
	}), in.Drawn, in.reduce)
}

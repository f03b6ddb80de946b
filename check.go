package unlap

import (
	"context"
	"errors"

	"github.com/unlap/unlap/geo"
)

// Check says whether the lines of a layer can be pulled apart with no crossing.
func Check(ctx context.Context, layer *geo.Layer, opts CheckOptions) (*Result, error) {
	return nil, errors.ErrUnsupported
}

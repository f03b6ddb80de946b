package unlap

import (
	"context"
	"errors"

	"github.com/unlap/unlap/geo"
)

// Merge writes each stretch of a layer's lines once, with its sources.
func Merge(ctx context.Context, layer *geo.Layer, opts MergeOptions) (*Result, error) {
	return nil, errors.ErrUnsupported
}

package unlap

import (
	"context"
	"errors"

	"github.com/unlap/unlap/geo"
)

// Separate draws the lines of a layer as lanes, with as few crossings as it can find.
func Separate(ctx context.Context, layer *geo.Layer, opts SeparateOptions) (*Result, error) {
	return nil, errors.ErrUnsupported
}

package cpipe

import (
	"context"
	"errors"
)

// contract decides a valid instance in any class by pipe contraction. It
// returns nil for a no.
func contract(ctx context.Context, in *Instance) (*Solution, error) {
	return nil, errors.ErrUnsupported
}

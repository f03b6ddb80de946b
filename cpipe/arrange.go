package cpipe

import (
	"context"
	"errors"
)

// Side is the side that strands keep to where it costs no crossing. A strand
// runs from its even dart to its odd one.
type Side uint8

// The sides.
const (
	Right Side = iota
	Left
)

// Arrange returns an order with few crossings, and none if v is a yes. v is
// what Decide returned for in.
func Arrange(ctx context.Context, in *Instance, v *Verdict, side Side) (*Solution, error) {
	return nil, errors.ErrUnsupported
}

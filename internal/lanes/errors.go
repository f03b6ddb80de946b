package lanes

import (
	"errors"
	"fmt"

	"github.com/unlap/unlap/internal/lanes/layout"
	"github.com/unlap/unlap/internal/lanes/validate"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/reduce"
)

// An explainer words errors for the user.
type explainer struct {
	d      *reduce.Drawing
	number func(feature int) int
}

func (e explainer) feature(line int32) int {
	if e.number == nil {
		return int(e.d.Lines[line].Feature)
	}
	return e.number(int(e.d.Lines[line].Feature))
}

// explain returns err with the features and the place that it concerns, if it has any.
func (e explainer) explain(err error) error {
	if crowded, ok := errors.AsType[*layout.TooCloseError](err); ok {
		return fmt.Errorf("feature %d: the lines at %s are %w; use a larger --snap, --gap or --max-shift",
			e.feature(crowded.Line), plane.Text(e.d.Unwrap(crowded.At)), err)
	}
	f, ok := errors.AsType[validate.Fault](err)
	if !ok {
		return err
	}
	a, b := e.feature(f.Lines[0]), e.feature(f.Lines[1])
	who := fmt.Sprintf("features %d and %d", a, b)
	if a == b {
		who = fmt.Sprintf("feature %d", a)
	}
	return fmt.Errorf("the lanes of %s would %w at %s; try another --snap or --gap, and please report this input", who, err, plane.Text(e.d.Unwrap(f.At)))
}

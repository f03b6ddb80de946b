package match

import (
	"github.com/unlap/unlap/internal/plane"
)

// All costs are lengths. A route costs its own length, and these are added. The
// numbers were tuned on planted trips and on real tracks; see docs/matching.md.
const (
	// offsetCost is what a sample pays at one noise from its road, in noises.
	// It grows with the square of the offset up to outlierOffset noises, and
	// evenly beyond, so that one wild point draws no detour.
	offsetCost, outlierOffset = 0.5, 3.5
	// turnCost is that of a right angle at a node, in noises. It keeps a route
	// from weaving between two carriageways.
	turnCost = 0.2
	// uTurnCost, in noises, is what keeps a route out of side streets.
	uTurnCost = 14.0
	// offBaseCost is the price of a unit of length off the base, and so the
	// longest detour that a long step may make.
	offBaseCost = 2.0
	// A line is sparse if its usual step is over sparseStep reaches. What one of its
	// steps has beyond twice that costs sparseCost more off the base, since a bus
	// may go a long way round from one stop to the next.
	sparseStep, sparseCost = 4.0, 4.0
	// leaveCost is that of leaving the base or coming back, in reaches or in the
	// line's usual steps, whichever is more.
	leaveCost = 2.0
	// usualNoise, in reaches, stands in for a line that has too few points to tell.
	usualNoise = 0.2
	// leastNoise, in reaches, is that of a line that lies exactly on the base.
	leastNoise = 0.002
	// independentSpacing, in noises, is how far apart samples must be to count
	// in full. A receiver makes much the same error at points that are close.
	independentSpacing = 8.0
)

// A model has the costs for one line.
type model struct {
	// noise is how far the line's points tend to lie from their roads.
	noise float64
	// shift undoes the error that all its points share.
	shift plane.Vec
	// leave is the cost of leaving the base, or of coming back to it.
	leave float64
	// step is the usual distance between its points, or 0 if they are too few to tell.
	step float64
}

// misfit returns the cost of a sample that lies at an offset from its road.
func (m *model) misfit(s *sample, offset float64) float64 {
	z := offset / m.noise
	if z > outlierOffset {
		return s.weight * offsetCost * m.noise * outlierOffset * (2*z - outlierOffset)
	}
	return s.weight * offsetCost * m.noise * z * z
}

func (m *model) uTurn() float64 { return uTurnCost * m.noise }

// turn returns the cost of passing from one dart to the next.
func (m *Matcher) turn(from, to int32) float64 {
	return turnCost * m.noise * (1 + m.heading[from^1].Dot(m.heading[to]))
}

// offBase returns the cost of a step that does not follow the base.
func (m *Matcher) offBase(step float64) float64 {
	if m.step > sparseStep*m.Reach {
		return offBaseCost*step + sparseCost*max(0, step-2*sparseStep*m.Reach)
	}
	return offBaseCost * step
}

// gap returns the cost of a step that leaves the base and comes back to it.
func (m *Matcher) gap(step float64) float64 { return 2*m.leave + m.offBase(step) }

package snap

import (
	"errors"

	"github.com/unlap/unlap/internal/progress"
)

const (
	// In the first rounds wedges are closed, each a step further.
	closingRounds = 4
	// After fullRounds nothing is smoothed and the radius halves in each round, so
	// that steps which undo each other cannot do so for ever.
	fullRounds = 8
	mostRounds = 200
)

// nearlyEqual is the distance, in tolerances, of vertices that differ by little more than rounding.
const nearlyEqual = 1.0 / 16

// snap brings the sources together and makes the edges plane.
func (m *noder) snap() {
	m.fixLoneVertices()
	// Vertices that all but coincide merge first, so that no centre parts them.
	m.merge(nearlyEqual * m.Tolerance)
	m.merge(m.Tolerance)
	m.land()
	m.thread(m.Tolerance, 0)
	m.settle()
	m.removeSpurs()
	if !m.KeepVertices {
		m.thin()
	}
}

// settle merges, threads and crosses until none of the three finds anything to
// do, which proves the edges plane.
func (m *noder) settle() {
	radius := m.Tolerance
	for round := 0; round < mostRounds && m.err == nil; round++ {
		progress.Report(m.ctx, "snapping", 0.7-0.2/float64(1+round))
		wedge := 0.0
		if round >= fullRounds {
			radius = max(radius/2, m.grain)
		} else if m.centre() {
			m.contract()
			if round < closingRounds {
				wedge = wedgeReach * m.Tolerance
			}
		}
		// Zips and crossings make new nodes, so they wait until threading has done what it can.
		if wedge > 0 && round >= closingRounds/2 {
			m.zip()
		}
		merged := m.merge(radius)
		threaded := m.thread(radius, wedge)
		if threaded && round == 0 {
			continue
		}
		if crossed := m.cross(); !merged && !threaded && !crossed && (wedge == 0 || round >= closingRounds/2) {
			return
		}
	}
	m.fail(errors.New("snapping does not settle on these lines; try another --snap"))
}

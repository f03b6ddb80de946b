package snap

import (
	"github.com/unlap/unlap/internal/option"
	"github.com/unlap/unlap/internal/progress"
)

const (
	// In the first rounds wedges are closed, each a step further.
	closingRounds = 4
	// After smoothingRounds nodes move only to relieve what the limit left undone.
	smoothingRounds = 8
	// After reliefRounds more the radius halves in each round, so that steps which
	// undo each other cannot do so for ever.
	reliefRounds = 8
	mostRounds   = 200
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

// settle smooths, merges, threads and crosses until nothing is left to do, which
// proves the edges plane.
func (m *noder) settle() {
	settled := false
	for round := 0; round < smoothingRounds && !settled; round++ {
		progress.Report(m.ctx, "snapping", 0.7-0.2/float64(1+round))
		settled = m.smoothingRound(round)
	}
	for round := 0; round < reliefRounds && (!settled || m.refused); round++ {
		if moved := m.refused && m.relieve(); settled && !moved {
			return
		}
		settled = m.plainRound(m.Tolerance)
	}
	for round, radius := 0, m.Tolerance; !settled; round++ {
		if round == mostRounds {
			m.fail(option.Errorf("--snap", "snapping does not settle on these lines; try another --snap"))
		}
		radius = max(radius/2, m.grain)
		settled = m.plainRound(radius)
	}
}

// smoothingRound reports whether the edges have settled.
func (m *noder) smoothingRound(round int) bool {
	wedge := 0.0
	if m.centre() {
		m.contract()
		if round < closingRounds {
			wedge = wedgeReach * m.Tolerance
		}
	}
	// Zips and crossings make new nodes, so they wait until threading has done what it can.
	if wedge > 0 && round >= closingRounds/2 {
		m.zip()
	}
	m.refused = false
	merged, threaded := m.merge(m.Tolerance), m.thread(m.Tolerance, wedge)
	if threaded && round == 0 {
		return false
	}
	return !m.cross() && !merged && !threaded && (wedge == 0 || round >= closingRounds/2)
}

// plainRound reports whether it found nothing to do, as it does after a failure.
func (m *noder) plainRound(radius float64) bool {
	m.refused = false
	merged, threaded, crossed := m.merge(radius), m.thread(radius, 0), m.cross()
	return !merged && !threaded && !crossed
}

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
//
// Each place goes through the same rounds whatever lies far from it, so a part of
// a map snaps as it does in the whole. Rounds are skipped only where they would
// change nothing anywhere.
func (m *noder) settle() {
	settled := false
	for round := 0; round < smoothingRounds && !settled; round++ {
		progress.Report(m.ctx, "snapping", 0.7-0.2/float64(1+round))
		settled = m.smoothingRound(round)
	}
	m.unfocus()
	for round := 0; round < reliefRounds && (m.relieve() || !settled); round++ {
		settled = m.plainRound(m.Tolerance)
	}
	for round, radius := 0, m.Tolerance; !settled; round++ {
		if round == mostRounds {
			m.fail(option.Errorf("--snap", "snapping does not settle on these lines; try another --snap"))
		}
		radius = max(radius/2, m.grain)
		settled = m.plainRound(radius)
	}
	m.unfocus()
}

// smoothingRound reports whether further ones would change nothing.
func (m *noder) smoothingRound(round int) bool {
	loose, smoothed := m.centre()
	smoothed = loose && m.contract() || smoothed
	wedge := 0.0
	if loose && round < closingRounds {
		wedge = wedgeReach * m.Tolerance
	}
	// Zips and crossings make new nodes, so they wait until threading has done what it can.
	zipping := round >= closingRounds/2
	smoothed = wedge > 0 && zipping && m.zip() || smoothed
	// A wedge reaches further than a focus does, so those rounds see everything.
	if round < closingRounds {
		m.forgetChanges()
	} else {
		m.focus()
	}
	merged, threaded := m.merge(m.Tolerance), m.thread(m.Tolerance, wedge)
	return round > 0 && !m.cross() && !smoothed && !merged && !threaded && (zipping || !loose)
}

// plainRound reports whether it found nothing to do, as it does after a failure.
func (m *noder) plainRound(radius float64) bool {
	m.focus()
	merged, threaded, crossed := m.merge(radius), m.thread(radius, 0), m.cross()
	return !merged && !threaded && !crossed
}

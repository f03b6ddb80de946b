package snap

import "errors"

// snap runs the steps that make the mesh plane.
func (m *mesh) snap() error {
	if len(m.sources) == 0 {
		return nil
	}
	if err := m.fixLoneVertices(); err != nil {
		return err
	}
	deadEnds := m.deadEnds()
	// Vertices that all but coincide merge first, so that no centre parts them.
	for _, radius := range [2]float64{m.Tolerance / 16, m.Tolerance} {
		if _, err := m.merge(radius); err != nil {
			return err
		}
	}
	if err := m.land(deadEnds); err != nil {
		return err
	}
	return m.settle()
}

// The radius of settling halves in each round after the first few, so that
// steps which undo each other cannot do so for ever.
const (
	fullRounds = 8
	mostRounds = 200
)

// settle threads, crosses and merges until none of them finds anything to do,
// which proves the mesh plane.
func (m *mesh) settle() error {
	radius := m.Tolerance
	for round := range mostRounds {
		if round >= fullRounds {
			radius = max(radius/2, m.grain)
		}
		threaded, err := m.thread(radius)
		if err != nil {
			return err
		}
		if threaded && round < 2 {
			continue // Threading removes most crossings.
		}
		crossed, err := m.cross()
		if err != nil {
			return err
		}
		merged, err := m.merge(radius)
		if err != nil || !threaded && !crossed && !merged {
			return err
		}
	}
	return errors.New("snapping does not settle on these lines; try another --snap")
}

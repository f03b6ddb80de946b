// Package relax widens the lanes of a mesh that are short of room.
//
// Each round finds contacts, wakes the nodes round those in need, solves for
// their moves and passes these through the gate. Every round ends on a valid
// mesh, so it may stop at any; dense knots never come fully to rest.
// All distances are in gaps.
package relax

import (
	"context"
	"math"
	"slices"

	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/progress"
)

type vec = plane.Vec

const none = mesh.None

const (
	// usualRounds is enough to double a hairline of a millionth of a gap twice over.
	usualRounds = 48
	// A knot with many joins opens more slowly, and gets more rounds while they are cheap.
	maxRounds, overtimeWork = 120, 4e6
	// The work is limited too, since a knot of thousands of lanes costs their square.
	leastWork, workPerPoint = 5e7, 2000
	// pointsPerWork is how many points cost one unit of work in a round, for indexing.
	pointsPerWork = 4
)

// A relaxation is what lasts from one round to the next.
type relaxation struct {
	m     *mesh.Mesh
	round round
	// motion has an entry for each point.
	motion []motion
	survey *survey
	// pinchChecks counts the searches for pinches, each of which covers the whole mesh.
	pinchChecks int
}

// A motion is what a node did in the rounds so far.
type motion struct {
	// last is its move in the last round, as a first guess at the next.
	last [2]float32
	// damping rises when the gate holds it back.
	damping uint8
}

// Relax widens the lanes of m, as far as reasonable work gets it.
func Relax(ctx context.Context, m *mesh.Mesh) {
	var active, restless []int32
	for i := range m.Len() {
		if m.IsNode(i) {
			active = append(active, i)
		}
	}
	if !slices.ContainsFunc(active, func(i int32) bool { return m.At(i).Is(mesh.Movable) }) {
		return
	}
	r := &relaxation{m: m, motion: make([]motion, m.Len()), survey: newSurvey(m)}
	active = append(active, r.split(ctx, wedgeCuts(m, active))...)
	work := func() int64 { return m.Work() + r.survey.work.Load() }
	budget := work() + leastWork + workPerPoint*int64(m.Len())
	for ; r.round < maxRounds && work() < budget && len(active) > 0 && ctx.Err() == nil; r.round++ {
		progress.Report(ctx, "widening lanes", math.Sqrt(min(1, float64(r.round)/usualRounds)))
		if r.round >= usualRounds {
			budget = min(budget, work()+overtimeWork) - int64(m.Len())/pointsPerWork
		}
		m.Reindex()
		r.survey.reset()
		if r.round > 0 {
			active = surroundings(ctx, m, active)
		}
		r.survey.watch(ctx, active)
		awake := wake(ctx, r.survey, r.round, restless)
		active, restless = r.commit(ctx, solve(ctx, r.survey, r.motion, awake))
		active = r.remesh(ctx, active, awake)
	}
}

// mostDamping is where a node that the gate keeps holding back is left to sleep.
const mostDamping = 4

// commit makes the moves. It returns the nodes that moved enough to matter to
// their neighbours, and those of them that are still on their way.
func (r *relaxation) commit(ctx context.Context, shifts []mesh.Shift) (active, restless []int32) {
	m := r.m
	for i, retreats := range m.Move(ctx, shifts, nil, 1, 0.5, 0.25, 0.12) {
		s := shifts[i]
		p, motion := m.At(s.Node), &r.motion[s.Node]
		if p.Flags |= mesh.Relaxed; retreats > 0 {
			motion.damping = min(motion.damping+1, mostDamping)
		} else if motion.damping > 0 {
			motion.damping--
		}
		by := m.Scale(s.Node).Step(s.From, p.Pos())
		moved := by.Len()
		motion.last = [2]float32{float32(by.X), float32(by.Y)}
		if moved > r.round.noticedMove()*r.survey.spacing(s.Node) || retreats > 0 && motion.damping < mostDamping || r.round.isEarly() {
			active = append(active, s.Node)
		}
		if moved > r.round.restlessMove() {
			restless = append(restless, s.Node)
		}
	}
	return active, restless
}

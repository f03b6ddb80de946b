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
	// usualRounds is enough to open a hairline of a millionth of a gap, with some to spare.
	usualRounds = 28
	// A knot with many joins opens more slowly, and gets more rounds while they are cheap.
	maxRounds, overtimeWork = 120, 8e6
	// pointsPerWork is how many points cost one unit of work in a round, for indexing.
	pointsPerWork = 32
)

// A relaxation is what lasts from one round to the next.
type relaxation struct {
	m     *mesh.Mesh
	round round
	// motion has an entry for each point.
	motion []motion
	survey *survey
	// moved are the nodes whose surroundings have yet to be looked at.
	moved []int32
	// pinchChecks counts the searches for pinches, each of which covers the whole mesh.
	pinchChecks int
	// shifted are the nodes that have moved at all since the last search for near misses, and mends counts those.
	shifted []int32
	mends   int
}

// A motion is what a node did in the rounds so far.
type motion struct {
	// last is its move in the last round, as a first guess at the next.
	last [2]float32
	// damping rises when the gate holds it back.
	damping uint8
	// tight says that the lanes round it were so close that they must be still.
	tight bool
}

// Relax widens the lanes of m, as far as reasonable work gets it.
func Relax(ctx context.Context, m *mesh.Mesh) {
	var restless []int32
	active := m.Where(ctx, func(i int32) bool { return m.IsNode(i) && !m.At(i).Is(mesh.Tangled) })
	if !slices.ContainsFunc(active, func(i int32) bool { return m.At(i).Is(mesh.Movable) }) {
		return
	}
	r := &relaxation{m: m, motion: make([]motion, m.Len()), survey: newSurvey(m)}
	active = append(active, r.split(ctx, wedgeCuts(ctx, m, active))...)
	for ; r.round < maxRounds && (m.Spare() > 0 || r.round == 0) && len(active)+len(r.moved) > 0 && ctx.Err() == nil; r.round++ {
		progress.Report(ctx, "widening lanes", math.Sqrt(min(1, float64(r.round)/float64(usualRounds))))
		if r.round >= usualRounds {
			m.Allow(min(m.Spare(), overtimeWork))
		}
		m.Charge(int(m.Len()) / pointsPerWork)
		m.Reindex()
		active = r.toWatch(ctx, active)
		r.survey.reset(active, r.round)
		r.survey.watch(ctx, r.survey.suspects(ctx, active, r.round, r.motion))
		awake := wake(ctx, r.survey, r.round, restless)
		r.survey.markHairlines()
		active, restless = r.commit(ctx, solve(ctx, r.survey, r.motion, awake))
		active = r.withMisses(ctx, r.remesh(ctx, active, awake))
	}
	m.Reindex()
	r.nudge(ctx)
}

// Surroundings are looked at every surroundRounds, since the nodes that move are
// mostly the same ones, and in each round once no more than fewNodes move.
const surroundRounds, fewNodes = 4, 500

// toWatch returns the active nodes, ascending, and now and then those that they may have come near.
func (r *relaxation) toWatch(ctx context.Context, active []int32) []int32 {
	if r.round == 0 {
		return active
	}
	if r.mends == 0 {
		r.moved = append(r.moved, active...)
		if r.round%surroundRounds == 0 || len(active) <= fewNodes {
			active, r.moved = r.survey.surroundings(ctx, r.moved), r.moved[:0]
			return active
		}
	}
	return r.survey.marks().Sorted(slices.DeleteFunc(active, func(i int32) bool { return r.m.At(i).Dropped() }))
}

// tightSpacing is the distance between lanes that one round seldom brings to full width.
const tightSpacing = 0.7

// Small moves add up across a bundle, so in one of fewer lanes than this they count
// for less, unless they are opening a knot.
const wideBundle = 8

// mostDamping is where a node that the gate keeps holding back is left to sleep.
const mostDamping = 4

// commit makes the moves. It returns the nodes that moved enough to matter to
// their neighbours, and those of them that are still on their way.
func (r *relaxation) commit(ctx context.Context, shifts []mesh.Shift) (active, restless []int32) {
	m := r.m
	for i, retreats := range m.Move(ctx, shifts, nil, 1, 0.65, 0.42, 0.27) {
		s := shifts[i]
		p, motion := m.At(s.Node), &r.motion[s.Node]
		if !p.Is(mesh.Relaxed) || r.mends > 0 {
			r.shifted = append(r.shifted, s.Node)
		}
		if p.Flags |= mesh.Relaxed; retreats > 0 {
			motion.damping = min(motion.damping+1, mostDamping)
		} else if motion.damping > 0 {
			motion.damping--
		}
		by := m.Scale(s.Node).Step(s.From, p.Pos())
		moved := by.Len()
		if r.survey.isOpen(s.Node) {
			moved *= min(1, float64(p.Width)/wideBundle)
		}
		motion.tight = r.survey.spacing(s.Node) < tightSpacing
		motion.last = [2]float32{float32(by.X), float32(by.Y)}
		if moved > r.round.noticedMove()*r.survey.shortest(s.Node, r.round) || retreats > 0 && motion.damping < mostDamping {
			active = append(active, s.Node)
		}
		if moved > r.round.restlessMove() {
			restless = append(restless, s.Node)
		}
	}
	return active, restless
}

package lanes

import (
	"context"
	"math"
)

// A system is a convex energy in the moves of a spot's nodes. Node 0 stands for
// all that sleep, and never moves.
type system struct {
	nodes   []unknown
	trial   []trial
	pushes  []push
	springs []spring
}

// A matrix is symmetric, 2 by 2.
type matrix struct{ xx, xy, yy float64 }

func (a *matrix) addAlong(n vec, weight, all float64) {
	a.xx += weight*n.x*n.x + all
	a.xy += weight * n.x * n.y
	a.yy += weight*n.y*n.y + all
}

func (a *matrix) times(v vec) vec { return vec{a.xx*v.x + a.xy*v.y, a.xy*v.x + a.yy*v.y} }

// An unknown is one node's move, with the terms that concern it alone: their
// force is load − own × move.
type unknown struct {
	move, load vec
	own        matrix
	// bound is at least the energy's curvature at this node, and later its inverse.
	bound matrix
}

// A trial is the move at which forces are being summed.
type trial struct{ at, force vec }

// A push acts on the move of v relative to a point between a and b. It asks for
// at least ask along the normal, and its friction resists any such move.
type push struct {
	v, a, b          int32
	share            float64
	normal           vec
	ask              float64
	weight, friction float64
}

// A spring resists the move of a relative to b.
type spring struct {
	a, b      int32
	stiffness float64
}

func (s *system) reset(n int) {
	s.nodes, s.trial = grown(s.nodes[:0], n+1), grown(s.trial[:0], n+1)
	s.pushes, s.springs = s.pushes[:0], s.springs[:0]
}

// pull draws a node back along a normal, with a force that stops growing at one gap.
func (u *unknown) pull(normal vec, off, weight float64) {
	weight /= max(1, math.Abs(off))
	u.own.addAlong(normal, weight, 0)
	u.load = u.load.sub(normal.times(weight * off))
}

// pullAll is pull in both directions.
func (u *unknown) pullAll(off vec, weight float64) {
	weight /= max(1, off.len())
	u.own.addAlong(vec{}, 0, weight)
	u.load = u.load.sub(off.times(weight))
}

func (s *system) addPush(p push) {
	s.pushes = append(s.pushes, p)
	// The square of a sum is at most its parts' squares, each times the sum of all weights.
	wa, wb := (1-p.share)*float64(bit(p.a != 0)), p.share*float64(bit(p.b != 0))
	all := float64(bit(p.v != 0)) + wa + wb
	s.nodes[p.v].bound.addAlong(p.normal, all*p.weight, all*p.friction)
	s.nodes[p.a].bound.addAlong(p.normal, all*wa*p.weight, all*wa*p.friction)
	s.nodes[p.b].bound.addAlong(p.normal, all*wb*p.weight, all*wb*p.friction)
}

// load adds a constant force on a push's node, and its reaction on the other two.
func (s *system) load(p push, force vec) {
	s.nodes[p.v].load = s.nodes[p.v].load.add(force)
	s.nodes[p.a].load = s.nodes[p.a].load.sub(force.times(1 - p.share))
	s.nodes[p.b].load = s.nodes[p.b].load.sub(force.times(p.share))
}

// addSpring adds a spring that already pulls b by force, and a the other way.
func (s *system) addSpring(p spring, force vec) {
	a, b := &s.nodes[p.a], &s.nodes[p.b]
	if a.load = a.load.sub(force); p.b == 0 {
		a.own.addAlong(vec{}, 0, p.stiffness)
		return
	}
	b.load, s.springs = b.load.add(force), append(s.springs, p)
	a.bound.addAlong(vec{}, 0, 2*p.stiffness)
	b.bound.addAlong(vec{}, 0, 2*p.stiffness)
}

const (
	// maxSteps carries a push across some 70 lanes.
	maxSteps = 100
	// settled is the size of a step, against the moves so far, at which to stop.
	settled = 0.005
)

// relax lowers the energy by Nesterov's descent, scaled node by node.
func (s *system) relax(ctx context.Context) {
	nodes, trials := s.nodes, s.trial
	for i := 1; i < len(nodes); i++ {
		u := &nodes[i]
		b := matrix{u.bound.xx + u.own.xx, u.bound.xy + u.own.xy, u.bound.yy + u.own.yy}
		b.addAlong(vec{}, 0, 1e-9*(b.xx+b.yy))
		det := b.xx*b.yy - b.xy*b.xy
		u.bound, trials[i] = matrix{b.yy / det, -b.xy / det, b.xx / det}, trial{u.move, u.load.sub(u.own.times(u.move))}
	}
	for step := 1; step <= maxSteps; step++ {
		s.sumForces()
		momentum, change, size := float64(step-1)/float64(step+2), 0.0, 0.0
		for i := 1; i < len(nodes); i++ {
			u, t := &nodes[i], &trials[i]
			next := t.at.add(u.bound.times(t.force))
			by := next.sub(u.move)
			u.move, t.at = next, next.add(by.times(momentum))
			t.force = u.load.sub(u.own.times(t.at))
			change, size = change+by.dot(by), size+next.dot(next)
		}
		if step%4 == 0 && (change <= settled*settled*size || len(nodes) > 1e4 && ctx.Err() != nil) {
			return
		}
	}
}

func (s *system) sumForces() {
	trials := s.trial
	for i := range s.pushes {
		p := &s.pushes[i]
		v, a, b := &trials[p.v], &trials[p.a], &trials[p.b]
		relative := v.at.sub(a.at).sub(b.at.sub(a.at).times(p.share))
		short := p.ask - p.normal.dot(relative)
		force := p.normal.times(p.weight * 0.5 * (short + math.Abs(short))).sub(relative.times(p.friction))
		onB := force.times(p.share)
		v.force = v.force.add(force)
		a.force = a.force.sub(force.sub(onB))
		b.force = b.force.sub(onB)
	}
	for _, p := range s.springs {
		a, b := &trials[p.a], &trials[p.b]
		force := b.at.sub(a.at).times(p.stiffness)
		a.force, b.force = a.force.add(force), b.force.sub(force)
	}
}

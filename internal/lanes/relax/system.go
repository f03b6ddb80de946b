package relax

import (
	"context"
	"math"

	"github.com/unlap/unlap/internal/flat"
)

// A system is a convex energy in the moves of a component's nodes. Node 0 stands for
// all that sleep, and never moves.
type system struct {
	nodes   []unknown
	trial   []trial
	pushes  []push
	bends   []bend
	springs []spring
}

// A matrix is symmetric, 2 by 2.
type matrix struct{ xx, xy, yy float64 }

func (a *matrix) addAlong(n vec, weight, all float64) {
	a.xx += weight*n.X*n.X + all
	a.xy += weight * n.X * n.Y
	a.yy += weight*n.Y*n.Y + all
}

func (a *matrix) addAll(weight float64) { a.xx, a.yy = a.xx+weight, a.yy+weight }

func (a *matrix) times(v vec) vec { return vec{X: a.xx*v.X + a.xy*v.Y, Y: a.xy*v.X + a.yy*v.Y} }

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

// A bend resists the move of v relative to a point between a and b.
type bend struct {
	v, a, b          int32
	share, stiffness float64
}

// A spring resists the move of a relative to b.
type spring struct {
	a, b      int32
	stiffness float64
}

func (s *system) reset(n int) {
	s.nodes, s.trial = flat.Grown(s.nodes[:0], n+1), flat.Grown(s.trial[:0], n+1)
	s.pushes, s.bends, s.springs = s.pushes[:0], s.bends[:0], s.springs[:0]
}

// pull draws a node back along a normal, with a force that stops growing at one gap.
func (u *unknown) pull(normal vec, off, weight float64) {
	weight /= max(1, math.Abs(off))
	u.own.addAlong(normal, weight, 0)
	u.load = u.load.Sub(normal.Times(weight * off))
}

// pullAll is pull in both directions.
func (u *unknown) pullAll(off vec, weight float64) {
	weight /= max(1, off.Len())
	u.own.addAll(weight)
	u.load = u.load.Sub(off.Times(weight))
}

// parts returns how much of a term on v and a point between a and b each of the
// three must bound: the square of a sum is at most its parts' squares, each times the sum of all weights.
func parts(v, a, b int32, share float64) (ofV, ofA, ofB float64) {
	wa, wb := (1-share)*float64(flat.Bit(a != 0)), share*float64(flat.Bit(b != 0))
	all := float64(flat.Bit(v != 0)) + wa + wb
	return all, all * wa, all * wb
}

func (s *system) addPush(p push) {
	s.pushes = append(s.pushes, p)
	v, a, b := parts(p.v, p.a, p.b, p.share)
	s.nodes[p.v].bound.addAlong(p.normal, v*p.weight, v*p.friction)
	s.nodes[p.a].bound.addAlong(p.normal, a*p.weight, a*p.friction)
	s.nodes[p.b].bound.addAlong(p.normal, b*p.weight, b*p.friction)
}

// addBend adds a bend that already pulls v by force, and the other two the other way.
func (s *system) addBend(p bend, force vec) {
	s.bends = append(s.bends, p)
	ofV, ofA, ofB := parts(p.v, p.a, p.b, p.share)
	v, a, b := &s.nodes[p.v], &s.nodes[p.a], &s.nodes[p.b]
	v.bound.addAll(ofV * p.stiffness)
	a.bound.addAll(ofA * p.stiffness)
	b.bound.addAll(ofB * p.stiffness)
	v.load = v.load.Add(force)
	a.load = a.load.Sub(force.Times(1 - p.share))
	b.load = b.load.Sub(force.Times(p.share))
}

// addSpring adds a spring that already pulls b by force, and a the other way.
func (s *system) addSpring(p spring, force vec) {
	a, b := &s.nodes[p.a], &s.nodes[p.b]
	if a.load = a.load.Sub(force); p.b == 0 {
		a.own.addAll(p.stiffness)
		return
	}
	b.load, s.springs = b.load.Add(force), append(s.springs, p)
	a.bound.addAll(2 * p.stiffness)
	b.bound.addAll(2 * p.stiffness)
}

const (
	// maxSteps carries a push across some 70 lanes.
	maxSteps = 100
	// settled is the size of a step, against the moves so far, at which to stop.
	settled = 0.008
	// A small system has no long chain of lanes for a push to creep along.
	smallSystem, roughlySettled = 64, 0.04
	// Momentum makes single steps small by chance, so only some are tested.
	stepsPerTest = 4
	// regularity keeps the matrix of a node that is held one way only from being singular.
	regularity = 1e-9
	// A system of more nodes takes long enough to look at the context.
	slowSystem = 1e4
)

// minimise lowers the energy by Nesterov's descent, scaled node by node.
// It returns how many terms it summed.
func (s *system) minimise(ctx context.Context) (terms int) {
	nodes, trials := s.nodes, s.trial
	for i := 1; i < len(nodes); i++ {
		u := &nodes[i]
		b := matrix{u.bound.xx + u.own.xx, u.bound.xy + u.own.xy, u.bound.yy + u.own.yy}
		b.addAll(regularity * (b.xx + b.yy))
		det := b.xx*b.yy - b.xy*b.xy
		u.bound, trials[i] = matrix{b.yy / det, -b.xy / det, b.xx / det}, trial{u.move, u.load.Sub(u.own.times(u.move))}
	}
	tolerance := settled
	if len(nodes) <= smallSystem {
		tolerance = roughlySettled
	}
	for step := 1; step <= maxSteps; step++ {
		s.sumForces()
		terms += len(s.pushes) + len(s.bends)/2 + len(nodes)
		momentum, change, size := float64(step-1)/float64(step+2), 0.0, 0.0
		for i := 1; i < len(nodes); i++ {
			u, t := &nodes[i], &trials[i]
			next := t.at.Add(u.bound.times(t.force))
			by := next.Sub(u.move)
			u.move, t.at = next, next.Add(by.Times(momentum))
			t.force = u.load.Sub(u.own.times(t.at))
			change, size = change+by.Dot(by), size+next.Dot(next)
		}
		if step%stepsPerTest == 0 && (change <= tolerance*tolerance*size || len(nodes) > slowSystem && ctx.Err() != nil) {
			break
		}
	}
	return terms
}

func (s *system) sumForces() {
	trials := s.trial
	for i := range s.pushes {
		p := &s.pushes[i]
		v, a, b := &trials[p.v], &trials[p.a], &trials[p.b]
		relative := v.at.Sub(a.at).Sub(b.at.Sub(a.at).Times(p.share))
		short := p.ask - p.normal.Dot(relative)
		force := p.normal.Times(p.weight * 0.5 * (short + math.Abs(short))).Sub(relative.Times(p.friction))
		onB := force.Times(p.share)
		v.force = v.force.Add(force)
		a.force = a.force.Sub(force.Sub(onB))
		b.force = b.force.Sub(onB)
	}
	for i := range s.bends {
		p := &s.bends[i]
		v, a, b := &trials[p.v], &trials[p.a], &trials[p.b]
		force := a.at.Sub(v.at).Add(b.at.Sub(a.at).Times(p.share)).Times(p.stiffness)
		onB := force.Times(p.share)
		v.force = v.force.Add(force)
		a.force = a.force.Sub(force.Sub(onB))
		b.force = b.force.Sub(onB)
	}
	for _, p := range s.springs {
		a, b := &trials[p.a], &trials[p.b]
		force := b.at.Sub(a.at).Times(p.stiffness)
		a.force, b.force = a.force.Add(force), b.force.Sub(force)
	}
}

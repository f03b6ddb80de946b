package relax

import (
	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/internal/plane"
)

// forces turns a component's contacts and shape into the terms of a system.
type forces struct {
	*survey
	motions []motion
	system  *system
}

// assemble sets up the energy of a component's moves.
func (f forces) assemble(c component) {
	f.system.reset(len(c.members))
	for i, w := range c.members {
		v, node := int32(i+1), f.watched[w].node
		last := &f.motions[node].last
		f.system.nodes[v].move, *last = vec{X: float64(last[0]), Y: float64(last[1])}.Times(carryOver), [2]float32{}
		length := f.addArms(v, node)
		f.addLimits(v, node, length)
		f.addBending(v, node)
	}
	for _, i := range c.contacts {
		f.addContact(f.contacts[i])
	}
}

// Weights are for each gap of length, against 1 for a contact at its full distance.
const (
	// anchorWeight is for a whole bundle, so that a wide one gives way as easily
	// as a thin one. Along the line it is weaker by slideEase.
	anchorWeight, slideEase = 0.025, 20
	// springWeight keeps a segment like its target, and bendWeight, for each lane
	// of the bundle, keeps it smooth.
	springWeight, bendWeight = 0.06, 0.016
	// friction is a share of a contact's weight, and shortFriction keeps a segment under a gap long from turning over.
	friction, shortFriction = 0.025, 0.04
	// wallWeight holds a whole bundle back at the largest shift.
	wallWeight = 4
	// A node that the gate has held back n times is heavier by 4ⁿ dampingWeight,
	// asks for less growth by n² heldGrowth, and has n² heldFriction more friction.
	dampingWeight, heldGrowth, heldFriction = 0.002, 0.125, 0.6
)

const (
	// growth is how much a hairline asks to widen by in one round.
	growth = 3
	// carryOver is the share of its last move that a node starts from.
	carryOver = 0.35
	// longStretch is the most length that a node answers for on a segment.
	longStretch = 3
	// Shorter segments count as this long for the anchor, springs and bending,
	// which would otherwise vanish or grow rigid.
	shortestAnchor, shortestSpring, shortestBend = 0.1, 0.5, 0.7
	// A spring's force stops growing at this stretch, so that it cannot crush lanes.
	mostStretch = 2
	// The wall stands at wallShare of the largest shift, and is felt from wallReach before that.
	wallShare, wallReach = 0.985, 2
	// The wall grows no stiffer for lanes closer than this.
	wallSpacing = 0.05
)

// lengthAt returns the length of lane that a node stands for.
func lengthAt(m *mesh.Mesh, node int32) (length float64) {
	for _, far := range m.Arms(node) {
		length += min(m.Step(node, far).Len()/2, longStretch)
	}
	return length
}

// addContact makes a contact that is short of room push as a log barrier would,
// so that a hairline more than doubles in each round. Friction keeps
// close lanes from sliding, which would take them beyond what the round has seen.
func (f forces) addContact(c contact) {
	m := f.m
	a, b := c.ends(m)
	foot, share := plane.Nearest(m.Step(c.node, a), m.Step(c.node, b))
	toward, distance := foot.Unit()
	if distance == 0 {
		return
	}
	want, held := float64(c.want), float64(f.motions[c.node].damping)
	p := push{
		v: f.unknown(c.node), a: f.unknown(a), b: f.unknown(b), share: share,
		normal: toward.Times(-1), ask: want - distance, weight: min(max(lengthAt(m, c.node), distance), 2*longStretch),
	}
	if distance < want {
		p.ask = min(growth/(1+held*held*heldGrowth)*distance*(1-distance/want), want-distance)
	}
	// tight is how much of its room the lane has here.
	tight := distance / want
	if c.wedge {
		tight = max(distance, f.spacing(c.node))
	}
	if tight < 1 {
		p.weight /= tight * tight
		p.friction = friction * (1 + heldFriction*held*held) * p.weight * (1 - tight)
	}
	f.system.addPush(p)
}

// addArms anchors a node to its target line, and ties it to its neighbours with
// springs. It returns the length of lane that is anchored.
func (f forces) addArms(v, node int32) (total float64) {
	m := f.m
	p, k, u, target := m.At(node), m.Scale(node), &f.system.nodes[v], m.Targets[node]
	astray := k.Step(target, p.Pos())
	for segment, far := range m.Arms(node) {
		now, rest := m.Step(node, far), k.Step(target, m.Targets[far])
		along, restLength := rest.Unit()
		length := now.Len()
		share := min(max(length, shortestAnchor)/2, longStretch)
		anchor := anchorWeight * share / float64(p.Width)
		u.pull(along.Left(), astray.Dot(along.Left()), anchor)
		u.pullAll(astray, anchor/slideEase)
		total += share

		other := f.unknown(m.At(far).Node())
		if other != 0 && segment == far {
			continue // The segment's first node adds it.
		}
		if rest.Dot(now) < 0 {
			rest = vec{}
		}
		stiffness := springWeight / max(length, restLength, shortestSpring)
		f.system.addSpring(spring{v, other, stiffness + shortFriction*max(0, 1-length)/length}, rest.Sub(now).Capped(mostStretch).Times(stiffness))
	}
	return total
}

// addLimits holds back a node that the gate has refused, or would refuse for its shift.
func (f forces) addLimits(v, node int32, length float64) {
	m, p := f.m, f.m.At(node)
	if damping := f.motions[node].damping; damping > 0 {
		f.system.nodes[v].pullAll(vec{}, length*dampingWeight*float64(int(1)<<(2*damping)))
	}
	if out, away := m.Scale(node).Step(m.Base(node), p.Pos()).Unit(); away > m.MaxShift-wallReach && away > m.MaxShift/2 {
		weight := wallWeight * length * float64(p.Width) / max(f.spacing(node), wallSpacing)
		f.system.addPush(push{v: v, normal: out.Times(-1), ask: away - wallShare*m.MaxShift, weight: weight})
	}
}

// addBending draws an inner point towards the chord between its neighbours.
func (f forces) addBending(v, node int32) {
	m, p := f.m, f.m.At(node)
	if !m.IsInner(node) {
		return
	}
	back, on := m.Step(node, p.Prev()), m.Step(node, p.Next())
	before, after := back.Len(), on.Len()
	share := before / (before + after)
	before, after = max(before, shortestBend), max(after, shortestBend)
	curve := 1/before + 1/after
	stiffness := bendWeight * float64(p.Width) * curve * curve * 2 / (before + after)
	f.system.addBend(bend{v, f.unknown(m.At(p.Prev()).Node()), f.unknown(m.At(p.Next()).Node()), share, stiffness},
		back.Times(1-share).Add(on.Times(share)).Times(stiffness))
}

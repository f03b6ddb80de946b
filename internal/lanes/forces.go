package lanes

// assemble sets up the energy of a spot's moves.
func (f *inflation) assemble(s *system, sp spot) {
	s.reset(len(sp.members))
	for i, w := range sp.members {
		f.addShape(s, int32(i+1), f.watched[w].node)
	}
	for _, i := range sp.contacts {
		f.addContact(s, f.contacts[i])
	}
}

// Weights are for each gap of length, against 1 for a contact at its full distance.
const (
	// anchorWeight is for a whole bundle, so that a wide one gives way as easily as a thin one.
	anchorWeight = 0.05
	// springWeight keeps a segment like its home, and bendWeight, for each lane
	// of the bundle, keeps it smooth.
	springWeight, bendWeight = 0.1, 0.01
	// friction is a share of a contact's weight.
	friction = 0.04
	// growth is how much a hairline asks to widen by in one round.
	growth = 1.5
	// carryOver is the share of its last move that a node starts from.
	carryOver = 0.7
	// longStretch is the most length, in gaps, that a node answers for on a segment.
	longStretch = 3
)

// weight returns the length of lane that a node stands for.
func (m *mesh) weight(node int32) (length float64) {
	for _, far := range m.arms(node) {
		length += min(m.step(node, far).len()/2, longStretch)
	}
	return length
}

// addContact makes a contact that is short of room push as a log barrier would,
// so that a hairline more than doubles in each round. Friction keeps
// close lanes from sliding, which would take them beyond what the round has seen.
func (f *inflation) addContact(s *system, c contact) {
	m := f.m
	a, b := m.ends(c)
	foot, share := nearest(m.step(c.node, a), m.step(c.node, b))
	toward, distance := foot.unit()
	if distance == 0 {
		return
	}
	want, spacing := float64(c.want), float64(f.watched[f.seen[c.node]-1].spacing)
	p := push{
		v: f.unknown(c.node), a: f.unknown(a), b: f.unknown(b), share: share,
		normal: toward.times(-1), ask: want - distance, weight: min(max(m.weight(c.node), distance), 2*longStretch),
	}
	// A node that the gate has held back asks for less, and slides less.
	held := float64(m.points[c.node].damping)
	if distance < want {
		p.ask = min(growth/(1+held*held/8)*distance*(1-distance/want), want-distance)
	}
	// tight is how much of its room the lane has here.
	tight := distance / want
	if c.wedge {
		tight = max(distance, spacing)
	}
	if tight < 1 {
		p.weight /= tight * tight
		p.friction = friction * (1 + 0.6*held*held) * p.weight * (1 - tight)
	}
	s.addPush(p)
}

// addShape adds what keeps a node's lane on its course and smooth.
func (f *inflation) addShape(s *system, v, node int32) {
	m := f.m
	p, k, u := &m.points[node], m.scale(node), &s.nodes[v]
	u.move, p.last = vec{float64(p.last[0]), float64(p.last[1])}.times(carryOver), [2]float32{}
	astray, total := k.step(p.home, p.pos), 0.0
	for segment, far := range m.arms(node) {
		now, rest := m.step(node, far), k.step(p.home, m.points[far].home)
		along, restLength := rest.unit()
		length := now.len()
		// The anchor pulls towards the home line, with a force that stops growing at one gap.
		share := min(max(length, 0.1)/2, longStretch)
		anchor := anchorWeight * share / float64(p.width)
		u.pull(along.left(), astray.dot(along.left()), anchor)
		u.pullAll(astray, anchor/20)
		total += share

		other := f.unknown(m.points[far].node)
		if other != 0 && segment == far {
			continue // The segment's first node adds it.
		}
		if rest.dot(now) < 0 {
			rest = vec{}
		}
		stiffness := springWeight / max(length, restLength, 0.5)
		s.addSpring(spring{v, other, stiffness + friction*max(0, 1-length)/length}, rest.sub(now).capped(2).times(stiffness))
	}
	if p.damping > 0 {
		u.pullAll(vec{}, total*0.01*float64(int(1)<<(2*p.damping)))
	}
	if out, away := k.step(m.base(node), p.pos).unit(); away > m.maxShift-2 && away > m.maxShift/2 {
		spacing := float64(f.watched[f.seen[node]-1].spacing)
		s.addPush(push{v: v, normal: out.times(-1), ask: away - 0.985*m.maxShift, weight: 4 * total * float64(p.width) / max(spacing, 0.05)})
	}
	if m.isInner(node) {
		back, on := m.step(node, p.prev), m.step(node, p.next)
		before, after := back.len(), on.len()
		share := before / (before + after)
		before, after = max(before, 0.7), max(after, 0.7)
		curve := 1/before + 1/after
		bend := push{
			v: v, a: f.unknown(m.points[p.prev].node), b: f.unknown(m.points[p.next].node), share: share,
			friction: bendWeight * float64(p.width) * curve * curve * 2 / (before + after),
		}
		s.addPush(bend)
		s.load(bend, back.times(1-share).add(on.times(share)).times(bend.friction))
	}
}

package lanes

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/par"
)

// A planner finds the homes of one disc's points at a time: their places in a
// junction of full-width lanes, with no regard to what else is near.
type planner struct {
	*start
	ring    ring
	offsets *offsets
	centre  orb.Point
	k       scale
	// ways has an entry for each of the ring's ports, and way one for each leg.
	ways []way
	way  []int
}

// A way is a port, as one looks out of it.
type way struct {
	out    vec
	length float64
	// right and left are how far the outermost lanes are from the middle.
	right, left float64
	// setback is where the lanes are clear of the junction.
	setback float64
}

func (w *way) at(along, offset float64) vec {
	return w.out.times(along).add(w.out.left().times(offset))
}

const (
	// wedge is the angle, 31°, at which the outermost lane leaves a join.
	wedge = 0.54
	// A change of lane takes this many gaps on either side for each gap across:
	// few where lanes cross, so that they do so at a clear angle.
	drifting, crossingOver = 2.0, 0.7
)

func (s *start) findHomes() error {
	o := newOffsets(s.bundles)
	err := par.For(s.m.ctx, s.Clusters, 2048, func(_, lo, hi int) {
		p := planner{start: s, offsets: o, ring: ring{bundles: s.bundles, from: s.from}}
		for c := cpipe.Cluster(lo); int(c) < hi; c++ {
			p.plan(c)
		}
	})
	s.homeNests()
	s.clearJunctions()
	return err
}

func (p *planner) plan(c cpipe.Cluster) {
	r, kind := &p.ring, p.kind[c]
	if kind == thinned || kind == nest {
		return
	}
	if r.load(c); kind == hub && len(r.legs) == len(r.ports) {
		return
	}
	p.centre, p.k, p.ways, p.way = p.Points[c], p.scaleAt(p.Points[c]), p.ways[:0], p.way[:0]
	for i, port := range r.ports {
		legs := p.legsAt(port)
		w := way{right: -p.offsets.of(legs[0]), left: p.offsets.of(legs[len(legs)-1])}
		w.out, w.length = p.heading(port, p.k)
		p.ways = append(p.ways, w)
		for range legs {
			p.way = append(p.way, i)
		}
	}
	switch kind {
	case hub:
		p.planHub()
	case rib:
		across := mitre(p.ways[0].out, p.ways[1].out)
		for _, leg := range p.legsAt(r.ports[0]) {
			p.setHome(&p.vertices[p.DartVertex[leg]], leg, across.times(p.offsets.of(leg)))
		}
	default:
		p.setSetbacks()
		for _, leg := range r.legs {
			if p.vertices[p.DartVertex[leg]].role == yielding && r.leads(leg) {
				p.planBlock(leg)
			}
		}
	}
}

func (p *planner) setHome(s *seat, leg cpipe.Dart, at vec) {
	if s.point == none || !p.m.is(s.point, loose) {
		return
	}
	for i := range p.m.twins(s.point) {
		p.m.points[i].home = p.inRange(p.k.move(p.centre, at.capped(0.98*p.maxShift)))
		p.m.points[i].room = float32(p.spacing(p.DartPort[leg]))
		p.m.points[i].width = uint16(min(p.width(p.DartPort[leg]), math.MaxUint16))
	}
}

func (p *planner) wayOf(leg cpipe.Dart) *way { return &p.ways[p.way[p.ring.place(leg)]] }

// planHub fans the lanes out from their join, sharing the angles evenly.
func (p *planner) planHub() {
	ports := p.ring.ports
	for i, port := range ports {
		n, w, spread := float64(p.width(port)), &p.ways[i], wedge
		if n < 2 {
			continue
		}
		before, after := (i+len(ports)-1)%len(ports), (i+1)%len(ports)
		spread = min(spread,
			angle(p.ways[before].out, w.out)*(n-1)/(n+float64(p.width(ports[before]))),
			angle(w.out, p.ways[after].out)*(n-1)/(n+float64(p.width(ports[after]))))
		full := max(w.left, w.right) / math.Tan(spread)
		along := min(full, 0.38*w.length)
		for _, leg := range p.legsAt(port) {
			p.setHome(&p.mouths[leg], leg, w.at(along, p.offsets.of(leg)*min(1, 1.1*along/full)))
		}
	}
}

// setSetbacks leaves room for the neighbouring bundles and for changes of lane.
func (p *planner) setSetbacks() {
	clearOf := func(turn, mine, theirs float64) float64 {
		sin, cos := math.Sincos(turn)
		if room := theirs + 1 + mine*cos; turn < math.Pi/2 {
			return room / sin
		} else if turn < math.Pi {
			return room * sin
		}
		return 0
	}
	for i := range p.ways {
		w, next := &p.ways[i], &p.ways[(i+1)%len(p.ways)]
		if turn := angle(w.out, next.out); w != next {
			w.setback = max(w.setback, 0.5, clearOf(turn, w.left, next.right))
			next.setback = max(next.setback, 0.5, clearOf(turn, next.right, w.left))
		}
	}
	run := drifting
	if p.crosses() {
		run = crossingOver
	}
	for _, leg := range p.ring.legs {
		w, mate := p.wayOf(leg), p.mate(leg)
		switch {
		case mate == none:
		case p.wayOf(mate) == w:
			w.setback = max(w.setback, math.Abs(p.offsets.of(leg)-p.offsets.of(mate))/2)
		case -w.out.dot(p.wayOf(mate).out) >= straightTurn:
			w.setback = max(w.setback, run*math.Abs(p.offsets.of(leg)+p.offsets.of(mate)))
		}
	}
	for i := range p.ways {
		p.ways[i].setback = min(p.ways[i].setback, 0.45*p.ways[i].length)
	}
}

// crosses reports whether two neighbouring lanes of a port cross in the disc.
func (p *planner) crosses() bool {
	for i, leg := range p.ring.legs[1:] {
		if before := p.ring.legs[i]; p.way[i] == p.way[i+1] && p.mate(leg) != none && p.mate(before) != none &&
			p.mate(leg) != before && p.ring.interleaves(before, leg) {
			return true
		}
	}
	return false
}

func (p *planner) planBlock(first cpipe.Dart) {
	v, mate := &p.vertices[p.DartVertex[first]], p.mate(first)
	if mate != none {
		p.planPass(v, first, mate)
		return
	}
	var sum vec
	legs := 0.0
	for leg := first; legs == 0 || leg != first; leg = p.order.Next[leg] {
		w := p.wayOf(leg)
		sum, legs = sum.add(w.at(0, p.offsets.of(leg))), legs+1
		if !p.mouths[leg].used {
			sum, legs = w.at(w.setback, p.offsets.of(leg)), 1
			break
		}
	}
	at := sum.times(1 / legs)
	p.setHome(v, first, at)
	for leg, more := first, true; more; more = leg != first {
		w, offset := p.wayOf(leg), p.offsets.of(leg)
		along := max(w.setback, at.dot(w.out)+math.Abs(offset-w.out.cross(at))/math.Tan(wedge))
		p.setHome(&p.mouths[leg], leg, w.at(min(along, 0.48*w.length), offset))
		leg = p.order.Next[leg]
	}
}

// planPass takes a line from leg a to leg b: round a U-turn, straight on with a
// change of lane, or round a corner.
func (p *planner) planPass(v *seat, a, b cpipe.Dart) {
	wa, wb, oa, ob := p.wayOf(a), p.wayOf(b), p.offsets.of(a), p.offsets.of(b)
	alongA, alongB := wa.setback, wb.setback
	middle := wa.at(alongA, oa).add(wb.at(alongB, ob)).times(0.5)
	switch cos, sin := -wa.out.dot(wb.out), wa.out.cross(wb.out); {
	case wa == wb:
		middle = wa.at(alongA-math.Abs(oa-ob)/2, (oa+ob)/2)
	case cos < straightTurn && v.used && sin != 0:
		middle = wb.out.times(oa / sin).sub(wa.out.times(ob / sin))
		alongA, alongB = middle.dot(wa.out), middle.dot(wb.out)
		if cos < ribTurn && alongA < 0 && alongB < 0 {
			// The outside of a sharp bend is round, in three equal turns.
			sixth := math.Acos(cos) / 6
			radius := max(math.Abs(oa), math.Abs(ob))
			alongA, alongB = max(alongA, -radius*math.Tan(sixth)), max(alongB, -radius*math.Tan(sixth))
			middle = wa.at(0, oa).add(wb.at(0, ob)).times(0.5)
			if out, _ := wa.out.add(wb.out).unit(); radius > 0 {
				middle = middle.sub(out.times(middle.dot(out) + math.Abs(oa-ob)/2/math.Cos(sixth)))
			}
		} else {
			alongA, alongB = alongA+min(1, 0.2*wa.length), alongB+min(1, 0.2*wb.length)
		}
	}
	if v.point != none {
		// A trace of the start keeps two corners from sharing a point.
		middle = middle.add(p.k.step(p.centre, v.pos).times(0.2))
	}
	p.setHome(v, a, middle)
	p.setHome(&p.mouths[a], a, wa.at(alongA, oa))
	p.setHome(&p.mouths[b], b, wb.at(alongB, ob))
}

// clearJunctions slides the homes of the bends that a junction has grown over
// out to its edge. Left inside, they would pull a hook into the lane.
func (s *start) clearJunctions() {
	const apart = 0.2
	m := s.m
	for i, c := range s.cluster {
		mouth := &m.points[i]
		if s.kind[c] != junction || mouth.state&(loose|dropped) != loose {
			continue
		}
		for side, j := range [2]int32{mouth.prev, mouth.next} {
			if j == none || s.cluster[j] == c {
				continue
			}
			k := m.scale(j)
			out, _ := k.step(s.Points[c], s.Points[s.cluster[j]]).unit()
			for edge := mouth.home; m.isInner(j) && m.is(j, loose); {
				p, kind := &m.points[j], s.kind[s.cluster[j]]
				edge = k.move(edge, out.times(apart))
				if kind != rib && kind != hub || k.step(edge, p.home).dot(out) > 0 || k.step(m.base(j), edge).len() > 0.98*m.maxShift {
					break
				}
				p.home, j = s.inRange(edge), [2]int32{p.prev, p.next}[side]
			}
		}
	}
}

package layout

import (
	"context"
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
)

// A planner finds the targets of one disc's points at a time: their places in a
// junction of full-width lanes, with no regard to what else is near.
type planner struct {
	*start
	ring    ring
	offsets *offsets
	centre  orb.Point
	k       crs.Scale
	// ways has an entry for each of the ring's ports, and way one for each leg.
	ways []way
	way  []int
}

// A way is a port, as one looks out of it.
type way struct {
	out    plane.Vec
	length float64
	// right and left are how far the outermost lanes are from the middle.
	right, left float64
	// setback is where the lanes are clear of the junction.
	setback float64
}

func (w *way) at(along, offset float64) plane.Vec {
	return w.out.Times(along).Add(w.out.Left().Times(offset))
}

const (
	// wedge is the angle, 31°, at which the outermost lane leaves a join.
	wedge = 0.54
	// A change of lane takes this many gaps on either side for each gap across:
	// few where lanes cross, so that they do so at a clear angle.
	drifting, crossingOver = 2.0, 0.7
	// targetShare of the largest shift leaves room for rounding.
	targetShare = 0.98
	// leastSetback, in gaps, keeps the mouths of two ports apart.
	leastSetback = 0.5
	// The shares of a pipe that are taken by the fan at a hub, by the fan at a join
	// in a junction, and by the straight after a corner. Two must fit in one pipe.
	hubShare, joinShare, cornerShare = 0.38, 0.48, 0.2
	// A fan that is short of length opens this much wider, before it narrows its lanes.
	fanStretch = 1.1
	// A corner keeps this trace of its start, so that no two share a point.
	startTrace = 0.2
)

func (s *start) findTargets(ctx context.Context) error {
	o := newOffsets(s.bundles)
	err := par.For(ctx, s.Clusters, 2048, func(_, lo, hi int) {
		p := planner{start: s, offsets: o, ring: ring{bundles: s.bundles, from: s.from}}
		for c := cpipe.Cluster(lo); int(c) < hi; c++ {
			p.plan(c)
		}
	})
	s.targetInnerEdges()
	s.clearJunctions()
	return err
}

func (p *planner) plan(c cpipe.Cluster) {
	r, kind := &p.ring, p.kind[c]
	if kind == straightened || kind == withInnerEdges {
		return
	}
	if r.load(c); kind == hub && len(r.legs) == len(r.ports) {
		return
	}
	p.centre, p.k, p.ways, p.way = p.Points[c], p.ScaleAt(p.Points[c]), p.ways[:0], p.way[:0]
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
	case bend:
		across := mitre(p.ways[0].out, p.ways[1].out)
		for _, leg := range p.legsAt(r.ports[0]) {
			p.setTarget(&p.vertices[p.DartVertex[leg]], leg, across.Times(p.offsets.of(leg)))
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

func (p *planner) setTarget(s *site, leg cpipe.Dart, at plane.Vec) {
	if s.point == none || !p.m.At(s.point).Is(mesh.Movable) {
		return
	}
	for i := range p.m.Joined(s.point) {
		p.m.Targets[i] = p.InRange(p.k.Move(p.centre, at.Capped(targetShare*p.MaxShift)))
		p.m.At(i).Room = float32(p.spacing(p.DartPort[leg]))
		p.m.At(i).Width = uint16(min(p.width(p.DartPort[leg]), math.MaxUint16))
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
		along := min(full, hubShare*w.length)
		for _, leg := range p.legsAt(port) {
			p.setTarget(&p.mouths[leg], leg, w.at(along, p.offsets.of(leg)*min(1, fanStretch*along/full)))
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
			w.setback = max(w.setback, leastSetback, clearOf(turn, w.left, next.right))
			next.setback = max(next.setback, leastSetback, clearOf(turn, next.right, w.left))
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
		case -w.out.Dot(p.wayOf(mate).out) >= straightTurn:
			w.setback = max(w.setback, run*math.Abs(p.offsets.of(leg)+p.offsets.of(mate)))
		}
	}
	for i := range p.ways {
		p.ways[i].setback = min(p.ways[i].setback, junctionShare*p.ways[i].length)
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
	var sum plane.Vec
	legs := 0.0
	for leg := first; legs == 0 || leg != first; leg = p.order.Next[leg] {
		w := p.wayOf(leg)
		sum, legs = sum.Add(w.at(0, p.offsets.of(leg))), legs+1
		if !p.mouths[leg].used {
			sum, legs = w.at(w.setback, p.offsets.of(leg)), 1
			break
		}
	}
	at := sum.Times(1 / legs)
	p.setTarget(v, first, at)
	for leg, more := first, true; more; more = leg != first {
		w, offset := p.wayOf(leg), p.offsets.of(leg)
		along := max(w.setback, at.Dot(w.out)+math.Abs(offset-w.out.Cross(at))/math.Tan(wedge))
		p.setTarget(&p.mouths[leg], leg, w.at(min(along, joinShare*w.length), offset))
		leg = p.order.Next[leg]
	}
}

// planPass takes a line from leg a to leg b: round a U-turn, straight on with a
// change of lane, or round a corner.
func (p *planner) planPass(v *site, a, b cpipe.Dart) {
	wa, wb, oa, ob := p.wayOf(a), p.wayOf(b), p.offsets.of(a), p.offsets.of(b)
	alongA, alongB := wa.setback, wb.setback
	middle := wa.at(alongA, oa).Add(wb.at(alongB, ob)).Times(0.5)
	switch cos, sin := -wa.out.Dot(wb.out), wa.out.Cross(wb.out); {
	case wa == wb:
		middle = wa.at(alongA-math.Abs(oa-ob)/2, (oa+ob)/2)
	case cos < straightTurn && v.used && sin != 0:
		middle = wb.out.Times(oa / sin).Sub(wa.out.Times(ob / sin))
		alongA, alongB = middle.Dot(wa.out), middle.Dot(wb.out)
		if cos < mitredTurn && alongA < 0 && alongB < 0 {
			// The outside of a sharp bend is round, in three equal turns.
			sixth := math.Acos(cos) / 6
			radius := max(math.Abs(oa), math.Abs(ob))
			alongA, alongB = max(alongA, -radius*math.Tan(sixth)), max(alongB, -radius*math.Tan(sixth))
			middle = wa.at(0, oa).Add(wb.at(0, ob)).Times(0.5)
			if out, _ := wa.out.Add(wb.out).Unit(); radius > 0 {
				middle = middle.Sub(out.Times(middle.Dot(out) + math.Abs(oa-ob)/2/math.Cos(sixth)))
			}
		} else {
			alongA, alongB = alongA+min(1, cornerShare*wa.length), alongB+min(1, cornerShare*wb.length)
		}
	}
	if v.point != none {
		middle = middle.Add(p.k.Step(p.centre, v.pos).Times(startTrace))
	}
	p.setTarget(v, a, middle)
	p.setTarget(&p.mouths[a], a, wa.at(alongA, oa))
	p.setTarget(&p.mouths[b], b, wb.at(alongB, ob))
}

// clearJunctions slides the targets of the bends that a junction has grown over
// out to its edge. Left inside, they would pull a hook into the lane.
func (s *start) clearJunctions() {
	const apart = 0.2 // in gaps: enough to keep them in order
	m := s.m
	for i, c := range s.cluster {
		mouth := m.At(int32(i))
		if s.kind[c] != junction || mouth.Dropped() || !mouth.Is(mesh.Movable) {
			continue
		}
		for side, j := range [2]int32{mouth.Prev(), mouth.Next()} {
			if j == none || s.cluster[j] == c {
				continue
			}
			k := m.Scale(j)
			out, _ := k.Step(s.Points[c], s.Points[s.cluster[j]]).Unit()
			for edge := m.Targets[i]; m.IsInner(j) && m.At(j).Is(mesh.Movable); {
				p, kind := m.At(j), s.kind[s.cluster[j]]
				edge = k.Move(edge, out.Times(apart))
				if kind != bend && kind != hub || k.Step(edge, m.Targets[j]).Dot(out) > 0 || k.Step(m.Base(j), edge).Len() > targetShare*m.MaxShift {
					break
				}
				m.Targets[j] = s.InRange(edge)
				j = [2]int32{p.Prev(), p.Next()}[side]
			}
		}
	}
}

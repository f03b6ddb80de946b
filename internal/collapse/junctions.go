package collapse

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// A shaper gives the nodes of a plan their last places.
type shaper struct {
	*plan
	*graph
	// onward is the arm by which a street runs on through a junction, for each arm, or none.
	onward []int32
	// major marks the two arms of the street that may move a junction as it is smoothed.
	major []bool
	// loose marks the nodes that smoothing may move, and target is where they should be.
	loose  []bool
	target []vec
	// splines are scratch space.
	splines sync.Pool
}

// shape places the junctions, and smooths the lines between them.
func (p *plan) shape() {
	g := p.graph()
	s := &shaper{
		plan: p, graph: g, onward: flat.Filled[int32](2*g.links.Len(), none), major: make([]bool, 2*g.links.Len()),
		loose: make([]bool, len(p.nodes)), target: make([]vec, len(p.nodes)),
		splines: sync.Pool{New: func() any { return new(spline) }},
	}
	for v := range p.nodes {
		s.loose[v], s.target[v] = p.nodes[v].kind == axial, p.nodes[v].at
	}
	var nodes []int32
	for arm := range int32(2 * g.links.Len()) {
		nodes = s.appendArm(nodes[:0], arm)
		s.ease(nodes)
	}
	arms, tethers, all := g.arms(), s.tethers(), make([]ray, 0, g.links.Len())
	for v := range int32(len(p.nodes)) {
		if p.nodes[v].kind != axial || !g.isJunction(v) {
			continue
		}
		for _, arm := range arms.At(v) {
			all = append(all, s.ray(arm))
		}
		rays := all[len(all)-int(arms.Size(v)):]
		s.pair(rays)
		s.target[v] = tether(s.meet(v, rays), tethers[v], reach*p.nodes[v].width)
		for _, r := range rays {
			s.release(r)
		}
	}
	strokes := s.strokes()
	s.smoothJunctions(&strokes)
	// A junction that has moved again may have passed a vertex of an arm, which would leave a hook.
	for _, r := range all {
		s.release(r)
	}
	s.smoothLines(&strokes)
}

// reach is how far, in widths, a junction may be from what it stands for. It leaves smoothing some of mostShift.
const reach = 1.75

// tethers returns the points that each junction stands for.
func (s *shaper) tethers() map[int32][]vec {
	tethers := map[int32][]vec{}
	for _, w := range s.walks {
		for k, step := range w.steps {
			if s.nodes[step.node].kind != axial || !s.isJunction(step.node) {
				continue
			}
			from, to := math.Ceil(step.place), float64(s.streets.Size(w.street))
			if k+1 < len(w.steps) {
				to = w.steps[k+1].place
			}
			for i := int(from); i <= int(to); i++ {
				tethers[step.node] = append(tethers[step.node], s.vertices[s.vertexAt(w.street, i)].at)
			}
		}
	}
	return tethers
}

// tether draws a point to within a distance of some others, if that can be done.
func tether(at vec, others []vec, distance float64) vec {
	for range 4 {
		for _, other := range others {
			if offset := at.Sub(other); offset.Len() > distance {
				at = other.Add(offset.Capped(distance))
			}
		}
	}
	return at
}

// ease frees the start of each skeleton along an arm, which only leads from a
// corner of the outline to the middle. A turning circle ends its street straight on.
func (s *shaper) ease(arm []int32) {
	for i, v := range arm[:len(arm)-1] {
		start := &s.nodes[v]
		if start.kind != attachment || s.nodes[arm[i+1]].kind != axial {
			continue
		}
		for _, u := range arm[i+1:] {
			if s.nodes[u].kind != axial || plane.Distance(start.at, s.nodes[u].at) > leeway*start.width {
				break
			}
			s.nodes[u].free = true
		}
		if tip := arm[len(arm)-1]; i > 0 && i+2 == len(arm) && s.isTip(tip) {
			heading := plane.Heading(s.nodes[arm[i-1]].at, start.at)
			s.target[tip] = start.at.Add(heading.Times(max(heading.Dot(s.nodes[tip].at.Sub(start.at)), 0.1*start.width)))
		}
	}
}

// A ray is the line along which an arm comes in to a junction.
type ray struct {
	arm   int32
	nodes []int32
	// The ray starts at nodes[first], which is the first that the junction does not distort.
	first           int
	origin, heading vec
	weight          float64
}

// zone returns the distance from a junction within which the skeleton bends towards its other arms.
func (n *node) zone() float64 { return 1.2*n.radius + 0.15*n.width }

func (s *shaper) ray(arm int32) ray {
	nodes := s.appendArm(nil, arm)
	junction, far := &s.nodes[nodes[0]], &s.nodes[nodes[len(nodes)-1]]
	sound := len(nodes) // The nodes from here on are distorted by the next junction.
	if far.kind == axial && s.isJunction(nodes[len(nodes)-1]) {
		for sound--; sound > 1 && s.nodes[nodes[sound-1]].kind == axial && plane.Distance(far.at, s.nodes[nodes[sound-1]].at) < far.zone(); {
			sound--
		}
	}
	first := sound
	for i := 1; i < sound; i++ {
		n := &s.nodes[nodes[i]]
		away := plane.Distance(junction.at, n.at)
		if first < sound && away > junction.zone()+junction.width {
			break
		}
		// The street itself is a better guide than the skeleton of the corner that it leaves by.
		if n.kind != axial {
			first = i
			break
		}
		if away > junction.zone() {
			first = min(first, i)
		}
	}
	r := ray{arm, nodes, first, junction.at, plane.Heading(junction.at, far.at), 0.3}
	if first == sound {
		return r
	}
	start := &s.nodes[nodes[first]]
	base, last := 0.4*start.width, first
	if start.kind == axial {
		base = 1.2 * start.width
	}
	for last+1 < sound && plane.Distance(start.at, s.nodes[nodes[last]].at) < base {
		last++
	}
	if heading, length := s.nodes[nodes[last]].at.Sub(start.at).Unit(); length > base/3 {
		r.origin, r.heading, r.weight = start.at, heading, 1
	}
	return r
}

// These are in radians.
const (
	// straightOn is the greatest turn of a street that runs through a junction.
	straightOn = 45 * math.Pi / 180
	// evenFork is the least by which one branch must be straighter than another.
	evenFork = 7 * math.Pi / 180
)

// pair finds the streets that run through a junction, the straightest first, and gives them weight.
func (s *shaper) pair(rays []ray) {
	type pair struct {
		a, b  *ray
		score float64
	}
	var pairs []pair
	for i := range rays {
		for j := range i {
			a, b := &rays[i], &rays[j]
			if turn := math.Acos(min(max(-a.heading.Dot(b.heading), -1), 1)); turn < straightOn {
				// A centre line stands for several streets, and so goes before a slip road.
				pairs = append(pairs, pair{a, b, s.rank(a) + s.rank(b) - turn})
			}
		}
	}
	slices.SortStableFunc(pairs, func(p, q pair) int { return cmp.Compare(q.score, p.score) })
	// At an even fork neither branch is the road itself, so the junction stays on the stem.
	if len(rays) == 3 && len(pairs) == 2 && pairs[0].score-pairs[1].score < evenFork {
		stem := pairs[0].a
		if stem != pairs[1].a && stem != pairs[1].b {
			stem = pairs[0].b
		}
		stem.weight *= 6
		return
	}
	for i, p := range pairs {
		if s.onward[p.a.arm] != none || s.onward[p.b.arm] != none {
			continue
		}
		s.onward[p.a.arm], s.onward[p.b.arm] = p.b.arm, p.a.arm
		weight := 2.0
		if i == 0 {
			s.major[p.a.arm], s.major[p.b.arm], weight = true, true, 6
		}
		p.a.weight, p.b.weight = weight*p.a.weight, weight*p.b.weight
	}
}

func (s *shaper) rank(r *ray) float64 {
	if s.nodes[r.nodes[min(r.first, len(r.nodes)-1)]].kind == axial {
		return 0.35
	}
	return 0
}

const (
	// inertia is the weight that holds a junction where its rays are nearly parallel.
	inertia = 0.03
	// mostSlide is how far, in widths, a junction moves to meet its rays.
	mostSlide = 1.3
	// forkLength is that of the wedge in which two arms come together, in the gap between them.
	forkLength = 2.0
)

// meet returns the point that is nearest to the rays of a junction, by least squares.
func (s *shaper) meet(v int32, rays []ray) vec {
	junction := &s.nodes[v]
	xx, xy, yy, pull := inertia, 0.0, inertia, vec{}
	hold := func(normal, through vec, weight float64) {
		xx, xy, yy = xx+weight*normal.X*normal.X, xy+weight*normal.X*normal.Y, yy+weight*normal.Y*normal.Y
		pull = pull.Add(normal.Times(weight * normal.Dot(through.Sub(junction.at))))
	}
	for i, r := range rays {
		hold(r.heading.Left(), r.origin, r.weight)
		// Arms that leave side by side need room to come together.
		for _, q := range rays[:i] {
			if r.heading.Dot(q.heading) > parallel && r.origin != junction.at && q.origin != junction.at {
				heading, _ := r.heading.Add(q.heading).Unit()
				mouth := r.origin
				if heading.Dot(q.origin.Sub(mouth)) < 0 {
					mouth = q.origin
				}
				hold(heading, mouth.Sub(heading.Times(forkLength*math.Abs(heading.Cross(q.origin.Sub(r.origin))))), 0.2)
			}
		}
	}
	shift := vec{X: yy*pull.X - xy*pull.Y, Y: xx*pull.Y - xy*pull.X}.Times(1 / (xx*yy - xy*xy)).Capped(mostSlide * junction.width)
	// It must stop short of the next junction, which may come to meet it, and of any vertex that stays.
	for _, r := range rays {
		i := 1
		for i+1 < len(r.nodes) && s.mayMove(r.nodes[i], r.nodes[i+1]) {
			i++
		}
		towards, room := s.nodes[r.nodes[i]].at.Sub(junction.at).Unit()
		if i+1 < len(r.nodes) {
			room -= 0.2 * junction.width
		} else if room -= shortStreet * junction.width; s.nodes[r.nodes[i]].kind == axial {
			room /= 2
		}
		if over := shift.Dot(towards) - max(room, 0); over > 0 {
			shift = shift.Sub(towards.Times(over))
		}
	}
	return junction.at.Add(shift)
}

// mayMove reports whether a node of an arm can move, and not swing a long edge to the next.
func (s *shaper) mayMove(v, next int32) bool {
	n := &s.nodes[v]
	return n.kind == axial || n.kind != fixed && plane.Distance(n.at, s.nodes[next].at) <= 1.6*n.width
}

// aligned is the cosine of the angle within which a street needs no bend to reach its junction.
var aligned = math.Cos(12 * math.Pi / 180)

// release frees the nodes of an arm that lie in the way from its junction to its ray.
func (s *shaper) release(r ray) {
	at, width := s.target[r.nodes[0]], s.nodes[r.nodes[0]].width
	for i := 1; i+1 < len(r.nodes); i++ {
		n := &s.nodes[r.nodes[i]]
		offset := n.at.Sub(at)
		ahead := offset.Dot(r.heading)
		switch {
		case !s.mayMove(r.nodes[i], r.nodes[i+1]), i > r.first && offset.Len() > 1.6*width:
			return
		case n.kind == axial:
			if i >= r.first && (ahead > 0.4*width || offset.Len() > 1.6*width) {
				return
			}
		case ahead > aligned*offset.Len():
			return
		}
		n.free, s.loose[r.nodes[i]] = true, true
	}
}

package collapse

import (
	"cmp"
	"math"
	"slices"

	"github.com/unlap/unlap/internal/flat"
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
}

// shape places the junctions, and smooths the lines between them.
func (p *plan) shape() {
	g := p.graph()
	s := &shaper{
		plan: p, graph: g, onward: flat.Filled[int32](2*g.links.Len(), none), major: make([]bool, 2*g.links.Len()),
		loose: make([]bool, len(p.nodes)), target: make([]vec, len(p.nodes)),
	}
	for v := range p.nodes {
		s.loose[v], s.target[v] = p.nodes[v].kind == axial, p.nodes[v].at
	}
	var rays []ray
	for v := range int32(len(p.nodes)) {
		if p.nodes[v].kind != axial || !g.isJunction(v) {
			continue
		}
		rays = rays[:0]
		for _, arm := range g.arms.At(v) {
			rays = append(rays, s.ray(arm))
		}
		s.pair(rays)
		s.target[v] = s.meet(v, rays)
		for _, r := range rays {
			s.release(v, r)
		}
	}
	s.smooth()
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
		for sound--; sound > 1 && s.nodes[nodes[sound-1]].kind == axial && distance(far.at, s.nodes[nodes[sound-1]].at) < far.zone(); {
			sound--
		}
	}
	first := sound
	for i := 1; i < sound; i++ {
		n := &s.nodes[nodes[i]]
		away := distance(junction.at, n.at)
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
	r := ray{arm, nodes, first, junction.at, direction(junction.at, far.at), 0.3}
	if first == sound {
		return r
	}
	start := &s.nodes[nodes[first]]
	base, last := 0.4*start.width, first
	if start.kind == axial {
		base = 1.2 * start.width
	}
	for last+1 < sound && distance(start.at, s.nodes[nodes[last]].at) < base {
		last++
	}
	if heading, length := s.nodes[nodes[last]].at.Sub(start.at).Unit(); length > base/3 {
		r.origin, r.heading, r.weight = start.at, heading, 1
	}
	return r
}

// straightOn is the cosine of the greatest turn of a street that runs through a junction.
var straightOn = math.Cos(45 * math.Pi / 180)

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
			if straight := -a.heading.Dot(b.heading); straight > straightOn {
				// A centre line stands for several streets, and so goes before a slip road.
				pairs = append(pairs, pair{a, b, straight + s.rank(a) + s.rank(b)})
			}
		}
	}
	slices.SortStableFunc(pairs, func(p, q pair) int { return cmp.Compare(q.score, p.score) })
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
		return 0.1
	}
	return 0
}

const (
	// inertia is the weight that holds a junction where its rays are nearly parallel.
	inertia = 0.03
	// mostSlide is how far, in widths, a junction moves to meet its rays.
	mostSlide = 0.9
)

// meet returns the point that is nearest to the rays of a junction, by least squares.
func (s *shaper) meet(v int32, rays []ray) vec {
	junction := &s.nodes[v]
	xx, xy, yy, pull := inertia, 0.0, inertia, vec{}
	for _, r := range rays {
		n := r.heading.Left()
		xx, xy, yy = xx+r.weight*n.X*n.X, xy+r.weight*n.X*n.Y, yy+r.weight*n.Y*n.Y
		pull = pull.Add(n.Times(r.weight * n.Dot(r.origin.Sub(junction.at))))
	}
	shift := vec{X: yy*pull.X - xy*pull.Y, Y: xx*pull.Y - xy*pull.X}.Times(1 / (xx*yy - xy*xy)).Capped(mostSlide * junction.width)
	// It must stop short of the next junction, which may come to meet it, and of any vertex that stays.
	for _, r := range rays {
		i := 1
		for i+1 < len(r.nodes) && s.nodes[r.nodes[i]].kind != fixed {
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

// aligned is the cosine of the angle within which a street needs no bend to reach its junction.
var aligned = math.Cos(12 * math.Pi / 180)

// release frees the nodes of an arm that lie in the way from its junction to its ray.
func (s *shaper) release(junction int32, r ray) {
	at, width := s.target[junction], s.nodes[junction].width
	for i := 1; i+1 < len(r.nodes); i++ {
		n, next := &s.nodes[r.nodes[i]], &s.nodes[r.nodes[i+1]]
		offset := n.at.Sub(at)
		ahead := offset.Dot(r.heading)
		switch {
		case n.kind == fixed, i >= r.first && offset.Len() > 1.2*width:
			return
		case n.kind == axial:
			if i >= r.first && ahead > 0.4*width {
				return
			}
		case ahead > aligned*offset.Len(), distance(n.at, next.at) > 1.6*width:
			return
		}
		n.free, s.loose[r.nodes[i]] = true, true
	}
}

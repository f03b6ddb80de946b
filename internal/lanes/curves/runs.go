package curves

import (
	"math"
	"slices"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/paper"
	"github.com/unlap/unlap/reduce"
)

// A plan is H as runs between junctions.
type plan struct {
	d         *reduce.Drawing
	runs      []*run
	junctions []*junction
	// legs has the darts of each port, from right to left as one looks out.
	legs flat.ListsOf[cpipe.Dart]
	// slot is the place of each dart in its port's legs.
	slot    []int32
	armOf   []*arm // by port
	dartsAt flat.ListsOf[cpipe.Dart]
	lineOf  []int32
}

// A run is a chain of pipes along which the same lanes keep their order.
type run struct {
	path  paper.Path
	pipes int
	arms  [2]*arm
	ruler ruler
}

// An arm is one end of a run, as one looks out of its junction.
type arm struct {
	*run
	end  int
	legs []cpipe.Dart
	// before counts the legs of the junction's earlier arms.
	before int
	// setback is how far along the run the junction reaches, and shift how far the run lies to the left of its street.
	setback, shift float64
	// room is how far it may be shifted to the right and to the left.
	room [2]float64
}

// A junction is a cluster where lanes part, end, join or change their order.
type junction struct {
	// arms are in counterclockwise order.
	arms    []*arm
	sheaves []*sheaf
	stars   []star
}

// A sheaf is the lanes that go through a junction from one arm to another.
type sheaf struct {
	from, to *arm
	// lanes has the leg of each in both arms.
	lanes [][2]cpipe.Dart
}

// A star is a vertex with three legs or more. Two of them are drawn as one lane, and the others branch from it.
type star struct {
	through  [2]cpipe.Dart
	branches []cpipe.Dart
}

func newPlan(d *reduce.Drawing, rank []int32, j paper.Projection) *plan {
	p := &plan{
		d: d, legs: flat.Group[cpipe.Dart](d.DartPort, len(d.PortCluster)), dartsAt: flat.Group[cpipe.Dart](d.DartVertex, len(d.VertexCluster)),
		slot: make([]int32, len(d.DartPort)), armOf: make([]*arm, len(d.PortCluster)), lineOf: make([]int32, len(d.DartPort)/2),
	}
	for l, line := range d.Lines {
		for e := line.First; e < line.End; e++ {
			p.lineOf[e] = int32(l)
		}
	}
	for leg, port := range d.DartPort {
		legs := p.legs.At(int32(port))
		if p.slot[leg] = rank[leg/2]; port&1 == 1 {
			p.slot[leg] = int32(len(legs)) - 1 - p.slot[leg]
		}
		legs[p.slot[leg]] = cpipe.Dart(leg)
	}
	for port := range cpipe.Port(len(d.PortCluster)) {
		if p.armOf[port] == nil && p.legs.Size(int32(port)) > 0 && !p.isBend(port) {
			p.addRun(port, j)
		}
	}
	seen := make([]bool, d.Clusters)
	for first, a := range p.armOf {
		if cluster := d.PortCluster[first]; a != nil && !seen[cluster] {
			seen[cluster] = true
			p.addJunction(cpipe.Port(first))
		}
	}
	return p
}

// isPass reports whether a leg's vertex is just its line going through.
func (p *plan) isPass(leg cpipe.Dart) bool {
	darts := p.legsWith(leg)
	return len(darts) == 2 && darts[0]&1 == 1 && darts[1] == darts[0]+1 && p.lineOf[darts[0]/2] == p.lineOf[darts[1]/2]
}

// isBend reports whether all lanes of a port's cluster go through it in their order.
func (p *plan) isBend(port cpipe.Port) bool {
	other := p.d.H.Next[port]
	mine, theirs := p.legs.At(int32(port)), p.legs.At(int32(other))
	if other == port || p.d.H.Next[other] != port || len(mine) != len(theirs) {
		return false
	}
	for i, leg := range mine {
		if !p.isPass(leg) || p.d.DartVertex[leg] != p.d.DartVertex[theirs[len(theirs)-1-i]] {
			return false
		}
	}
	return true
}

func (p *plan) addRun(first cpipe.Port, j paper.Projection) {
	d := p.d
	r := &run{path: paper.Path{j.To(d.Points[d.PortCluster[first]])}}
	last := first ^ 1
	for ; ; last = d.H.Next[last] ^ 1 {
		if r.path, r.pipes = append(r.path, j.To(d.Points[d.PortCluster[last]])), r.pipes+1; !p.isBend(last) {
			break
		}
	}
	for end, port := range [2]cpipe.Port{first, last} {
		r.arms[end] = &arm{run: r, end: end, legs: p.legs.At(int32(port))}
		p.armOf[port] = r.arms[end]
	}
	p.runs = append(p.runs, r)
}

func (p *plan) addJunction(first cpipe.Port) {
	j := new(junction)
	for port, before := first, 0; len(j.arms) == 0 || port != first; port = p.d.H.Next[port] {
		if a := p.armOf[port]; a != nil {
			j.arms, a.before, before = append(j.arms, a), before, before+len(a.legs)
		}
	}
	p.junctions = append(p.junctions, j)
}

func (p *plan) arm(leg cpipe.Dart) *arm { return p.armOf[p.d.DartPort[leg]] }

// legsWith returns all those of a leg's vertex.
func (p *plan) legsWith(leg cpipe.Dart) []cpipe.Dart { return p.dartsAt.At(int32(p.d.DartVertex[leg])) }

// half returns how far the outermost lanes are from the middle.
func (r *run) half() float64 { return float64(len(r.arms[0].legs)-1) / 2 }

// offset returns how far a leg is to the left of its arm's middle.
func (p *plan) offset(leg cpipe.Dart) float64 { return float64(p.slot[leg]) - p.arm(leg).half() }

// out returns the middle of the arm so far from its junction, looking away.
func (a *arm) out(along float64) pose {
	if a.end == 0 {
		return a.ruler.pose(along)
	}
	return a.ruler.pose(a.ruler.length() - along).back()
}

// mouth returns where a leg leaves its junction.
func (p *plan) mouth(leg cpipe.Dart) pose {
	a := p.arm(leg)
	return a.out(a.setback).beside(p.offset(leg))
}

// gather sorts a junction's vertices into sheaves and stars.
func (p *plan) gather(j *junction) {
	for _, a := range j.arms {
		for _, leg := range a.legs {
			switch darts := p.legsWith(leg); {
			case darts[0] != leg || len(darts) == 1:
			case len(darts) == 2:
				p.addLane(j, darts[0], darts[1])
			default:
				s := p.newStar(darts)
				j.stars = append(j.stars, s)
				p.addLane(j, s.through[0], s.through[1])
			}
		}
	}
}

func (p *plan) addLane(j *junction, a, b cpipe.Dart) {
	if slices.Index(j.arms, p.arm(a)) > slices.Index(j.arms, p.arm(b)) {
		a, b = b, a
	}
	from, to := p.arm(a), p.arm(b)
	i := slices.IndexFunc(j.sheaves, func(s *sheaf) bool { return s.from == from && s.to == to && from != to })
	if i < 0 {
		i, j.sheaves = len(j.sheaves), append(j.sheaves, &sheaf{from: from, to: to})
	}
	j.sheaves[i].lanes = append(j.sheaves[i].lanes, [2]cpipe.Dart{a, b})
}

// newStar takes the two legs that are the straightest on from each other.
func (p *plan) newStar(legs []cpipe.Dart) (s star) {
	least := math.Inf(1)
	for i, a := range legs {
		for _, b := range legs[:i] {
			if bend := p.bend(a, b); bend < least || s.branches == nil {
				s, least = starThrough(legs, a, b), bend
			}
		}
	}
	return s
}

// starThrough returns the star with a lane from one leg to another, and the rest as branches.
func starThrough(legs []cpipe.Dart, a, b cpipe.Dart) star {
	s := star{through: [2]cpipe.Dart{a, b}}
	for _, leg := range legs {
		if leg != a && leg != b {
			s.branches = append(s.branches, leg)
		}
	}
	return s
}

// bend returns how far the way between the arms of two legs turns. It is the same
// for all their legs, so that routes that fork alike are drawn alike.
func (p *plan) bend(a, b cpipe.Dart) float64 {
	from, to := p.arm(a).out(p.arm(a).setback).back(), p.arm(b).out(p.arm(b).setback)
	if p.arm(a) == p.arm(b) {
		return 2 * math.Pi
	}
	chord := to.at.Sub(from.at)
	return math.Abs(paper.Turn(from.way, chord)) + math.Abs(paper.Turn(chord, to.way))
}

// shape gives a run the straightest course of lines and arcs that its bundle hides the difference of.
func (r *run) shape() {
	const lone, perLane, cutShare, finest = 0.12, 0.09, 2, 0.01
	half := r.half()
	for tolerance := lone + perLane*half; ; tolerance /= 3 {
		path := r.path.Simplified(tolerance)
		if len(path) < 3 && path[0] == path.Last() {
			path = r.path
		}
		t, tightest := rounded(r.shifted(path), cutShare*(lone+perLane*half), half)
		if r.ruler = newRuler(t); tightest >= half+1 || tolerance < finest {
			return
		}
	}
}

// shifted moves a path sideways, evenly from one arm's shift to the other's. A
// lone line, or a long run, returns to its street in between.
func (r *run) shifted(path paper.Path) paper.Path {
	first, last, length := r.arms[0].shift, -r.arms[1].shift, path.Length()
	if first == 0 && last == 0 {
		return path
	}
	taper := min(length, r.taper())
	if 2*taper < length {
		path = slices.Concat(path.Part(0, taper), path.Part(taper, length-taper)[1:], path.Part(length-taper, length)[1:])
	} else {
		taper = length
	}
	moved, along := make(paper.Path, len(path)), 0.0
	for i, point := range path {
		before, after := max(i-1, 0), min(i+1, len(path)-1)
		in, out := plane.Heading(path[before], path[before+1]), plane.Heading(path[after-1], path[after])
		along += plane.Distance(path[before], point)
		shift := first*max(0, 1-along/taper) + last*max(0, 1-(length-along)/taper)
		moved[i] = point.Add(in.Add(out).Left().Times(shift / max(1+in.Dot(out), 0.5)))
	}
	return moved
}

// taper returns the length over which a shift fades.
func (r *run) taper() float64 { return min(25+60*r.half(), 200) }

package generalize

import (
	"math"
	"slices"

	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/paper"
)

// spreadBetween is the gaps that spreading leaves between the lanes of two bundles.
const spreadBetween = 2

// Each pass of smoothing or blurring reaches one bead further, which is half the radius of a bend.
const smoothPasses, blurPasses = 3, 3

// A bend is three beads in a row, and the least radius of the curve through them.
type bend struct {
	before, at, after int32
	radius            float64
}

// bends returns those along each link, and where most of a bundle runs on through a node.
func (b *beads) bends(g *graph) (bends []bend) {
	next := map[dart]int32{}
	for i, str := range b.strings {
		l := b.links[i]
		next[dart{l, 0}], next[dart{l, 1}] = str[1], str[len(str)-2]
		for k := 1; k < len(str)-1; k++ {
			bends = append(bends, bend{str[k-1], str[k], str[k+1], l.radius()})
		}
	}
	for i, n := range g.nodes {
		for k, d := range n.darts {
			if e, ok := d.sequel(); ok && slices.Index(n.darts, e) > k {
				if back, _ := e.sequel(); back == d {
					bends = append(bends, bend{next[d], int32(i), next[e], min(d.radius(), e.radius())})
				}
			}
		}
	}
	return bends
}

// sequel returns the dart of its node on which most of a dart's lanes go on, the straighter of equals.
func (d dart) sequel() (best dart, ok bool) {
	most := 0.0
	for _, e := range d.from().darts {
		reach := d.radius() + e.radius()
		straight := -d.heading(reach).Dot(e.heading(reach))
		share := float64(shared(d.link, e.link)) / float64(max(len(d.lanes), len(e.lanes)))
		// At a true fork, only a bundle that runs nearly straight on has one course.
		if score := share * (2 + straight); e != d && share > 0 && score > most && (len(d.from().darts) == 2 || share >= 0.7 && straight > -0.3 || straight > 0.8) {
			best, most = e, score
		}
	}
	return best, most > 0
}

// smooth irons out the wiggles that are small for their bundle.
func (g *graph) smooth(passes int) {
	const pull = 0.5
	b := g.beads()
	bends, moves := b.bends(g), make([]plane.Vec, len(b.at))
	for range passes {
		clear(moves)
		for _, t := range bends {
			moves[t.at] = moves[t.at].Add(b.toChord(t).Times(pull))
		}
		b.apply(moves)
	}
	b.store(g)
}

// toChord returns the way from a bend's middle to its place on the straight between the others.
func (b *beads) toChord(t bend) plane.Vec {
	before, after := plane.Distance(b.at[t.before], b.at[t.at]), plane.Distance(b.at[t.at], b.at[t.after])
	return plane.Mix(b.at[t.before], b.at[t.after], before/max(before+after, 1e-9)).Sub(b.at[t.at])
}

func (b *beads) apply(moves []plane.Vec) {
	for i, move := range moves {
		b.at[i] = b.at[i].Add(move)
	}
}

// spread pushes bundles apart until each has its room, and opens the bends that
// are too tight for them. It returns the largest move.
func (g *graph) spread() (largest float64) {
	const steps, slack = 12, 1.5
	b := g.beads()
	start := slices.Clone(b.at)
	bends, contacts := b.bends(g), b.contacts(spreadBetween, slack)
	moves, spare := make([]plane.Vec, len(b.at)), make([]plane.Vec, len(b.at))
	for range steps {
		if b.push(contacts, moves) {
			b.blur(moves, spare, blurPasses)
			b.tighten(bends, moves)
			b.apply(moves)
		}
		for range 3 {
			b.unbend(bends)
		}
	}
	for i, p := range start {
		largest = max(largest, plane.Distance(p, b.at[i]))
	}
	b.store(g)
	return largest
}

// push finds the moves that would part the contacts. The narrower bundle gives way more.
func (b *beads) push(contacts []contact, moves []plane.Vec) (pushed bool) {
	const tolerance, most = 0.05, 1.0
	clear(moves)
	for _, c := range contacts {
		way, _ := b.foot(c)
		away, distance := way.Unit()
		if short := c.wanted - distance; short > tolerance {
			mine, theirs := b.links[c.span.link].radius(), b.links[c.other.link].radius()
			bead, _ := b.ends(c.span)
			// Two contacts from one side are one push.
			more := min(short*theirs/(mine+theirs), most) - max(0, moves[bead].Dot(away))
			moves[bead], pushed = moves[bead].Add(away.Times(max(more, 0))), true
		}
	}
	return pushed
}

// tighten pulls the beads that are pushed towards the straight. Without that, a
// narrow link that is squeezed between wide ones would buckle.
func (b *beads) tighten(bends []bend, moves []plane.Vec) {
	const tension, most = 3, 0.5
	for _, t := range bends {
		if push := moves[t.at].Len(); push > 0 {
			moves[t.at] = moves[t.at].Add(b.toChord(t).Times(min(most, tension*push/t.radius)))
		}
	}
}

// blur spreads moves along the links, so that a push makes no dent.
func (b *beads) blur(moves, sums []plane.Vec, passes int) {
	for range passes {
		clear(sums)
		counts := make([]float64, len(b.nodes))
		for _, str := range b.strings {
			for k, bead := range str {
				sums[bead] = sums[bead].Add(moves[str[max(k-1, 0)]]).Add(moves[bead]).Add(moves[str[min(k+1, len(str)-1)]])
			}
			counts[str[0]]++
			counts[str[len(str)-1]]++
		}
		for i := range moves {
			if moves[i] = sums[i].Times(1.0 / 3); i < len(counts) {
				moves[i] = moves[i].Times(1 / counts[i])
			}
		}
	}
}

// unbend eases each bend that is too tight. Its sides give way a little, so that
// a hairpin opens as well as retreats.
func (b *beads) unbend(bends []bend) {
	const inward, outward = 0.5, 0.15
	shift := func(bead int32, by plane.Vec) { b.at[bead] = b.at[bead].Add(by) }
	for _, t := range bends {
		in, out := b.at[t.at].Sub(b.at[t.before]), b.at[t.after].Sub(b.at[t.at])
		if cross := in.Cross(out); in.Dot(out) > 0 && 4*cross*cross*t.radius*t.radius <= 3*in.Dot(in)*out.Dot(out)*(in.Dot(in)+out.Dot(out)) {
			continue // plainly gentle enough
		}
		turn, allowed := math.Abs(paper.Turn(in, out)), (in.Len()+out.Len())/2/t.radius
		if turn > allowed {
			move := b.toChord(t).Times(1 - allowed/turn)
			shift(t.at, move.Times(inward))
			shift(t.before, move.Times(-outward))
			shift(t.after, move.Times(-outward))
		}
	}
}

// stretch moves the ends of each link apart until it has room for the junctions
// at both. The other links there follow, less and less.
func (g *graph) stretch() (largest float64) {
	const pull, most, fade = 0.4, 1.5, 20
	const roomyShare = 1.1 // junctionRoom is only an estimate
	moves := map[*node]plane.Vec{}
	for _, l := range g.links {
		if short := min(pull*(max(roomyShare*junctionRoom(l), hopRoom(l))-l.length), most); short > 0 {
			way := plane.Heading(l.path[0], l.path.Last()).Times(short)
			moves[l.ends[0]], moves[l.ends[1]] = moves[l.ends[0]].Sub(way), moves[l.ends[1]].Add(way)
		}
	}
	for n, move := range moves {
		n.at, largest = n.at.Add(move), max(largest, move.Len())
	}
	for _, l := range g.links {
		first, last := moves[l.ends[0]], moves[l.ends[1]]
		if first == (plane.Vec{}) && last == first {
			continue
		}
		path, along, reach := slices.Clone(l.path), 0.0, min(l.length, fade+4*l.radius())
		for i := 1; i < len(path)-1; i++ {
			along += plane.Distance(l.path[i-1], l.path[i])
			path[i] = path[i].Add(first.Times(max(0, 1-along/reach))).Add(last.Times(max(0, 1-(l.length-along)/reach)))
		}
		path[0], path[len(path)-1] = l.ends[0].at, l.ends[1].at
		g.setCourse(dart{l, 0}, path)
	}
	return largest
}

// hopRoom returns the length that a link needs if a narrow bundle crosses it at one
// end and comes back at the other. Any closer, the two crossings read as a knot.
func hopRoom(l *link) float64 {
	const apart, widest = 9, 4
	for _, d := range l.ends[0].darts {
		if d.link != l && d.to() == l.ends[1] && len(d.lanes) <= widest && shared(d.link, l) == 0 && min(len(l.ends[0].darts), len(l.ends[1].darts)) > 3 {
			return apart + 2*d.half()
		}
	}
	return 0
}

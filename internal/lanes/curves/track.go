package curves

import (
	"math"
	"slices"

	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/paper"
)

// A pose is a point, and the way that a curve runs there.
type pose struct{ at, way plane.Vec }

func (p pose) back() pose { return pose{p.at, p.way.Times(-1)} }

func (p pose) ahead(distance float64) pose { return pose{p.at.Add(p.way.Times(distance)), p.way} }

// beside returns the pose so far to the left.
func (p pose) beside(offset float64) pose { return pose{p.at.Add(p.way.Left().Times(offset)), p.way} }

// A track is a smooth curve. Lanes at even offsets from it are concentric.
type track []pose

// chordError is how far, in gaps, the chords of an arc may be from it.
const chordError = 0.012

// appendArc appends the arc that turns from a pose by an angle, without its
// start. Its chords suit lanes that are up to half gaps outside it.
func (t track) appendArc(from pose, radius, turn, half float64) track {
	const mostStep = 0.2 // in radians
	steps := math.Ceil(math.Abs(turn) / min(mostStep, math.Sqrt(8*chordError/(radius+half))))
	inward := math.Copysign(radius, turn)
	centre := from.beside(inward).at
	for i := 1.0; i <= steps; i++ {
		t = append(t, pose{centre, turned(from.way, turn*i/steps)}.beside(-inward))
	}
	return t
}

func turned(u plane.Vec, angle float64) plane.Vec {
	sin, cos := math.Sincos(angle)
	return u.Times(cos).Add(u.Left().Times(sin))
}

// rounded returns a path with an arc in each corner, as wide as its sides allow
// and as leaves the corner by no more than a distance. It also returns the least radius.
func rounded(path paper.Path, cut, half float64) (t track, tightest float64) {
	turns, tangents := make([]float64, len(path)), make([]float64, len(path))
	for i := 1; i < len(path)-1; i++ {
		turns[i] = paper.Turn(path[i].Sub(path[i-1]), path[i+1].Sub(path[i]))
		tangents[i] = math.Tan(min(math.Abs(turns[i]), 3) / 2)
	}
	t, tightest = track{{path[0], plane.Heading(path[0], path[1])}}, math.Inf(1)
	for i := 1; i < len(path)-1; i++ {
		if tangents[i] < 1e-6 {
			continue
		}
		in, before := path[i].Sub(path[i-1]).Unit()
		after := plane.Distance(path[i], path[i+1])
		radius := min(before/(tangents[i-1]+tangents[i]), after/(tangents[i]+tangents[i+1]),
			max(half+leastRadius, cut/(math.Hypot(1, tangents[i])-1)))
		start := pose{path[i].Sub(in.Times(radius * tangents[i])), in}
		t, tightest = t.with(start).appendArc(start, radius, turns[i], half), min(tightest, radius)
	}
	return t.with(pose{path.Last(), plane.Heading(path[len(path)-2], path.Last())}), tightest
}

// with appends a pose, unless the track is there already.
func (t track) with(p pose) track {
	if len(t) > 1 && plane.Distance(t[len(t)-1].at, p.at) < 1e-3 {
		t = t[:len(t)-1]
	}
	return append(t, p)
}

// A corner is an arc with a straight before it, or with a negative lead after it.
type corner struct{ lead, radius, turn float64 }

// findCorner returns the widest that leads from one pose to another, if one looks natural there.
func findCorner(from, to pose, half float64) (c corner, ok bool) {
	const leastTurn, mostTurn, lopsided = 0.15, 4.0, 1.5
	chord := to.at.Sub(from.at)
	if c.turn = paper.Turn(from.way, to.way); math.Abs(c.turn) < leastTurn {
		return c, false
	}
	// What is left of the chord makes equal angles with both ways.
	if c.lead = chord.Dot(from.way.Sub(to.way)) / (1 - from.way.Dot(to.way)); c.lead > 0 {
		chord = chord.Sub(from.way.Times(c.lead))
	} else {
		chord = chord.Add(to.way.Times(c.lead))
	}
	c.turn = 2 * paper.Turn(from.way, chord)
	c.radius = chord.Len() / (2 * math.Abs(math.Sin(c.turn/2)))
	return c, math.Abs(c.turn) < mostTurn && (math.Abs(c.lead) < lopsided*chord.Len() || c.radius > half+leastRadius && chord.Len() > leastRadius)
}

// join returns a track from one pose to another: a corner, or else a cubic.
func join(from, to pose, half float64) track {
	c, ok := findCorner(from, to, half)
	if !ok {
		return cubic(from, to)
	}
	t, start := track{from}, from.ahead(max(c.lead, 0))
	if c.lead > 1e-3 {
		t = append(t, start)
	}
	return t.appendArc(start, c.radius, c.turn, half).with(to)
}

// cubic returns the Bézier curve between two poses, which is nearly an arc where one fits.
func cubic(from, to pose) track {
	const step, fewest, most = 0.4, 5, 41
	chord := to.at.Sub(from.at)
	cos := math.Cos((math.Abs(paper.Turn(from.way, chord)) + math.Abs(paper.Turn(chord, to.way))) / 4)
	handle := chord.Len() / (3 * max(cos*cos, 0.5))
	b, c := from.at.Add(from.way.Times(handle)), to.at.Sub(to.way.Times(handle))
	n := min(max(int(chord.Len()/step), fewest), most) | 1 // odd, so that two lanes never swap at a vertex
	t := append(make(track, 0, n+1), from)
	for i := 1; i < n; i++ {
		s := float64(i) / float64(n)
		p, q, r := plane.Mix(from.at, b, s), plane.Mix(b, c, s), plane.Mix(c, to.at, s)
		p, q = plane.Mix(p, q, s), plane.Mix(q, r, s)
		t = append(t, pose{plane.Mix(p, q, s), plane.Heading(p, q)})
	}
	return append(t, to)
}

// curvatures returns about those at the two ends of the track that join makes.
func curvatures(from, to pose, half float64) (first, last float64) {
	if c, ok := findCorner(from, to, half); ok {
		// The end with the straight has room to spare.
		roomy := 1 / (c.radius + math.Abs(c.lead)/min(math.Tan(min(math.Abs(c.turn), 3)/2), 1))
		if c.lead > 0 {
			return roomy, 1 / c.radius
		}
		return 1 / c.radius, roomy
	}
	chord := to.at.Sub(from.at)
	a, b := paper.Turn(from.way, chord), paper.Turn(chord, to.way)
	return 2 * math.Abs(2*a-b) / chord.Len(), 2 * math.Abs(2*b-a) / chord.Len()
}

// A ruler is a track with the distance of each pose along it.
type ruler struct {
	track
	along []float64
}

func newRuler(t track) ruler {
	r := ruler{t, make([]float64, len(t))}
	for i := 1; i < len(t); i++ {
		r.along[i] = r.along[i-1] + plane.Distance(t[i-1].at, t[i].at)
	}
	return r
}

func (r ruler) length() float64 { return r.along[len(r.along)-1] }

func (r ruler) pose(along float64) pose {
	i, _ := slices.BinarySearch(r.along, along)
	i = min(max(i, 1), len(r.along)-1)
	a, b, share := r.track[i-1], r.track[i], (along-r.along[i-1])/max(r.along[i]-r.along[i-1], 1e-12)
	way, _ := plane.Mix(a.way, b.way, share).Unit()
	return pose{plane.Mix(a.at, b.at, share), way}
}

// part returns the track between two distances along it.
func (r ruler) part(from, to float64) track {
	const crumb = 0.02
	i, _ := slices.BinarySearch(r.along, from+crumb)
	j, _ := slices.BinarySearch(r.along, to-crumb)
	return slices.Concat(track{r.pose(from)}, r.track[i:max(i, j)], track{r.pose(to)})
}

// lane returns the path so far to the left. Inside a bend that is too tight for
// it, it cuts the corner rather than curl.
func (t track) lane(offset func(i int) float64) paper.Path {
	path := make(paper.Path, 0, len(t))
	for i, p := range t {
		path = append(path, p.beside(offset(i)).at)
	}
	backwards := func(i, j int) bool { return path[j].Sub(path[i]).Dot(t[i].way.Add(t[j].way)) <= 0 }
	kept := append(make([]int, 0, len(t)), 0)
	for i := 1; i < len(t); i++ {
		last := kept[len(kept)-1]
		if step := path[i].Sub(path[last]); (i > last+1 && min(step.Dot(t[i].way), step.Dot(t[last].way)) <= 0) || backwards(last, i) {
			if len(kept) > 1 && step.Dot(t[last].way) <= 0 {
				kept = kept[:len(kept)-1]
			}
			if i < len(t)-1 {
				continue
			}
		}
		kept = append(kept, i)
	}
	for k, i := range kept {
		path[k] = path[i]
	}
	return path[:len(kept)]
}

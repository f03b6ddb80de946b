package curves

import (
	"math"
	"slices"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/paper"
)

// A figure is how a vertex is drawn in its junction: a lane from the mouth of
// one leg to that of another, and branches from one point of it to the rest.
type figure struct {
	star
	vertex cpipe.Vertex
	lane   paper.Path
	// along is how far along the lane the paths of the branches start.
	along float64
	paths []paper.Path
	// shapes has what each of them costs on an empty canvas.
	shapes []float64
}

func (f *figure) drawOn(c *canvas) {
	c.add(f.lane, f.vertex, nil)
	for _, path := range f.paths {
		c.add(path, f.vertex, nil)
	}
}

// setTails gives each leg its path from the vertex.
func (f *figure) setTails(tails []paper.Path) {
	if f.branches == nil {
		tails[f.through[0]], tails[f.through[1]] = f.lane.Reversed(), f.lane[len(f.lane)-1:]
		return
	}
	tails[f.through[0]], tails[f.through[1]] = f.lane.Part(0, f.along).Reversed(), f.lane.Part(f.along, math.Inf(1))
	for i, leg := range f.branches {
		tails[leg] = f.paths[i]
	}
}

// settle gives the figures their branches. The first to choose cannot know where
// the others will go, so each chooses again until none gains.
func (p *plan) settle(figures []figure, c *canvas) {
	const rounds = 4
	for i := range figures {
		for _, leg := range figures[i].branches {
			c.add(p.straightIn(leg, figures[i].lane), figures[i].vertex, nil)
		}
	}
	for round, changed := 0, true; round < rounds && changed; round++ {
		changed = false
		for i := range figures {
			if f := &figures[i]; round > 0 || f.branches != nil {
				changed = p.improve(f, c, round) || changed
			}
		}
	}
}

// straightIn returns the way from a leg's mouth straight on to a lane, or else a stub.
func (p *plan) straightIn(leg cpipe.Dart, lane paper.Path) paper.Path {
	const stub, short = 1.5, 0.3
	in := p.mouth(leg).back()
	if _, distance, ok := hit(in, lane); ok {
		return paper.Path{in.at, in.ahead(max(distance-short, 0)).at}
	}
	return paper.Path{in.at, in.ahead(stub).at}
}

// hit returns how far along a lane the straight from a pose first meets it, and how far ahead.
func hit(from pose, lane paper.Path) (along, distance float64, ok bool) {
	for i, passed := 1, 0.0; i < len(lane); i++ {
		length := plane.Distance(lane[i-1], lane[i])
		if s, t := paper.Meet(from.at, from.way, lane[i-1], lane[i].Sub(lane[i-1])); s > 0 && t >= 0 && t <= 1 && (!ok || s < distance) {
			along, distance, ok = passed+t*length, s, true
		}
		passed += length
	}
	return along, distance, ok
}

// mostScanned is the pieces of path, some 50 ms of work, after which a junction tries no more new lanes.
const mostScanned = 150_000

// improve redraws a figure, and reports whether it changed. Its lane stays with
// its sheaf, unless that makes it cross another figure twice.
func (p *plan) improve(f *figure, c *canvas, round int) (changed bool) {
	const leastGain = 0.2
	c.lift(f.vertex)
	defer func() { f.drawOn(c) }()
	least, twice := math.Inf(1), false
	if round > 0 {
		least, twice = p.figureCost(f, c)
	}
	try := func(s star, lane paper.Path, extra float64) {
		tried := figure{star: s, vertex: f.vertex, lane: lane}
		limit := least - leastGain - extra
		if cost := p.addBranches(&tried, c, limit); cost < limit {
			*f, least, changed = tried, cost+extra, true
		}
	}
	if f.branches != nil && (round < 2 || twice && c.scanned < mostScanned) {
		try(f.star, f.lane, 0)
	}
	if len(f.paths) < len(f.branches) { // The costs were no numbers, for want of any room.
		f.along = f.lane.Length() / 2
		at, _ := f.lane.At(f.along)
		for _, leg := range f.branches {
			f.paths, f.shapes = append(f.paths, paper.Path{at, p.mouth(leg).at}), append(f.shapes, 0)
		}
	}
	if changed && twice {
		_, twice = p.figureCost(f, c)
	}
	if !twice || c.scanned > mostScanned {
		return changed
	}
	legs, bend := slices.Concat(f.through[:], f.branches), p.bend(f.through[0], f.through[1])
	for i, a := range legs {
		for _, b := range legs[:i] {
			s := starThrough(legs, a, b)
			g := p.guide(&sheaf{p.arm(a), p.arm(b), [][2]cpipe.Dart{s.through}})
			length := plane.Distance(g.from.at, g.to.at)
			for _, v := range variants {
				if t := g.course(v.before*length, v.after*length); t != nil && v.share == 0.5 && (len(legs) == 2 || v.forks) && (p.arm(a) != p.arm(b) || len(legs) == 2) {
					lane := g.paths(t, v.share)[0]
					try(s, lane, laneGain+v.before+v.after+max(0, p.bend(a, b)-bend)+detourCost*(lane.Length()-length))
				}
			}
		}
	}
	return changed
}

// figureCost returns that of a figure that is off the canvas, and whether it crosses another twice.
func (p *plan) figureCost(f *figure, c *canvas) (cost float64, twice bool) {
	c.forget()
	cost = c.commit(f.lane)
	for i, path := range f.paths {
		cost += f.shapes[i] + c.commit(path)
	}
	return cost, c.crossesTwice()
}

// addBranches finds where a figure's branches best leave its lane. It returns the
// cost of the whole figure, or the limit if that is not beaten.
func (p *plan) addBranches(f *figure, c *canvas, limit float64) (least float64) {
	const step, mostSteps = 0.5, 20
	c.forget()
	laneCost := c.commit(f.lane)
	if f.branches == nil || laneCost >= limit {
		return min(laneCost, limit)
	}
	length := f.lane.Length()
	var places []float64
	for _, leg := range f.branches {
		if along, _, ok := hit(p.mouth(leg).back(), f.lane); ok {
			places = append(places, along-leastRadius, along+leastRadius, along)
		}
	}
	for i, steps := 0.0, min(math.Ceil(length/step), mostSteps); i <= steps; i++ {
		places = append(places, length*i/steps)
	}
	least = limit
	for _, along := range places {
		along = min(max(along, 0.004*length), 0.996*length)
		at, way := f.lane.At(along)
		var paths []paper.Path
		var shapes []float64
		cost := laneCost
		for _, leg := range f.branches {
			path, shape, sum := bestBranch(pose{at, way}, p.mouth(leg), least-cost, func(path paper.Path) float64 {
				if cross(path[1:], f.lane, false) || slices.ContainsFunc(paths, func(other paper.Path) bool { return cross(path, other, true) }) {
					return ownCost + c.price(path)
				}
				return c.price(path)
			})
			if cost += sum; path == nil {
				break
			}
			paths, shapes = append(paths, path), append(shapes, shape)
		}
		if len(paths) == len(f.branches) {
			f.along, f.paths, f.shapes, least = along, paths, shapes, cost
		}
	}
	return least
}

// bestBranch returns the path from a lane to a mouth that costs least, if that is
// under a limit, with the part of the cost that is for its shape. It leaves the lane
// like a railway's points, in either direction, or else squarely.
func bestBranch(from, to pose, limit float64, clashes func(paper.Path) float64) (best paper.Path, shape, least float64) {
	const (
		opening = 0.08 // in radians, so that the two never coincide
		square  = 2.5  // the cost of a square join
		tight   = 12.0 // that of a curve of half the least radius
		hook    = 10.0 // that of each radian beyond a right angle
		wobble  = 4.0  // that of each radian that is turned and then turned back
	)
	least = limit
	chord := to.at.Sub(from.at)
	mirrored := turned(to.way, -2*paper.Turn(chord, to.way))
	for i, way := range []plane.Vec{from.way, from.way.Times(-1), mirrored} {
		cost := square
		if i < 2 {
			cost, way = 0, turned(way, math.Copysign(opening, way.Cross(chord)))
		}
		start := pose{from.at, way}
		a, b := paper.Turn(way, chord), paper.Turn(chord, to.way)
		first, last := curvatures(start, to, 0)
		sharpest := max(first, last)
		cost += math.Abs(a) + math.Abs(b) + hook*max(0, math.Abs(a+b)-math.Pi/2-opening) + tight*max(0, sharpest*leastRadius-1) + sharpest
		if _, ok := findCorner(start, to, 0); !ok {
			cost += wobble * math.Abs(a-b)
		}
		if cost += detourCost * chord.Len() * (a*a + b*b) / 12; !(cost < least) { // about what the curve adds to its chord
			continue
		}
		path := join(start, to, 0).lane(func(int) float64 { return 0 })
		if len(path) > 2 { // The first chord keeps the opening.
			path = slices.Concat(path[:1], path[1:].Simplified(chordError/2))
		}
		if sum := cost + clashes(path); sum < least {
			best, shape, least = path, cost, sum
		}
	}
	return best, shape, least
}

// cross reports whether two paths cross, other than where they start if they do so together.
func cross(a, b paper.Path, together bool) bool {
	for i := 1; i < len(a); i++ {
		for k := 1; k < len(b); k++ {
			if (!together || i+k > 2) && crosses(a[i-1], a[i], b[k-1], b[k]) {
				return true
			}
		}
	}
	return false
}

func crosses(a, b, c, d plane.Vec) bool {
	u, v := b.Sub(a), d.Sub(c)
	return (u.Cross(c.Sub(a)) > 0) != (u.Cross(d.Sub(a)) > 0) && (v.Cross(a.Sub(c)) > 0) != (v.Cross(b.Sub(c)) > 0)
}

package stops

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/paper"
)

// Distances are in gaps.
const (
	// reach is the furthest that a mark lies from its station, beyond the lanes' own number.
	// Where lanes are thin, it is so many metres.
	reach, reachMetres = 18, 200
	// A bar slides up to slide along its lanes, in steps, to cross them squarely.
	slide, slideStep = 9.0, 0.5
	// terminus is how much further it slides to reach their end, less a hair.
	terminus, hair = 5.0, 0.02
	// longestLink is the most that a mark bridges between two bundles.
	longestLink = 10
	// apart is how far two marks must be from each other, so that both show.
	apart = 1.6
	// square is the cosine of the most, 32°, that a lane may slant under a bar.
	square = 0.85
)

// A Mark is a station's place on paper, with a point on each of its lanes.
type Mark struct {
	*Station
	Path paper.Path
	// Lanes has the feature at each point, and Along the way that it runs.
	Lanes []int
	Along []plane.Vec
	// Ends are the lanes whose terminus it is.
	Ends []int
}

// DistanceTo returns that from the nearest of the mark's points.
func (m *Mark) DistanceTo(p plane.Vec) float64 {
	least := math.Inf(1)
	for _, q := range m.Path {
		least = min(least, plane.Distance(p, q))
	}
	return least
}

// Place returns the marks of the stations, and those stations that lie too far
// from a lane of theirs to be marked on it. lanesOf gives a route's
// features, and gap is on the ground.
func Place(ctx context.Context, stations []Station, j paper.Projection, lanes *paper.Lanes, lanesOf map[string][]int, gap float64) (marks []Mark, astray []string) {
	p := placer{lanes: lanes, reach: max(reach, reachMetres/gap), taken: map[[2]int][]plane.Vec{}}
	wanted, places := make([][]int, len(stations)), make([]plane.Vec, len(stations))
	for i, s := range stations {
		for _, route := range s.Routes {
			wanted[i] = append(wanted[i], lanesOf[route]...)
		}
		slices.Sort(wanted[i])
		wanted[i], places[i] = slices.Compact(wanted[i]), j.To(s.At)
	}
	ends := p.findTermini(wanted, places)
	// Termini and then the widest marks choose first, since they have the least choice.
	turns, found := flat.Sequence[int32](len(stations)), make([][]Mark, len(stations))
	slices.SortStableFunc(turns, func(a, b int32) int { return cmp.Or(len(ends[b])-len(ends[a]), len(wanted[b])-len(wanted[a])) })
	for _, i := range turns {
		if p.ends = ends[i]; ctx.Err() == nil {
			found[i] = p.place(&stations[i], places[i], wanted[i])
		}
	}
	for i, s := range stations {
		if marks = append(marks, found[i]...); slices.ContainsFunc(s.Routes, func(route string) bool {
			return !slices.ContainsFunc(found[i], func(m Mark) bool { return m.serves(lanesOf[route]) })
		}) {
			astray = append(astray, s.Name)
		}
	}
	for i := range marks {
		station := *marks[i].Station
		station.Routes = slices.DeleteFunc(slices.Clone(station.Routes), func(route string) bool { return !marks[i].serves(lanesOf[route]) })
		marks[i].Station = &station
	}
	return marks, astray
}

func (m *Mark) serves(lanes []int) bool {
	return slices.ContainsFunc(m.Lanes, func(lane int) bool { return slices.Contains(lanes, lane) })
}

type placer struct {
	lanes *paper.Lanes
	reach float64
	near  []paper.Segment
	// ends are those of which the station at hand is the terminus.
	ends []end
	// taken has the points of the marks so far, by their square of the paper.
	taken map[[2]int][]plane.Vec
}

// An end is where a lane stops.
type end struct {
	lane int
	at   plane.Vec
}

// findTermini gives each end of a lane to the nearest of the stations that want that lane, or
// to the furthest of those ahead of it, since collapsing may have cut the lane short.
func (p *placer) findTermini(wanted [][]int, places []plane.Vec) [][]end {
	const furthest = 15
	stationsOf, ends := make([][]int, len(p.lanes.Paths)), make([][]end, len(wanted))
	for station, lanes := range wanted {
		for _, lane := range lanes {
			stationsOf[lane] = append(stationsOf[lane], station)
		}
	}
	for lane, stations := range stationsOf {
		for _, e := range p.lanes.Ends(lane) {
			nearest, least := -1, float64(furthest)
			for _, station := range stations {
				way := places[station].Sub(e.At)
				if cost := way.Len() - 1.5*max(0, way.Dot(e.Out)); way.Len() < furthest && cost < least {
					nearest, least = station, cost
				}
			}
			if nearest >= 0 {
				ends[nearest] = append(ends[nearest], end{lane, e.At})
			}
		}
	}
	return ends
}

// place crosses the wanted lanes with as few bars as it can, and links those that are close.
func (p *placer) place(s *Station, at plane.Vec, wanted []int) (marks []Mark) {
	p.near = p.lanes.In(paper.Box(p.reach+float64(len(wanted)), at), p.near[:0])
	for {
		p.near = slices.DeleteFunc(p.near, func(s paper.Segment) bool { return !slices.Contains(wanted, s.Feature) })
		bar, ok := p.bestBar(at)
		if !ok {
			break
		}
		wanted = slices.DeleteFunc(wanted, func(lane int) bool { return slices.Contains(bar.Lanes, lane) })
		if bar.Station = s; len(marks) == 0 || !marks[len(marks)-1].link(bar) {
			marks = append(marks, bar)
		}
	}
	for i, m := range marks {
		for _, e := range p.ends {
			if slices.Contains(m.Lanes, e.lane) {
				marks[i].Ends = append(marks[i].Ends, e.lane)
			}
		}
		for _, point := range m.Path {
			p.taken[squareOf(point)] = append(p.taken[squareOf(point)], point)
		}
	}
	return marks
}

// bestBar tries bars through the points of the lanes that are about the nearest.
func (p *placer) bestBar(at plane.Vec) (best Mark, ok bool) {
	nearest := math.Inf(1)
	var lane int
	for _, s := range p.near {
		if foot, _ := plane.Foot(at, s.A, s.B); plane.Distance(foot, at) < nearest {
			nearest, lane = plane.Distance(foot, at), s.Feature
		}
	}
	least := math.Inf(1)
	for _, s := range p.near {
		if s.Feature != lane {
			continue
		}
		along, length := s.B.Sub(s.A).Unit()
		_, share := plane.Foot(at, s.A, s.B)
		var tried []float64
		for step := -slide; step <= slide; step += slideStep {
			if t := share*length + step; t >= 0 && t <= length {
				tried = append(tried, t)
			}
		}
		// A station near the end of its lane is its terminus, and belongs on the very end.
		for _, t := range append(tried, min(hair, length/2), max(length-hair, length/2)) {
			origin := s.A.Add(along.Times(t))
			away := plane.Distance(origin, at)
			isEnd := slices.ContainsFunc(p.ends, func(e end) bool { return e.lane == lane && plane.Distance(e.at, origin) < 2*hair })
			if away > min(nearest+slide, max(nearest+hair, p.reach)) || !isEnd && !slices.Contains(tried, t) {
				continue
			}
			bar, slant := p.bar(origin, along, lane)
			cost := p.cost(bar, slant, math.Sqrt(max(away*away-nearest*nearest, 0)))
			if isEnd {
				cost -= terminus
			}
			if cost < least {
				best, least = bar, cost
			}
		}
	}
	return best, best.Path != nil
}

// cost weighs a bar's faults in gaps of sliding.
func (p *placer) cost(bar Mark, slant, slid float64) float64 {
	const missedLane, slanting, collision, long = 12, 60, 11, 0.5
	cost := slid - missedLane*float64(len(bar.Path)) + slanting*slant + long*plane.Distance(bar.Path[0], bar.Path.Last())
	if slices.ContainsFunc(bar.Path, p.isTaken) {
		cost += collision
	}
	return cost
}

func squareOf(p plane.Vec) [2]int {
	return [2]int{int(math.Floor(p.X / apart)), int(math.Floor(p.Y / apart))}
}

func (p *placer) isTaken(point plane.Vec) bool {
	at := squareOf(point)
	for i := range 9 {
		if slices.ContainsFunc(p.taken[[2]int{at[0] + i%3 - 1, at[1] + i/3 - 1}], func(q plane.Vec) bool { return plane.Distance(point, q) < apart }) {
			return true
		}
	}
	return false
}

// bar returns the nearest crossing of each lane with the normal at a point of
// one, in order, and how far the worst of them is from square.
func (p *placer) bar(origin, along plane.Vec, lane int) (bar Mark, slant float64) {
	type hit struct {
		offset, slant float64
		lane          int
	}
	hits, across := []hit{{lane: lane}}, along.Left()
	for _, s := range p.near {
		offset, share := paper.Meet(origin, across, s.A, s.B.Sub(s.A))
		if !(share >= 0 && share <= 1) {
			continue
		}
		cos := math.Abs(plane.Heading(s.A, s.B).Dot(along))
		if i := slices.IndexFunc(hits, func(h hit) bool { return h.lane == s.Feature }); cos < square {
			continue
		} else if i < 0 {
			hits = append(hits, hit{offset, 1 - cos, s.Feature})
		} else if math.Abs(offset) < math.Abs(hits[i].offset) {
			hits[i] = hit{offset, 1 - cos, s.Feature}
		}
	}
	slices.SortFunc(hits, func(a, b hit) int { return cmp.Or(cmp.Compare(a.offset, b.offset), a.lane-b.lane) })
	lo := slices.IndexFunc(hits, func(h hit) bool { return h.lane == lane })
	hi := lo + 1
	for ; lo > 0 && hits[lo].offset-hits[lo-1].offset <= longestLink; lo-- {
	}
	for ; hi < len(hits) && hits[hi].offset-hits[hi-1].offset <= longestLink; hi++ {
	}
	for _, h := range hits[lo:hi] {
		bar.Path, bar.Lanes, slant = append(bar.Path, origin.Add(across.Times(h.offset))), append(bar.Lanes, h.lane), max(slant, h.slant)
		bar.Along = append(bar.Along, along)
	}
	return bar, slant
}

// link adds a bar to the mark by their nearest ends, if these are close.
func (m *Mark) link(bar Mark) bool {
	toEnds := func(p plane.Vec, of *Mark) float64 {
		return min(plane.Distance(p, of.Path[0]), plane.Distance(p, of.Path.Last()))
	}
	if toEnds(m.Path[0], &bar) < toEnds(m.Path.Last(), &bar) {
		m.reverse()
	}
	if plane.Distance(m.Path.Last(), bar.Path.Last()) < plane.Distance(m.Path.Last(), bar.Path[0]) {
		bar.reverse()
	}
	if plane.Distance(m.Path.Last(), bar.Path[0]) > longestLink {
		return false
	}
	m.Path, m.Lanes, m.Along = append(m.Path, bar.Path...), append(m.Lanes, bar.Lanes...), append(m.Along, bar.Along...)
	return true
}

func (m *Mark) reverse() {
	slices.Reverse(m.Path)
	slices.Reverse(m.Lanes)
	slices.Reverse(m.Along)
}

package labels

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/paper"
	"github.com/unlap/unlap/internal/routemap/stops"
)

// BoldWidth is how much wider bold text is.
const BoldWidth = 1.08

// A caption is a station's name on its way to the map.
type caption struct {
	mark  *stops.Mark
	major bool
	// forms are the name in one line and in two, and spots their places, the best first.
	forms [][]string
	spots []spot
	// spot is where it is, or nil.
	spot   *spot
	leader paper.Path
}

// nameAll names the busiest stations first. One that finds no room may then move another's name.
func (p *placer) nameAll(ctx context.Context, captions []*caption) {
	slices.SortStableFunc(captions, func(a, b *caption) int { return len(b.mark.Routes) - len(a.mark.Routes) })
	for _, c := range captions {
		if ctx.Err() != nil {
			return
		}
		if p.findSpots(c); !p.hasNamesake(c) && !p.settle(c) && !p.makeRoom(c) && p.leaders && (c.major || len(c.mark.Routes) > 1) {
			p.lead(c)
		}
	}
}

// hasNamesake reports whether a mark right beside this one already shows its name, as in an interchange.
func (p *placer) hasNamesake(c *caption) (found bool) {
	const reach = 4
	p.markIndex.Search(paper.Box(reach, c.mark.Path...), func(i int32) bool {
		other := &p.captions[i]
		found = other.spot != nil && other.mark.Name == c.mark.Name && slices.ContainsFunc(other.mark.Path, func(q plane.Vec) bool { return c.mark.DistanceTo(q) < reach })
		return !found
	})
	return found
}

// half returns half the width and height of a form of a name.
func (p *placer) half(c *caption, form int) plane.Vec {
	lines := c.forms[form]
	half := plane.Vec{X: max(Width(lines[0]), Width(lines[len(lines)-1])), Y: float64(len(lines)) * LineHeight}.Times(p.Size / 2)
	if c.major {
		half.X *= BoldWidth
	}
	return half
}

// longText is the cost of a gap of a name's width.
const longText = 0.06

func (p *placer) findSpots(c *caption) {
	const slanted = 3.5 // the cost of text at 45°
	c.forms = [][]string{{c.mark.Name}}
	if lines := wrapped(c.mark.Name); lines != nil {
		c.forms = append(c.forms, lines)
	}
	for _, s := range p.starts(c.mark) {
		first := len(c.spots)
		for form := range c.forms {
			half := p.half(c, form)
			cost := float64(form) + longText*2*half.X
			c.spots = s.spots(c.spots, half, east, form, cost)
			c.spots = s.spots(c.spots, half, plane.Vec{X: math.Sqrt2 / 2, Y: math.Sqrt2 / 2}, form, cost+slanted)
			c.spots = s.spots(c.spots, half, plane.Vec{X: math.Sqrt2 / 2, Y: -math.Sqrt2 / 2}, form, cost+slanted+1)
		}
		others := p.marksNear(s.at, c.mark)
		c.spots = c.spots[:first+len(slices.DeleteFunc(c.spots[first:], func(t spot) bool { return t.misleads(s, others) }))]
	}
	sortSpots(c.spots)
}

// marksNear returns the points of other stations that a name beside a point could be taken for.
func (p *placer) marksNear(at plane.Vec, own *stops.Mark) (points []plane.Vec) {
	const reach = 7
	p.markIndex.Search(paper.Box(reach, at), func(i int32) bool {
		if m := &p.marks[i]; m.Name != own.Name {
			points = append(points, m.Path...)
		}
		return true
	})
	return points
}

// misleads reports whether a name would seem to belong to another point than its start.
func (t spot) misleads(s start, others []plane.Vec) bool {
	const slack = 0.1
	anchor := t.anchor(t.side)
	own := plane.Distance(anchor, s.at)
	return slices.ContainsFunc(others, func(q plane.Vec) bool { return plane.Distance(anchor, q) < own-slack })
}

// settle puts a name on its best spot that is free.
func (p *placer) settle(c *caption) bool {
	i := slices.IndexFunc(c.spots, func(s spot) bool { return p.isFree(s.Rectangle) })
	if i >= 0 {
		p.put(c, &c.spots[i])
	}
	return i >= 0
}

func (p *placer) put(c *caption, s *spot) {
	c.spot = s
	p.take(p.padded(s.Rectangle), c)
}

func (p *placer) lift(c *caption) {
	p.release(p.padded(c.spot.Rectangle), c)
	c.spot = nil
}

// makeRoom puts a name where just one other is in the way, if that one has somewhere else to go.
func (p *placer) makeRoom(c *caption) bool {
	const mostTries = 12
	for i, tries := 0, 0; i < len(c.spots) && tries < mostTries; i++ {
		other := p.soleObstacle(c.spots[i].Rectangle)
		if other == nil || other.leader != nil || p.coversLane(c.spots[i].Rectangle) {
			continue
		}
		was := other.spot
		p.lift(other)
		if p.put(c, &c.spots[i]); p.settle(other) {
			return true
		}
		p.lift(c)
		p.put(other, was)
		tries++
	}
	return false
}

// lead puts a name further off, at the end of a line that may cross lanes but no mark or label.
func (p *placer) lead(c *caption) {
	const (
		directions, shortest, longest = 24, 3, 16
		crossing, alongside           = 0.5, 6 // the costs of a lane that is crossed, and of running along the station's own
		margin, stop                  = 0.15, 0.4
	)
	type option struct {
		spot
		leader paper.Path
	}
	var options []option
	for _, end := range slices.Compact([]int{0, len(c.mark.Path) - 1}) {
		for i := range directions {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / directions)
			way, tip := plane.Vec{X: cos, Y: sin}, c.mark.Path[end]
			side := plane.Vec{X: math.Round(1.3 * cos), Y: math.Round(0.6 * sin)}
			for length := float64(shortest); length <= longest; length++ {
				leader := paper.Path{tip.Add(way.Times(markRadius - margin)), tip.Add(way.Times(length - stop))}
				if !p.isUntaken(around(tip.Add(way.Times(2*markRadius)), leader[1], margin)) {
					break
				}
				cost := length + crossing*float64(p.lanesOver(leader)) + alongside*math.Pow(way.Dot(c.mark.Along[end]), 4)
				for form := range c.forms {
					half := p.half(c, form)
					centre := tip.Add(way.Times(length)).Add(plane.Vec{X: side.X * half.X, Y: side.Y * half.Y})
					options = append(options, option{spot{Rectangle{centre, east, half}, side, cost + longText*2*half.X + float64(form), form}, leader})
				}
			}
		}
	}
	slices.SortStableFunc(options, func(a, b option) int { return cmp.Compare(a.cost, b.cost) })
	if i := slices.IndexFunc(options, func(o option) bool { return p.isFree(o.Rectangle) }); i >= 0 {
		best := options[i]
		c.leader = best.leader
		p.put(c, &best.spot)
		p.take(around(c.leader[0], c.leader[1], 2*margin), nil)
	}
}

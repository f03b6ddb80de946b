package gtfs

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/plane"
)

// offShape is the most metres that a stop may lie from a shape that is to be borrowed.
const offShape = 100

// shapedRoutes returns the names of the routes that have a trip with a shape.
func (f *feed) shapedRoutes() map[string]bool {
	shaped := map[string]bool{}
	for _, t := range f.trips {
		if t.shape != nil {
			shaped[t.route.name] = true
		}
	}
	return shaped
}

// shapeFromStops gives the routes that have no shape at all one for each of
// their sequences of stops. A route with some shapes gets none, since straight
// lines would only cut across them.
func (f *feed) shapeFromStops(ctx context.Context) error {
	shaped := f.shapedRoutes()
	shapeless := slices.DeleteFunc(slices.Clone(f.trips), func(t *trip) bool { return shaped[t.route.name] })
	if len(shapeless) == 0 {
		return nil
	}
	if err := f.readCalls(ctx); err != nil && len(f.shapes) == 0 {
		return fmt.Errorf("the feed has no shapes.txt with lines in it, and they cannot be drawn from stop to stop: %w", err)
	} else if err != nil {
		f.tolerate(err, "routes with no shapes cannot be drawn from stop to stop")
		return nil
	}
	lender, made := f.newLender(), map[string]*shape{}
	var names []string
	for _, t := range shapeless {
		if len(t.calls) < 2 || ctx.Err() != nil {
			continue
		}
		key := t.pattern()
		if made[key] == nil {
			made[key] = lender.through(t.calls)
			f.shapes = append(f.shapes, made[key])
		}
		t.shape, names = made[key], append(names, t.route.name)
	}
	f.warnOf("these routes have no shapes, and are drawn from stop to stop: %s; --onto lays them on a file of streets or tracks", names)
	return nil
}

// pattern returns a key for the trip's sequence of stops.
func (t *trip) pattern() string {
	key := make([]byte, 0, 4*len(t.calls))
	for _, c := range t.calls {
		key = binary.LittleEndian.AppendUint32(key, uint32(c.stop))
	}
	return string(key)
}

// A lender finds the way between two stops on the shapes of trips that call at
// one after the other, so that a route with no shape shares their street.
type lender struct {
	stops  []stop
	tripOf map[hop]*trip
	ways   map[hop][]point
}

type hop struct{ from, to int32 }

func (f *feed) newLender() *lender {
	l := &lender{stops: f.stops, tripOf: map[hop]*trip{}, ways: map[hop][]point{}}
	for _, t := range f.trips {
		for i := 1; i < len(t.calls) && t.shape != nil; i++ {
			if h := (hop{t.calls[i-1].stop, t.calls[i].stop}); l.tripOf[h] == nil {
				l.tripOf[h] = t
			}
		}
	}
	return l
}

// through returns a shape that visits the stops: along borrowed ways, else straight.
func (l *lender) through(calls []call) *shape {
	s := new(shape)
	for i := 1; i < len(calls); i++ {
		s.points = append(s.points, l.way(hop{calls[i-1].stop, calls[i].stop})...)
	}
	first := s.points[0]
	if s.points = slices.CompactFunc(s.points, func(a, b point) bool { return a.at == b.at }); len(s.points) == 1 {
		s.points = append(s.points, first)
	}
	return s
}

func (l *lender) way(h hop) []point {
	if l.ways[h] == nil {
		from, to := l.stops[h.from].at, l.stops[h.to].at
		if t := l.tripOf[h]; t != nil {
			l.ways[h] = t.shape.between(from, to)
		}
		if l.ways[h] == nil {
			l.ways[h] = []point{{at: from}, {at: to}}
		}
	}
	return l.ways[h]
}

// between returns the part of the shape from beside one place to beside another,
// or nil. Where the shape passes them more than once, a short part wins.
func (s *shape) between(from, to orb.Point) []point {
	const lengthWeight = 0.05 // a metre of the way costs as much as this offset from a stop
	var start, bestStart, bestEnd foot
	startCost, bestCost, along := math.Inf(1), math.Inf(1), 0.0
	for i := 1; i < len(s.points); i++ {
		a, b := s.footOn(i, from), s.footOn(i, to)
		if cost := a.offset - lengthWeight*(along+a.along); a.offset < offShape && cost < startCost {
			start, startCost = a, cost
		}
		ahead := start.segment < i || start.along <= b.along
		if cost := startCost + b.offset + lengthWeight*(along+b.along); ahead && b.offset < offShape && cost < bestCost {
			bestStart, bestEnd, bestCost = start, b, cost
		}
		along += a.length
	}
	if math.IsInf(bestCost, 1) {
		return nil
	}
	return slices.Concat([]point{{at: bestStart.at}}, s.points[bestStart.segment:bestEnd.segment], []point{{at: bestEnd.at}})
}

// A foot is the nearest point to a place on the segment that ends at a shape's
// point. Its distances are metres.
type foot struct {
	segment               int
	at                    orb.Point
	offset, along, length float64
}

func (s *shape) footOn(segment int, p orb.Point) foot {
	frame := crs.Metric{LonLat: true}.Frame(p)
	from, to := s.points[segment-1].at, s.points[segment].at
	share, offset := frame.Project(from, to)
	length := frame.Step(from, to).Len()
	at := plane.Lerp(from, to, share)
	if share == 1 {
		at = to
	}
	return foot{segment, at, offset, share * length, length}
}

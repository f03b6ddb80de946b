package match

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/plane"
)

// A receiver logs a point every step. Its error is jitter, and a drift that
// keeps so much of itself from one point to the next.
type receiver struct{ step, jitter, drift, memory float64 }

// plant returns a trip of up to 4 km between two vertices. It is the shortest,
// with each link taken to be up to 1+whim times as long as it is.
func plant(b *Base, rng *rand.Rand, whim float64) []leg {
	for {
		type way struct {
			length float64
			parent int32
		}
		first := rng.Int32N(int32(len(b.node)))
		ways, done := map[int32]way{first: {0, none}}, map[int32]bool{b.node[first]: true}
		var ends []int32
		for q := (queue{{dart: first}}); len(q) > 0 && b.open(first); {
			e := q.pop()
			length, node := ways[e.dart].length+b.length(e.dart), b.node[e.dart^1]
			if done[node] || length > 4000 {
				continue
			}
			if done[node] = true; length > 1000 {
				ends = append(ends, e.dart)
			}
			for _, next := range b.leaving.At(node) {
				ways[next] = way{length, e.dart}
				q.push(entry{estimate: e.estimate + b.length(next)*(1+whim*rng.Float64()), dart: next})
			}
		}
		if len(ends) > 0 {
			var trip []leg
			for dart := ends[rng.IntN(len(ends))]; dart != none; dart = ways[dart].parent {
				trip = append(trip, leg{dart, 0, b.length(dart)})
			}
			slices.Reverse(trip)
			vertex := func(dart int32) float64 {
				return b.onLink(dart, b.along[b.start[dart/2]+rng.Int32N(b.start[dart/2+1]-b.start[dart/2])])
			}
			if last := len(trip) - 1; last > 1 {
				trip[0].from, trip[last].to = vertex(trip[0].dart), vertex(trip[last].dart)
			}
			return trip
		}
	}
}

func (r receiver) log(b *Base, rng *rand.Rand, trip []leg) *geo.Geometry {
	gauss := func(size float64) plane.Vec { return plane.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Times(size) }
	length := lengthOf(trip)
	line := &geo.Geometry{Type: geo.LineString}
	steps, drift, at := math.Ceil(length/r.step), gauss(r.drift), trip[0].from
	for range int(steps) + 1 {
		for len(trip) > 1 && at > trip[0].to {
			at, trip = at-trip[0].to, trip[1:]
		}
		p := b.pointAt(trip[0].dart, min(at, trip[0].to))
		p = b.unwrap(b.Metric.Scale(p).Move(p, drift.Add(gauss(r.jitter))))
		line.Coords = append(line.Coords, p[0], p[1])
		drift = drift.Times(r.memory).Add(gauss(r.drift * math.Sqrt(1-r.memory*r.memory)))
		at += length / steps
	}
	return line
}

// mismatch returns the length that a route wrongly adds or leaves out, and the trip's own.
func mismatch(b *Base, trip []leg, r Route) (wrong, length float64) {
	surplus := map[int32]float64{}
	for _, l := range trip {
		surplus[l.dart/2] -= l.to - l.from
	}
	for _, pass := range r.Passes {
		surplus[b.Pieces[pass.Piece].dart/2] += pass.Length
	}
	for _, s := range surplus {
		wrong += math.Abs(s)
	}
	return wrong + r.Length - r.Placed, lengthOf(trip)
}

// town returns a crooked grid of bent streets, some missing and some one-way.
func town(rng *rand.Rand, size int, block float64, metric crs.Metric, origin orb.Point) (*geo.Layer, []attr.Travel) {
	near := func(x, y float64) orb.Point {
		p := metric.Scale(origin).Move(origin, plane.Vec{X: x + 0.3*rng.Float64(), Y: y + 0.3*rng.Float64()}.Times(block))
		if metric.LonLat && p[0] > 180 {
			p[0] -= 360
		}
		return p
	}
	corners := map[[2]int]orb.Point{}
	for i := range size * size {
		corners[[2]int{i / size, i % size}] = near(float64(i/size), float64(i%size))
	}
	layer := &geo.Layer{}
	var travel []attr.Travel
	for i := range 2 * size * size {
		x, y, east := i/2/size, i/2%size, i%2
		from := corners[[2]int{x, y}]
		if to, ok := corners[[2]int{x + east, y + 1 - east}]; ok && rng.IntN(7) > 0 {
			bend := near(float64(x)+float64(east)/2, float64(y)+float64(1-east)/2)
			coords := slices.Concat(from[:], bend[:], to[:])
			layer.Features = append(layer.Features, geo.Feature{Geometry: geo.Geometry{Type: geo.LineString, Coords: coords}})
			travel = append(travel, []attr.Travel{attr.Along, attr.Against, attr.BothWays}[min(rng.IntN(8), 2)])
		}
	}
	return layer, travel
}

func TestPlantedTripsAreFound(t *testing.T) {
	for name, place := range map[string]struct {
		lonLat bool
		origin orb.Point
	}{"planar": {false, orb.Point{5e5, 5e6}}, "north": {true, orb.Point{18, 69}}, "longitude 180": {true, orb.Point{179.99, -17}}} {
		for _, c := range []struct {
			receiver
			reach, most float64
		}{
			{receiver{step: 3}, 25, 1e-6},
			{receiver{3, 4, 0, 0}, 25, 0.015},
			{receiver{30, 5, 2.5, 1}, 25, 0.015},
			{receiver{10, 1, 6, 0.95}, 200, 0.015},
			{receiver{150, 10, 5, 1}, 50, 0.04},
		} {
			t.Run(fmt.Sprint(name, c), func(t *testing.T) {
				rng, metric := rand.New(rand.NewPCG(1, 2)), crs.Metric{LonLat: place.lonLat}
				layer, travel := town(rng, 18, 120, metric, place.origin)
				m := newMatcher(t, layer, Options{Metric: metric, Reach: c.reach, Travel: travel})
				var wrong, length float64
				for range 12 {
					trip := plant(m.Base, rng, 1)
					w, l := mismatch(m.Base, trip, match(t, m, c.log(m.Base, rng, trip)))
					wrong, length = wrong+w, length+l
				}
				if wrong > c.most*length {
					t.Errorf("%.2f%% of the length is wrong", 100*wrong/length)
				}
			})
		}
	}
}

func BenchmarkMatch(b *testing.B) {
	for name, r := range map[string]receiver{"dense": {20, 4, 4, 0.9}, "sparse": {400, 8, 0, 0}} {
		b.Run(name, func(b *testing.B) {
			rng := rand.New(rand.NewPCG(1, 2))
			layer, travel := town(rng, 60, 100, crs.Metric{}, orb.Point{})
			m := newMatcher(b, layer, Options{Reach: 25, Travel: travel})
			var logs []*geo.Geometry
			for range 50 {
				logs = append(logs, r.log(m.Base, rng, plant(m.Base, rng, 1)))
			}
			points := 0
			for b.Loop() {
				for _, line := range logs {
					if _, err := m.Match(b.Context(), line); err != nil {
						b.Fatal(err)
					}
					points += line.Len()
				}
			}
			b.ReportMetric(float64(points)/b.Elapsed().Seconds(), "points/s")
		})
	}
}

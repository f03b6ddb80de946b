package hint

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/network"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/reduce"
)

const (
	// probes is how many places are looked at. It gives a share to within 2%.
	probes = 400
	// parallelSine is that of the widest angle between lines that run together.
	parallelSine = 0.1
)

// Snap suggests a larger snap if much of H runs within reach of other pipes,
// as the same street does when each route was drawn by itself.
func (e Evidence) Snap(ctx context.Context, snap, reach float64) (string, error) {
	if e.Length == 0 || snap >= reach {
		return "", ctx.Err()
	}
	var found []float64
	step := e.Length / probes
	ahead := step / 2
	for _, d := range e.Drawings {
		var placed []probe
		placed, ahead = placeProbes(d, step, ahead, reach)
		if err := measureProbes(ctx, d, placed); err != nil {
			return "", err
		}
		for _, p := range placed {
			if p.nearest < reach {
				found = append(found, p.nearest)
			}
		}
	}
	if share := float64(len(found)) / probes; share >= leastShare {
		slices.Sort(found)
		if larger := roundUp(found[len(found)*9/10]); larger > snap {
			return fmt.Sprintf("%.0f%% of the network runs close beside other lines; if they are meant to coincide, try --snap %g", 100*share, larger), nil
		}
	}
	return "", nil
}

// A probe is a point on a pipe, with the distance to the nearest pipe beside it.
type probe struct {
	crs.Frame
	pipe    int
	around  orb.Bound // what is within reach
	nearest float64
}

// placeProbes puts probes a step apart along the pipes, the first one at some
// distance ahead, and returns how far ahead the next one would be.
func placeProbes(d *reduce.Drawing, step, ahead, reach float64) ([]probe, float64) {
	var placed []probe
	metric := crs.Metric{LonLat: d.LonLat}
	for pipe := range len(d.PortCluster) / 2 {
		length := network.PipeLength(d, pipe)
		for ; ahead < length && len(placed) < probes; ahead += step {
			a, b := network.PipeEnds(d, pipe)
			at := metric.Frame(plane.Lerp(a, b, ahead/length))
			p := probe{pipe: pipe, Frame: at, around: metric.Pad(at.At.Bound(), reach), nearest: reach}
			placed = append(placed, p)
		}
		ahead -= length
	}
	return placed, ahead
}

// measureProbes looks each pipe up among the few probes, since an index of the
// many pipes would cost a good part of a run.
func measureProbes(ctx context.Context, d *reduce.Drawing, placed []probe) error {
	if len(placed) == 0 {
		return nil
	}
	pipes := len(d.PortCluster) / 2
	index := plane.NewIndex(len(placed), func(i int32) orb.Bound { return placed[i].around })
	sieve := newSieve(placed, min(256, 1+int(math.Sqrt(float64(pipes)))))
	for pipe := range pipes {
		box := plane.Box(network.PipeEnds(d, pipe))
		if !sieve.mayMeet(box) {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		index.Search(box, func(i int32) bool {
			if p := &placed[i]; pipe != p.pipe {
				p.nearest = min(p.nearest, p.beside(d, pipe))
			}
			return true
		})
	}
	return nil
}

// A sieve is a square grid that marks the cells within reach of a probe.
type sieve struct {
	origin, cellsPerUnit orb.Point
	side                 int
	marked               []bool
}

func newSieve(placed []probe, side int) *sieve {
	all := placed[0].around
	for _, p := range placed {
		all = all.Union(p.around)
	}
	s := &sieve{origin: all.Min, side: side, marked: make([]bool, side*side)}
	for axis := range 2 {
		s.cellsPerUnit[axis] = float64(side) / (all.Max[axis] - all.Min[axis])
	}
	for _, p := range placed {
		for y := s.cell(p.around.Min, 1); y <= s.cell(p.around.Max, 1); y++ {
			for x := s.cell(p.around.Min, 0); x <= s.cell(p.around.Max, 0); x++ {
				s.marked[y*side+x] = true
			}
		}
	}
	return s
}

func (s *sieve) cell(p orb.Point, axis int) int {
	if at := (p[axis] - s.origin[axis]) * s.cellsPerUnit[axis]; at >= float64(s.side) {
		return s.side - 1
	} else if at > 0 {
		return int(at)
	}
	return 0
}

// mayMeet is false only for a small box that is within reach of no probe.
func (s *sieve) mayMeet(box orb.Bound) bool {
	x0, y0, x1, y1 := s.cell(box.Min, 0), s.cell(box.Min, 1), s.cell(box.Max, 0), s.cell(box.Max, 1)
	return x1-x0 > 1 || y1-y0 > 1 ||
		s.marked[y0*s.side+x0] || s.marked[y0*s.side+x1] || s.marked[y1*s.side+x0] || s.marked[y1*s.side+x1]
}

// beside returns the distance to a pipe that runs abreast of the probe and
// parallel to it, and infinity for any other.
func (p *probe) beside(d *reduce.Drawing, pipe int) float64 {
	a, b := network.PipeEnds(d, pipe)
	own, other, from := p.Step(network.PipeEnds(d, p.pipe)), p.Step(a, b), p.Step(a, p.At)
	length, along := other.Len(), other.Dot(from)
	if along <= 0 || along >= length*length || math.Abs(own.Cross(other)) > parallelSine*length*own.Len() {
		return math.Inf(1)
	}
	return math.Abs(other.Cross(from)) / length
}

// roundUp returns the least of 1, 2 or 5 times a power of ten that is above v.
func roundUp(v float64) float64 {
	exponent := int(math.Floor(math.Log10(max(v, 1e-12))))
	for _, digits := range [...]float64{2, 5} {
		// Dividing by an exact power gives the double nearest to the decimal.
		if round := digits * math.Pow10(max(exponent, 0)) / math.Pow10(max(-exponent, 0)); round > v {
			return round
		}
	}
	return math.Pow10(exponent + 1)
}

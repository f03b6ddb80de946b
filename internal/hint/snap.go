package hint

import (
	"context"
	"fmt"
	"iter"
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
		placed, ahead = placeProbes(crs.Metric{LonLat: d.LonLat}, pipes(d), step, ahead, search{reach, parallelSine})
		if err := measureProbes(ctx, pipes(d), placed); err != nil {
			return "", err
		}
		for _, p := range placed {
			if len(p.beside) > 0 {
				found = append(found, slices.Min(p.beside))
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

// segments yields the ends of straight pieces, in the same order each time.
type segments = iter.Seq2[orb.Point, orb.Point]

func pipes(d *reduce.Drawing) segments {
	return func(yield func(a, b orb.Point) bool) {
		for pipe := range len(d.PortCluster) / 2 {
			if !yield(network.PipeEnds(d, pipe)) {
				return
			}
		}
	}
}

// A search is for segments within reach, at an angle of at most this sine.
type search struct{ reach, sine float64 }

// A probe is a point on a segment, with the distances to those that run beside it within reach.
type probe struct {
	crs.Frame
	own [2]orb.Point
	search
	around orb.Bound // what is within reach
	beside []float64
}

// placeProbes puts probes a step apart along the segments, the first one at some
// distance ahead, and returns how far ahead the next one would be.
func placeProbes(metric crs.Metric, all segments, step, ahead float64, s search) ([]probe, float64) {
	var placed []probe
	for a, b := range all {
		length := metric.Distance(a, b)
		for ; ahead < length && len(placed) < probes; ahead += step {
			at := metric.Frame(plane.Lerp(a, b, ahead/length))
			placed = append(placed, probe{Frame: at, own: [2]orb.Point{a, b}, search: s, around: metric.Pad(at.At.Bound(), s.reach)})
		}
		ahead -= length
	}
	return placed, ahead
}

// sieveSide is the most cells along a sieve. Few probes get few cells, since there may be many groups.
const sieveSide = 256

// measureProbes looks each segment up among the few probes, since an index of the
// many segments would cost a good part of a run.
func measureProbes(ctx context.Context, all segments, placed []probe) error {
	if len(placed) == 0 {
		return nil
	}
	index := plane.NewIndex(len(placed), func(i int32) orb.Bound { return placed[i].around })
	sieve := newSieve(placed, min(sieveSide, len(placed)))
	for a, b := range all {
		box := plane.Box(a, b)
		if !sieve.mayMeet(box) {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		index.Search(box, func(i int32) bool {
			placed[i].note(a, b)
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

// note keeps the distance to another segment that runs abreast of the probe and parallel to it.
func (p *probe) note(a, b orb.Point) {
	own, other, from := p.Step(p.own[0], p.own[1]), p.Step(a, b), p.Step(a, p.At)
	length, along := other.Len(), other.Dot(from)
	if p.own == [2]orb.Point{a, b} || along <= 0 || along >= length*length || math.Abs(own.Cross(other)) > p.sine*length*own.Len() {
		return
	}
	if distance := math.Abs(other.Cross(from)) / length; distance < p.reach {
		p.beside = append(p.beside, distance)
	}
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

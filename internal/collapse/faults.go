package collapse

import (
	"slices"

	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
)

// A fault is a point of a street that has moved too far, to a step of a walk or just after it.
type fault struct {
	from, to   vec
	width      float64
	walk, step int
}

// walksPerChunk is how many walks are one core's work at a time.
const walksPerChunk = 256

// faults returns where the plan breaks a promise: a point has moved too far, or
// a whole component has shrunk to nothing. It mends what it can first.
func (p *plan) faults() []fault {
	faults := p.strays(func(*walk) bool { return true })
	var g *graph
	for pulls := 0; pulls < mostPulls && len(faults) > 0; pulls++ {
		if g == nil {
			g = p.cover()
		}
		suspect := p.pull(g, faults)
		if suspect == nil {
			break
		}
		for _, f := range faults {
			suspect[p.walks[f.walk].steps[f.step].node] = true
		}
		faults = p.strays(func(w *walk) bool {
			return slices.ContainsFunc(w.steps, func(s step) bool { return suspect[s.node] })
		})
	}
	return append(faults, p.vanished()...)
}

// strays aligns some of the walks, and returns the points of theirs that have moved too far.
func (p *plan) strays(among func(*walk) bool) []fault {
	chunks := make([][]fault, len(p.walks)/walksPerChunk+1)
	par.Brief(len(p.walks), walksPerChunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			if among(&p.walks[i]) {
				p.align(&p.walks[i])
				chunks[lo/walksPerChunk] = p.appendStrays(chunks[lo/walksPerChunk], i)
			}
		}
	})
	return slices.Concat(chunks...)
}

func (p *plan) appendStrays(faults []fault, walk int) []fault {
	w := &p.walks[walk]
	check := func(from, to vec, v *vertex, k int) {
		width := max(v.width, p.nodes[w.steps[k].node].width)
		if shift := to.Sub(from).Times(1 / width); !(shift.Dot(shift) <= mostShift*mostShift) {
			faults = append(faults, fault{from, to, width, walk, k})
		}
	}
	for k, s := range w.steps {
		from, v := p.source(w.street, s.place)
		check(from, p.nodes[s.node].at, v, k)
	}
	vertices := p.streetVertices.At(w.street)
	p.images(w, func(i, k int, share float64) {
		v := &p.vertices[vertices[i]]
		check(v.at, plane.Mix(p.nodes[w.steps[k].node].at, p.nodes[w.steps[min(k+1, len(w.steps)-1)].node].at, share), v, k)
	})
	return faults
}

const (
	// mostPull is the excess, in widths, that a gentle bend in the line can make good.
	mostPull = 0.6
	// mostPulls ends a tug of war between points on either side of a line.
	mostPulls = 10
)

// pull draws the lines towards the points that have moved a little too far. It
// marks the nodes that it moves, or returns nil if there are none.
func (p *plan) pull(g *graph, faults []fault) (moved []bool) {
	const around = 1.5 // widths
	shifts := map[int32]vec{}
	var queue []int32
	for _, f := range faults {
		steps, seen := p.walks[f.walk].steps, map[int32]bool{}
		queue = append(queue[:0], steps[f.step].node, steps[min(f.step+1, len(steps)-1)].node)
		// A point between two nodes moves only as far as both do.
		if f.to == p.nodes[queue[0]].at {
			queue[1] = queue[0]
		}
		a, b := p.nodes[queue[0]].at, p.nodes[queue[1]].at
		// Earlier faults may have done the work already, or have added to it.
		back, length := f.from.Sub(f.to).Sub(plane.Mix(shifts[queue[0]], shifts[queue[1]], 0.5)).Unit()
		excess := length - (mostShift-0.03)*f.width
		if !(excess > 0 && excess < mostPull*f.width) {
			continue
		}
		for i := 0; i < len(queue); i++ {
			v := queue[i]
			away, _ := toSegment(p.nodes[v].at, a, b)
			if away /= around * f.width; seen[v] || away >= 1 || p.nodes[v].kind != axial && !p.nodes[v].free {
				continue
			}
			shifts[v] = shifts[v].Add(back.Times(excess * (1 - away*away) * (1 - away*away)))
			seen[v], queue = true, g.appendNeighbours(queue, v)
		}
	}
	if len(shifts) == 0 {
		return nil
	}
	moved = make([]bool, len(p.nodes))
	for v, shift := range shifts {
		p.nodes[v].at, moved[v] = p.nodes[v].at.Add(shift), true
	}
	return moved
}

// vanished returns a fault on each street of the components that are left with no length.
func (p *plan) vanished() (faults []fault) {
	shrunk, remains := make([]bool, p.streets.Len()), make([]bool, len(p.Points))
	for _, w := range p.walks {
		shrunk[w.street] = len(w.steps) == 1
	}
	start := func(street int) *vertex { return &p.vertices[p.vertexAt(int32(street), 0)] }
	for street := range shrunk {
		remains[start(street).component] = remains[start(street).component] || !shrunk[street]
	}
	for street := range shrunk {
		if v := start(street); !remains[v.component] {
			faults = append(faults, fault{from: v.at, width: v.width})
		}
	}
	return faults
}

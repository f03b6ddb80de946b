package collapse

import (
	"slices"

	"github.com/unlap/unlap/internal/par"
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
	par.Brief(len(p.walks), walksPerChunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			p.align(&p.walks[i])
		}
	})
	faults := p.strays()
	for pulls := 0; pulls < 3 && len(faults) > 0; pulls++ {
		p.pull(faults)
		faults = p.strays()
	}
	return append(faults, p.vanished()...)
}

func (p *plan) strays() []fault {
	chunks := make([][]fault, len(p.walks)/walksPerChunk+1)
	par.Brief(len(p.walks), walksPerChunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			w := &p.walks[i]
			check := func(from, to vec, v *vertex, k int) {
				width := max(v.width, p.nodes[w.steps[k].node].width)
				if shift := to.Sub(from).Times(1 / width); !(shift.Dot(shift) <= mostShift*mostShift) {
					chunks[lo/walksPerChunk] = append(chunks[lo/walksPerChunk], fault{from, to, width, i, k})
				}
			}
			for k, s := range w.steps {
				from, v := p.source(w.street, s.place)
				check(from, p.nodes[s.node].at, v, k)
			}
			p.images(w, func(i, k int, share float64) {
				v := &p.vertices[p.vertexAt(w.street, i)]
				check(v.at, lerp(p.nodes[w.steps[k].node].at, p.nodes[w.steps[min(k+1, len(w.steps)-1)].node].at, share), v, k)
			})
		}
	})
	return slices.Concat(chunks...)
}

// mostPull is the excess, in widths, that a gentle bend in the line can make good.
const mostPull = 0.4

// pull draws the lines towards the points that have moved a little too far.
func (p *plan) pull(faults []fault) {
	const around = 1.5 // widths
	g, shifts := p.cover(), map[int32]vec{}
	var queue []int32
	for _, f := range faults {
		back, length := f.from.Sub(f.to).Unit()
		excess := length - (mostShift-0.03)*f.width
		if !(excess < mostPull*f.width) {
			continue
		}
		steps, seen := p.walks[f.walk].steps, map[int32]bool{}
		queue = append(queue[:0], steps[f.step].node, steps[min(f.step+1, len(steps)-1)].node)
		for i := 0; i < len(queue); i++ {
			v := queue[i]
			away := distance(f.to, p.nodes[v].at) / (around * f.width)
			if seen[v] || away >= 1 || p.nodes[v].kind != axial && !p.nodes[v].free {
				continue
			}
			if shift := back.Times(excess * (1 - away*away) * (1 - away*away)); shift.Len() > shifts[v].Len() {
				shifts[v] = shift
			}
			seen[v], queue = true, g.appendNeighbours(queue, v)
		}
	}
	for v, shift := range shifts {
		p.nodes[v].at = p.nodes[v].at.Add(shift)
	}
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

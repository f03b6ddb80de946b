package collapse

import (
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// A span is the steps of a walk from first up to end.
type span struct{ walk, first, end int }

// partBridges gives streets that cross at a bridge their own copies of the
// skeleton round it, unless they also meet there.
func (p *plan) partBridges() {
	near := p.nearBridges()
	p.tightenAll()
	if near == nil {
		return
	}
	var spans []span
	for i, w := range p.walks {
		for k, s := range w.steps {
			switch {
			case !near[s.node]:
			case k > 0 && near[w.steps[k-1].node]:
				spans[len(spans)-1].end++
			default:
				spans = append(spans, span{i, k, k + 1})
			}
		}
	}
	level := p.levels(spans)
	owner, copies := map[int32]int32{}, map[[2]int32]int32{}
	for i, s := range spans {
		for k := s.first; k < s.end; k++ {
			v := &p.walks[s.walk].steps[k].node
			if _, ok := owner[*v]; !ok {
				owner[*v] = level[i]
			}
			if owner[*v] == level[i] {
				continue
			}
			key := [2]int32{*v, level[i]}
			if _, ok := copies[key]; !ok {
				p.nodes[*v].free = true
				copies[key] = p.addNode(p.nodes[*v])
			}
			*v = copies[key]
		}
	}
}

// nearBridges marks the axial nodes that the streets of a bridge could share, or returns nil if there are none.
func (p *plan) nearBridges() (near []bool) {
	var g *graph
	var seen, queue []int32
	for i, b := range p.bridges {
		home := p.home[b.vertices[0]]
		if home == none || p.home[b.vertices[1]] == none || p.nodes[home].kind != axial {
			continue
		}
		if g == nil {
			g, near, seen = p.cover(), make([]bool, len(p.nodes)), flat.Filled[int32](len(p.nodes), none)
		}
		at, centre := p.vertices[b.vertices[0]].at, &p.nodes[home]
		// A skew bridge runs along the axis for longer.
		reach := 2*max(centre.radius, plane.Distance(at, centre.at))/b.sine + spacing*centre.width
		queue = append(queue[:0], home, p.home[b.vertices[1]])
		for k := 0; k < len(queue); k++ {
			v := queue[k]
			if seen[v] == int32(i) || p.nodes[v].kind != axial || plane.Distance(at, p.nodes[v].at) > reach {
				continue
			}
			seen[v], near[v] = int32(i), true
			queue = g.appendNeighbours(queue, v)
		}
	}
	return near
}

// levels names the sets of spans that end at one vertex, or go on to one node.
func (p *plan) levels(spans []span) []int32 {
	sets, first := flat.NewSets[int32](len(spans)), map[int32]int32{}
	for i, s := range spans {
		w := p.walks[s.walk]
		ends := p.streetEnds(w.street) // A vertex has the number of its own node.
		if s.first > 0 {
			ends[0] = w.steps[s.first-1].node
		}
		if s.end < len(w.steps) {
			ends[1] = w.steps[s.end].node
		}
		for _, end := range ends {
			if earlier, ok := first[end]; ok {
				sets.Unite(earlier, int32(i))
			}
			first[end] = int32(i)
		}
	}
	return sets.Names()
}

// restoreLoneStreets puts a street back as it was wherever it has a skeleton to
// itself, from one attachment to the next.
func (p *plan) restoreLoneStreets() {
	visits := make([]int32, len(p.nodes))
	for _, w := range p.walks {
		for _, s := range w.steps {
			visits[s.node]++
		}
	}
	for i := range p.walks {
		w := &p.walks[i]
		left := none // the latest attachment with nothing shared since
		for k := 0; k < len(w.steps); k++ {
			switch v := w.steps[k].node; {
			case p.nodes[v].kind == attachment:
				if left != none && left < k-1 {
					k = p.restore(w, left, k)
				}
				left = k
			case p.nodes[v].kind != axial || visits[v] > 1:
				left = none
			}
		}
	}
}

// restore replaces the steps between two by the street's own vertices, and returns where the second is then.
func (p *plan) restore(w *walk, first, last int) int {
	steps := w.steps[: first+1 : first+1]
	for i := int(w.steps[first].place) + 1; i < int(w.steps[last].place); i++ {
		steps = append(steps, step{p.vertexAt(w.street, i), float64(i)})
	}
	w.steps = append(steps, w.steps[last:]...)
	return len(steps)
}

package plot

import (
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/words"
)

// listed is the most findings that get a number and a note.
const listed = 6

// markFindings draws each kind as a group: its stretches, and a ring for each place.
func (p *picture) markFindings(v view, layer int, width float64) {
	radius := float64(markRadius)
	ringed := 0
	for _, k := range p.kinds {
		if !k.Routine {
			ringed += k.Count
		}
	}
	if ringed > 10*listed {
		radius /= 2
	}
	for k := len(p.kinds) - 1; k >= 0; k-- {
		colour, weight := p.kinds[k].Colour, 1+1/width
		if p.kinds[k].Routine {
			if layer == 1 {
				continue // it would hide the lines that the edit has made
			}
			weight = 1
		}
		p.printf(`<g class="%s" fill="none" stroke-linecap="round" stroke-linejoin="round">`+"\n", words.XML(p.kinds[k].Name))
		var stretches []shape
		for i, m := range p.marks {
			if m.kind == k && m.lines != nil && (layer == 1 || !p.Findings[i].Added) {
				stretches = append(stretches, shape{lines: m.lines, style: style{colour, weight}})
			}
		}
		p.paths(v, stretches, width)
		for _, ring := range p.rings(v, layer, k, radius) {
			at := v.pixel(p.marks[ring[0]].at[layer])
			p.printf(`<circle cx="%.1f" cy="%.1f" r="%g" stroke="%s" stroke-width="%.1f"/>`+"\n", at[0], at[1], radius, colour, radius/4+0.2)
			if len(p.marks) <= listed {
				p.numberRing(orb.Point{at[0] + radius + 1, at[1] - radius}, ring, colour)
			}
		}
		p.printf("</g>\n")
	}
}

// rings returns the findings of a kind that are in view, those at one place together.
func (p *picture) rings(v view, layer, kind int, radius float64) (rings [][]int) {
	ringIn := map[[2]int]int{} // a square as wide as a ring
	for i, m := range p.marks {
		if m.kind != kind || p.kinds[kind].Routine || !v.bound.Contains(m.at[layer]) || m.undone && layer == 1 {
			continue
		}
		at := v.pixel(m.at[layer])
		ring := intern(ringIn, &rings, [2]int{int(at[0] / radius / 2), int(at[1] / radius / 2)}, func() []int { return nil })
		rings[ring] = append(rings[ring], i)
	}
	return rings
}

func (p *picture) numberRing(at orb.Point, findings []int, colour string) {
	numbers := make([]string, len(findings))
	for j, i := range findings {
		numbers[j] = strconv.Itoa(i + 1)
	}
	p.printf(`<text x="%.1f" y="%.1f" fill="%s" font-weight="600" stroke="%s" stroke-width="3" paint-order="stroke">%s</text>`+"\n",
		at[0], at[1], colour, paperColour, strings.Join(numbers, ", "))
}

// showsNodes reports whether there are any, and few enough to leave the lines in sight.
func (p *picture) showsNodes() bool { return len(p.nodes) > 0 && len(p.nodes) <= 500 }

func (p *picture) markNodes(v view) {
	if !p.showsNodes() {
		return
	}
	p.printf(`<g class="nodes" stroke="%s">`+"\n", inkColour)
	for _, node := range p.nodes {
		fill := "#fff"
		if node.isDeadEnd() {
			fill = inkColour
		}
		for _, line := range node.lines {
			at := v.pixel(line[0])
			p.printf(`<circle cx="%.1f" cy="%.1f" r="2.2" fill="%s"/>`+"\n", at[0], at[1], fill)
		}
	}
	p.printf("</g>\n")
}

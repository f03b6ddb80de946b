// Package printmap draws a finished route map as SVG, at its size in millimetres.
package printmap

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/labels"
	"github.com/unlap/unlap/internal/routemap/legend"
	"github.com/unlap/unlap/internal/routemap/paper"
	"github.com/unlap/unlap/internal/routemap/stops"
	"github.com/unlap/unlap/internal/words"
)

// NameSize is the height of a station's name, in millimetres: 7 points.
const NameSize = 2.45

// Widths are in gaps. A casing leaves the next lane whole.
const (
	laneWidth, casingWidth = 0.74, 1.2
	markWidth, markOutline = 0.86, 0.22
	linkWidth              = 0.3
)

const ink, faint, background = "#22262B", "#6B737C", "#F6F5F1"

// A Map is what there is to draw. Its places are in gaps.
type Map struct {
	Title string
	// Scale is the N of 1:N, and Gap the millimetres between lanes.
	Scale, Gap float64
	Lanes      *paper.Lanes
	Legend     *legend.Legend
	Marks      []stops.Mark
	Labels     *labels.Labels
}

// A pen writes SVG in millimetres, with y down the page.
type pen struct {
	*Map
	*bufio.Writer
	// origin is where the paper's origin lies on the page.
	origin plane.Vec
}

// WriteSVG writes the map. Each route is a group, to be restyled in an editor.
func (m *Map) WriteSVG(w io.Writer) error {
	key := newKey(m)
	sheet := layOut(m, key)
	p := pen{m, bufio.NewWriter(w), sheet.origin}
	p.printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%vmm" height="%vmm" viewBox="0 0 %[1]v %[2]v" `+
		`font-family="Helvetica, Arial, 'Liberation Sans', sans-serif" fill="%s" stroke-linecap="round" stroke-linejoin="round">`,
		sheet.size.X, sheet.size.Y, ink)
	p.printf(`<title>%s</title>`, words.XML(m.Title))
	p.printf(`<rect id="background" width="%v" height="%v" fill="%s"/>`, sheet.size.X, sheet.size.Y, background)
	p.routes()
	p.marks()
	p.names()
	p.printf(`<g id="badges" font-weight="bold" text-anchor="middle">`)
	for _, b := range m.Labels.Badges {
		p.badge(p.onPage(b.Centre), b.Route, m.Labels.Size*m.Gap)
	}
	p.printf(`</g>`)
	key.draw(p, sheet.key, sheet.columns)
	p.printf(`</svg>`)
	return p.Flush()
}

// printf writes a line, with its numbers cut to what a printer can show.
func (p pen) printf(format string, args ...any) {
	for i, arg := range args {
		if v, ok := arg.(float64); ok {
			args[i] = number(v)
		}
	}
	_, _ = fmt.Fprintf(p, format+"\n", args...) // Flush reports any error.
}

func number(v float64) string { return strconv.FormatFloat(math.Round(v*100)/100+0, 'f', -1, 64) }

func (p pen) onPage(v plane.Vec) plane.Vec {
	return plane.Vec{X: p.origin.X + v.X*p.Gap, Y: p.origin.Y - v.Y*p.Gap}
}

func (p pen) data(paths ...paper.Path) string {
	var b strings.Builder
	for _, path := range paths {
		for i, point := range path {
			at := p.onPage(point)
			b.WriteString([]string{"M", "L"}[min(i, 1)] + number(at.X) + " " + number(at.Y))
		}
	}
	return b.String()
}

func (p pen) routes() {
	p.printf(`<g id="routes" fill="none">`)
	used := map[string]int{}
	for _, r := range p.Legend.Routes {
		var paths []paper.Path
		for _, f := range r.Features {
			paths = append(paths, p.Lanes.Paths[f]...)
		}
		id := "route-" + strings.Map(idRune, r.Badge)
		if used[id]++; used[id] > 1 {
			id += "." + strconv.Itoa(used[id])
		}
		data := p.data(paths...)
		p.printf(`<g id="%s"><title>%s</title>`, id, words.XML(strings.TrimSpace(r.Badge+" "+r.Title)))
		p.printf(`<path class="casing" stroke="%s" stroke-width="%v" d="%s"/>`, r.Casing(), casingWidth*p.Gap, data)
		p.printf(`<path class="lane" stroke="%s" stroke-width="%v" d="%s"/></g>`, r.Colour, laneWidth*p.Gap, data)
	}
	p.printf(`</g>`)
}

func idRune(r rune) rune {
	if 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' {
		return r
	}
	return '_'
}

// marks draws a bar over the lanes that call, and only a thin link over those that pass.
func (p pen) marks() {
	const neighbours = 1.45 // in gaps: the furthest apart that two lanes have none between
	p.printf(`<g id="stops" fill="none" stroke="%s">`, ink)
	for _, m := range p.Marks {
		var bars []paper.Path
		for i, point := range m.Path {
			if i == 0 || plane.Distance(m.Path[i-1], point) > neighbours {
				bars = append(bars, paper.Path{point, point.Add(plane.Vec{X: 0.01 / p.Gap})}) // Some editors drop a line of no length.
			} else {
				bars[len(bars)-1] = append(bars[len(bars)-1], point)
			}
		}
		p.printf(`<g><title>%s</title>`, words.XML(m.Name))
		if len(bars) > 1 {
			p.printf(`<path stroke-width="%v" d="%s"/>`, linkWidth*p.Gap, p.data(m.Path))
		}
		p.bar(p.data(bars...), p.Gap)
		p.printf(`</g>`)
	}
	p.printf(`</g>`)
}

func (p pen) bar(data string, gap float64) {
	p.printf(`<path stroke-width="%v" d="%s"/><path stroke="#FFFFFF" stroke-width="%v" d="%[2]s"/>`, (markWidth+2*markOutline)*gap, data, markWidth*gap)
}

// baseline is how far the foot of a line of text is below its middle, in its size.
const baseline = 0.35

// leaderWidth is in the size of the text, about that of its strokes.
const leaderWidth = 0.06

func (p pen) names() {
	size := p.Labels.Size * p.Gap
	p.printf(`<g id="names" font-size="%v">`, size)
	for _, n := range p.Labels.Names {
		at := p.onPage(n.Centre.Sub(n.Along.Times(n.Side.X * n.Half.X)))
		if n.Leader != nil {
			p.printf(`<path class="leader" stroke="%s" stroke-width="%v" d="%s"/>`, ink, leaderWidth*size, p.data(n.Leader))
		}
		more := ""
		if n.Major {
			more += ` font-weight="bold"`
		}
		if n.Clockwise() != 0 {
			more += fmt.Sprintf(` transform="rotate(%v %s %s)"`, n.Clockwise(), number(at.X), number(at.Y))
		}
		for i, line := range n.Lines {
			down := baseline + labels.LineHeight*(float64(i)-float64(len(n.Lines)-1)/2)
			p.printf(`<text x="%v" y="%v" text-anchor="%s"%s>%s</text>`, at.X, at.Y+down*size, []string{"end", "middle", "start"}[int(n.Side.X)+1], more, words.XML(line))
		}
	}
	p.printf(`</g>`)
}

func (p pen) badge(at plane.Vec, r *legend.Route, size float64) {
	const textShare = 0.92
	half := labels.BadgeHalf(r.Badge, size)
	p.printf(`<rect x="%v" y="%v" width="%v" height="%v" rx="%v" fill="%s" stroke="%s" stroke-width="%v"/>`,
		at.X-half.X, at.Y-half.Y, 2*half.X, 2*half.Y, half.Y, r.Colour, r.Casing(), size/20)
	p.printf(`<text x="%v" y="%v" font-size="%v" fill="%s">%s</text>`, at.X, at.Y+baseline*textShare*size, textShare*size, r.TextColour, words.XML(r.Badge))
}

package plot

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	"github.com/paulmach/orb/simplify"

	"github.com/unlap/unlap/internal/words"
)

// Sizes in pixels.
const (
	margin      = 16
	titleHeight = 28
	captionRoom = 26
	noteHeight  = 20
	letterWidth = 7 // on average, in a note
	markRadius  = 7
)

const (
	inkColour   = "#1f2933"
	faintColour = "#616e7c"
	paperColour = "#f5f5f2"
)

// A picture is an SVG being written. Its writer keeps the first error.
type picture struct {
	*figure
	out *bufio.Writer
}

// SVG writes s as a picture, with before and after side by side. If the lanes
// are too close to see, a close-up of the busiest place follows.
func SVG(w io.Writer, s *Scene) error {
	p := &picture{figure: newFigure(s), out: bufio.NewWriter(w)}
	rows := p.views()
	pageWidth := margin + float64(len(p.layers))*(rows[0].width+margin)
	letters := int(pageWidth-2*margin) / letterWidth
	verdict, legend, notes := wrapped(s.Verdict, letters), p.legendRows(pageWidth-2*margin), p.notes(letters)
	height := titleHeight + margin + float64(len(verdict)+len(legend)+len(notes))*noteHeight + margin/2
	for _, v := range rows {
		height += captionRoom + v.height + margin/2
	}
	p.printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%[1]g" height="%[2]g" viewBox="0 0 %[1]g %[2]g" `+
		`font-family="system-ui, Helvetica, Arial, sans-serif" font-size="13" fill="%s">`+"\n", pageWidth, height, inkColour)
	p.printf("<title>%s</title>\n"+`<rect width="100%%" height="100%%" fill="#fff"/>`+"\n", words.XML(s.Title))
	p.printf(`<text x="%d" y="%d" font-size="16" font-weight="600">%s</text>`+"\n", margin, titleHeight, words.XML(s.Title))
	y := p.text(titleHeight+margin/2, verdict)
	for row, v := range rows {
		y += captionRoom
		for layer := range p.layers {
			p.printf(`<g transform="translate(%g %g)">`+"\n", margin+float64(layer)*(v.width+margin), y)
			p.panel(v, layer, row, rows[row+1:])
			p.printf("</g>\n")
		}
		y += v.height + margin/2
	}
	p.text(p.drawLegend(y, legend), notes)
	p.printf("</svg>\n")
	return p.out.Flush()
}

func (p *picture) printf(format string, args ...any) { _, _ = fmt.Fprintf(p.out, format, args...) }

// panel draws one layer in one view, with a frame round each close-up of it.
func (p *picture) panel(v view, layer, row int, closeUps []view) {
	p.printf(`<text y="-7" font-size="14" font-weight="600">%s</text>`+"\n", p.caption(layer, row))
	width := p.lineWidth(v, layer)
	if layer == 1 {
		p.widthLegend(v, width)
	}
	// A nested svg element clips what it holds.
	p.printf(`<svg width="%g" height="%g"><rect width="100%%" height="100%%" fill="%s"/>`+"\n", v.width, v.height, paperColour)
	p.printf(`<g fill="none" stroke-width="%.2f" stroke-linecap="round" stroke-linejoin="round">`+"\n", width)
	p.paths(v, p.base, width)
	p.paths(v, cased(p.layers[layer], width), width)
	p.paths(v, p.layers[layer], width)
	p.printf("</g>\n")
	if layer == 1 {
		p.markNodes(v)
	}
	p.markFindings(v, layer, width)
	for _, closeUp := range closeUps {
		centre, half := v.pixel(closeUp.bound.Center()), max(v.scale/closeUp.scale, 0.03)/2
		p.printf(`<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" fill="none" stroke="%s" stroke-width="1.5"/>`+"\n",
			centre[0]-half*closeUp.width, centre[1]-half*closeUp.height, 2*half*closeUp.width, 2*half*closeUp.height, inkColour)
	}
	p.scaleBar(v)
	p.printf("</svg>\n")
}

func (p *picture) caption(layer, row int) string {
	caption := [2]string{"Before", "After"}[layer]
	switch {
	case p.After == nil:
		return "Input"
	case row > 0:
		return caption + ", close up"
	}
	return caption
}

// cased returns the outlines of the shapes that are too pale to show alone.
func cased(shapes []shape, width float64) (casings []shape) {
	const outline = 1.4 // pixels, on both sides together
	colours := map[style]string{}
	for _, s := range shapes {
		if _, known := colours[s.style]; !known {
			colours[s.style] = s.casing()
		}
		if colour := colours[s.style]; colour != "" {
			casings = append(casings, shape{lines: s.lines, style: style{colour, s.width + outline/width}})
		}
	}
	return casings
}

// paths draws shapes, each as a path with its name. If they are very many, those
// of one style share paths, since viewers are slow with so many elements.
func (p *picture) paths(v view, shapes []shape, width float64) {
	const (
		many      = 5000
		pathBytes = 4096
	)
	var styles []style
	pending := map[style][]byte{}
	for i := range shapes {
		s := &shapes[i]
		d, known := pending[s.style]
		if !known {
			styles = append(styles, s.style)
		}
		if d = appendShape(d, v, s); len(shapes) <= many {
			d = p.path(d, s.style, width, s.name)
		} else if len(d) > pathBytes {
			d = p.path(d, s.style, width, "")
		}
		pending[s.style] = d
	}
	for _, s := range styles {
		p.path(pending[s], s, width, "")
	}
}

// path writes the path data d, if there is any, and returns it emptied.
func (p *picture) path(d []byte, s style, width float64, name string) []byte {
	if len(d) == 0 {
		return d
	}
	p.printf(`<path stroke="%s" d="%s"`, s.colour, d)
	if s.width != 1 {
		p.printf(` stroke-width="%.2f"`, s.width*width)
	}
	if name == "" {
		p.printf("/>\n")
	} else {
		p.printf("><title>%s</title></path>\n", words.XML(name))
	}
	return d[:0]
}

// appendShape appends path data, without what is out of view or too fine to see.
func appendShape(d []byte, v view, s *shape) []byte {
	visible := v.bound.Pad(margin / v.scale)
	for _, line := range s.lines {
		if !visible.Intersects(line.Bound()) {
			continue
		}
		if len(line) == 1 {
			line = orb.LineString{line[0], line[0]} // round caps make it a dot
		}
		for _, piece := range clip.LineString(visible, line) {
			d = appendPathData(d, v, piece)
		}
	}
	return d
}

func appendPathData(d []byte, v view, line orb.LineString) []byte {
	const (
		tolerance = 0.05 // pixels
		batch     = 64   // points, since simplifying a zigzag takes quadratic time
	)
	d = appendPixel(d, 'M', v.pixel(line[0]))
	simplifier := simplify.DouglasPeucker(tolerance / v.scale)
	for ; len(line) > 1; line = line[min(batch, len(line)-1):] {
		for _, point := range simplifier.LineString(line[:min(batch+1, len(line))].Clone())[1:] {
			d = appendPixel(d, ' ', v.pixel(point))
		}
	}
	return d
}

func appendPixel(d []byte, before byte, pixel orb.Point) []byte {
	d = strconv.AppendFloat(append(d, before), math.Round(10*pixel[0])/10, 'f', -1, 64)
	return strconv.AppendFloat(append(d, ' '), math.Round(10*pixel[1])/10, 'f', -1, 64)
}

// scaleBar draws a round length of at most a fifth of the view.
func (p *picture) scaleBar(v view) {
	perPixel := p.ground(v.bound.Center()) / v.scale
	length := words.RoundBelow(perPixel * v.width / 5)
	p.printf(`<path d="M10 %gv4h%.1fv-4" fill="none" stroke="%s"/>`, v.height-14, length/perPixel, faintColour)
	p.printf(`<text x="%.1f" y="%g" font-size="11" fill="%s">%s</text>`+"\n", 15+length/perPixel, v.height-9, faintColour, p.Length(length))
}

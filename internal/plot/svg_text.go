package plot

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/unlap/unlap/internal/words"
)

// text writes lines of text below a height, and returns the height below them.
func (p *picture) text(y float64, lines []string) float64 {
	for _, line := range lines {
		y += noteHeight
		p.printf(`<text x="%d" y="%g">%s</text>`+"\n", margin, y-4, words.XML(line))
	}
	return y
}

// wrapped breaks text between words into lines of at most so many letters.
func wrapped(text string, letters int) (lines []string) {
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ' ' }) {
		if last := len(lines) - 1; last >= 0 && utf8.RuneCountInString(lines[last]+word) < letters {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// notes returns the lines of text under the picture.
func (p *picture) notes(letters int) (lines []string) {
	for i := 0; len(p.Findings) <= listed && i < len(p.Findings); i++ {
		f := p.Findings[i]
		note := fmt.Sprintf("%d. %s: %s", i+1, p.parties(f.Features), f.Reason)
		if f.Size > 0 {
			note += " (" + p.Length(f.Size) + ")"
		}
		lines = append(lines, wrapped(note, letters)...)
	}
	if p.showsNodes() {
		lines = append(lines, "Dots are nodes, and the full ones are dead ends.")
	}
	var statistics []string
	for _, s := range p.Statistics {
		if s.Before != "" {
			s.After = s.Before + " → " + s.After
		}
		// A figure stays on the line of its name.
		statistics = append(statistics, strings.ReplaceAll(s.Name+": "+s.After+".", " ", "\u00a0"))
	}
	lines = append(lines, wrapped(p.Remark, letters)...)
	return append(lines, wrapped(strings.Join(statistics, " "), letters)...)
}

func (k kind) label() string { return k.Name + " (" + words.Digits(k.Count) + ")" }

func (k kind) room() float64 { return float64(letterWidth*len(k.label()) + 2*margin) }

// legendRows lays the kinds of finding out in rows of a width.
func (p *picture) legendRows(width float64) (rows [][]kind) {
	left := 0.0
	for _, k := range p.kinds {
		if left -= k.room(); left < 0 {
			rows, left = append(rows, nil), width-k.room()
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], k)
	}
	return rows
}

// drawLegend draws rows of kinds below a height, and returns the height below them.
func (p *picture) drawLegend(y float64, rows [][]kind) float64 {
	for _, row := range rows {
		x := float64(margin)
		y += noteHeight
		for _, k := range row {
			p.printf(`<text x="%g" y="%g"><tspan fill="%s">●</tspan> %s</text>`+"\n", x, y-4, k.Colour, words.XML(k.label()))
			x += k.room()
		}
	}
	return y
}

// widthLegend draws what the widths of lines mean, beside a panel's caption.
func (p *picture) widthLegend(v view, width float64) {
	if len(p.legend) < 2 {
		return
	}
	const swatch, y = 22, -8
	x := v.width
	p.printf(`<g class="legend" font-size="12" text-anchor="end">`)
	for _, s := range slices.Backward(p.legend) {
		p.printf(`<text x="%g" y="%d">%s</text>`, x, y, s.Label)
		x -= float64(letterWidth*len(s.Label) + 6)
		p.printf(`<line x1="%g" x2="%g" y1="%d" y2="%[3]d" stroke="%s" stroke-width="%.2f"/>`+"\n", x-swatch, x, y-4, s.Colour, s.Width*width)
		x -= swatch + 12
	}
	p.printf(`<text x="%g" y="%d" font-weight="600">%s</text></g>`+"\n", x, y, words.XML(p.WidthBy))
}

package printmap

import (
	"fmt"
	"math"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/labels"
	"github.com/unlap/unlap/internal/routemap/legend"
	"github.com/unlap/unlap/internal/words"
)

// Lengths are in the size of the key's text.
const (
	keyPadding, titleSize, titleRoom = 1.8, 2.0, 3.6
	rowHeight, sampleLength          = 1.85, 3.0
	scaleRoom, leastKeyWidth         = 4.6, 16.0
	longestTitle                     = 34.0
	// headingLine is the distance between the lines of the map's title, which wraps at leastHeading or the width of a column.
	headingLine, leastHeading = 2.3, 22.0
)

// mostEntries is the longest list of routes that is of any use.
const mostEntries = 400

// A key is the panel with the title, the routes and the scale bar.
type key struct {
	*Map
	entries []*legend.Route
	omitted int
	heading []string
	// text is the size of its text, in millimetres.
	text                    float64
	badgeWidth, columnWidth float64
}

func newKey(m *Map) *key {
	// A poster is read from further away than a leaflet.
	const least, most, sheetShare = 2.8, 6.0, 1.0 / 220
	box := m.bounds()
	k := &key{Map: m, text: min(max(least, sheetShare*m.Gap*math.Sqrt((box.Right()-box.Left())*(box.Top()-box.Bottom()))), most)}
	widest := 0.0
	for _, r := range m.Legend.Routes {
		if r.Badge != "" && len(k.entries) == mostEntries {
			k.omitted++
		} else if r.Badge != "" {
			k.entries = append(k.entries, r)
			k.badgeWidth, widest = max(k.badgeWidth, 2*labels.BadgeHalf(r.Badge, 1).X), max(widest, labels.Width(shortened(r.Title)))
		}
	}
	if len(k.entries) > mostEntries/8 {
		k.text = least
	}
	k.columnWidth = sampleLength + k.badgeWidth + widest + 2.4
	k.heading = labels.Wrap(m.Title, max(leastHeading, k.columnWidth)/(titleSize*labels.BoldWidth))
	return k
}

func shortened(title string) string {
	if labels.Width(title) <= longestTitle {
		return title
	}
	runes := []rune(title)
	for runes = runes[:min(len(runes), 200)]; labels.Width(string(runes)) > longestTitle; {
		runes = runes[:len(runes)-1]
	}
	return string(runes) + "…"
}

func (k *key) rows(columns int) int {
	return (len(k.entries) + min(k.omitted, 1) + columns - 1) / columns
}

func (k *key) headingRoom() float64 { return titleRoom + headingLine*float64(len(k.heading)-1) }

// size returns the panel's, in millimetres.
func (k *key) size(columns int) plane.Vec {
	width := max(leastKeyWidth, float64(columns)*k.columnWidth-1)
	for _, line := range k.heading {
		width = max(width, titleSize*labels.BoldWidth*labels.Width(line))
	}
	return plane.Vec{X: width + 2*keyPadding, Y: k.headingRoom() + float64(k.rows(columns))*rowHeight + scaleRoom + 2*keyPadding}.Times(k.text)
}

func (k *key) draw(p pen, corner plane.Vec, columns int) {
	size, t := k.size(columns), k.text
	p.printf(`<g id="legend" transform="translate(%v %v)" font-size="%v">`, corner.X, corner.Y, t)
	p.printf(`<rect width="%v" height="%v" rx="%v" fill="#FFFFFF" stroke="#D9D7D0" stroke-width="0.25"/>`, size.X, size.Y, t/2)
	for i, line := range k.heading {
		p.printf(`<text x="%v" y="%v" font-size="%v" font-weight="bold">%s</text>`, keyPadding*t, (keyPadding+0.8*titleSize+headingLine*float64(i))*t, titleSize*t, words.XML(line))
	}
	place := func(i int) plane.Vec {
		rows := k.rows(columns)
		return plane.Vec{X: keyPadding + float64(i/rows)*k.columnWidth, Y: keyPadding + k.headingRoom() + (float64(i%rows)+0.5)*rowHeight}.Times(t)
	}
	for i, r := range k.entries {
		at, length := place(i), (sampleLength+k.badgeWidth)*t
		p.printf(`<path d="M%v %vh%v" stroke="%s" stroke-width="%v"/>`, at.X, at.Y, length, r.Colour, 0.35*t)
		p.printf(`<g font-weight="bold" text-anchor="middle">`)
		p.badge(at.Add(plane.Vec{X: length / 2}), r, t)
		p.printf(`</g><text x="%v" y="%v">%s</text>`, at.X+length+0.9*t, at.Y+baseline*t, words.XML(shortened(r.Title)))
	}
	if k.omitted > 0 {
		at := place(len(k.entries))
		p.printf(`<text x="%v" y="%v">and %d more</text>`, at.X, at.Y+baseline*t, k.omitted)
	}
	k.scaleBar(p, plane.Vec{X: keyPadding * t, Y: size.Y - (keyPadding+0.3)*t})
	p.printf(`</g>`)
}

// scaleBar draws a round distance, and the scale beside it.
func (k *key) scaleBar(p pen, at plane.Vec) {
	t, longest := k.text, 0.62*leastKeyWidth*k.text*k.Scale/1000
	metres := words.RoundBelow(longest)
	length, distance := metres*1000/k.Scale, fmt.Sprintf("%.6g m", metres)
	if metres >= 1000 {
		distance = fmt.Sprintf("%.6g km", metres/1000)
	}
	p.printf(`<g id="scale-bar" font-size="%v" fill="%s">`, 0.85*t, faint)
	p.printf(`<path d="M%v %vv%vh%vv-%[3]v" fill="none" stroke="%[5]s" stroke-width="%v" stroke-linejoin="miter"/>`, at.X, at.Y-t/2, t/2, length, ink, t/12)
	p.printf(`<text x="%v" y="%v" text-anchor="middle">%s</text>`, at.X+length/2, at.Y-t/2, distance)
	p.printf(`<text x="%v" y="%v">%s</text></g>`, at.X+length+t, at.Y, message.NewPrinter(language.English).Sprintf("1:%d", int64(math.Round(k.Scale))))
}

package plot

import (
	"math"
	"strconv"

	"github.com/unlap/unlap/internal/words"
)

// Widths, as multiples of the usual one.
const (
	widest   = 7
	thinnest = 0.6
)

// A sample is a row of the legend of widths.
type sample struct {
	Label  string  `json:"label"`
	Width  float64 `json:"width"`
	Colour string  `json:"colour"`
}

// numeric returns a property's value, or 0 if that is not a finite number.
func (s *shape) numeric(property string) float64 {
	value, err := strconv.ParseFloat(s.Properties.Get(property).Text(), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0
	}
	return value
}

// setWidths makes widths proportional to the size of WidthBy, or to its square
// root if they would get too wide. Lines that carry nothing are faint.
func (f *figure) setWidths(shapes []shape) {
	values := make([]float64, len(shapes))
	least, most, idle := math.Inf(1), 0.0, false
	for i := range shapes {
		if values[i] = math.Abs(shapes[i].numeric(f.WidthBy)); values[i] > 0 {
			least, most = min(least, values[i]), max(most, values[i])
		}
	}
	width := func(value float64) float64 {
		w := value / least
		if most > widest*least {
			w = max(widest*math.Sqrt(value/most), thinnest)
		}
		return math.Round(10*w) / 10 // so that many lines share a style
	}
	for i, value := range values {
		if value > 0 {
			shapes[i].width = width(value)
		} else {
			shapes[i].style, idle = style{idleColour, thinnest}, true
		}
	}
	for _, value := range samples(least, most) {
		f.legend = append(f.legend, sample{words.Figure(value), width(value), networkColour})
	}
	if idle {
		f.legend = append(f.legend, sample{"none", thinnest, idleColour})
	}
}

// samples returns the greatest value, up to two round ones below it, and the least.
func samples(least, most float64) (values []float64) {
	for value := most; value > least && len(values) < 3; value = words.RoundBelow(value / 2.5) {
		values = append(values, value)
	}
	if most > 0 {
		values = append(values, least)
	}
	return values
}

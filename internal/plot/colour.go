package plot

import (
	"fmt"
	"slices"
	"sync"

	"github.com/mazznoer/csscolorparser"
)

const (
	// networkColour is for lines whose width says more than a colour could, and
	// plainColour for those that are there to show where the findings are.
	networkColour = "#27496d"
	plainColour   = "#66788a"
	// idleColour is for lines that carry nothing, and baseColour for a backdrop.
	idleColour = "#b4bdc6"
	baseColour = "#dcdfe1"
	// casingColour outlines a line that is too pale for the paper.
	casingColour = "#4a5561"
)

// An rgb is a colour with channels from 0 to 255.
type rgb [3]int

func (c rgb) String() string { return fmt.Sprintf("#%02x%02x%02x", c[0], c[1], c[2]) }

// luma is the brightness to the eye, from 0 to 255, by the weights of Rec. 709.
func (c rgb) luma() int { return (2126*c[0] + 7152*c[1] + 722*c[2]) / 10000 }

// distance is the square of the "redmean" estimate of how different two colours look.
func (c rgb) distance(d rgb) int {
	red, r, g, b := (c[0]+d[0])/2, c[0]-d[0], c[1]-d[1], c[2]-d[2]
	return (512+red)*r*r + 1024*g*g + (767-red)*b*b
}

// distinctColours starts with eight that stay distinct under the common kinds of
// colour blindness, from the palettes of Okabe and Ito and of Tol. Each further
// one is the most unlike those before it, of the colours that show on paper.
var distinctColours = sync.OnceValue(func() []rgb {
	const most = 96 // beyond this, new colours look like old ones
	chosen := []rgb{{0, 114, 178}, {230, 159, 0}, {0, 158, 115}, {204, 121, 167}, {51, 34, 136}, {213, 94, 0}, {86, 180, 233}, {136, 34, 85}}
	var candidates []rgb
	for i := range 15 * 15 * 15 {
		c := rgb{16 * (1 + i%15), 16 * (1 + i/15%15), 16 * (1 + i/225)}
		if chroma := slices.Max(c[:]) - slices.Min(c[:]); c.luma() >= 55 && c.luma() <= 175 && chroma >= 48 && chroma <= 192 {
			candidates = append(candidates, c)
		}
	}
	nearest := slices.Repeat([]int{1 << 30}, len(candidates))
	for i := 0; len(chosen) < most; i++ {
		for j, c := range candidates {
			nearest[j] = min(nearest[j], c.distance(chosen[i]))
		}
		if i == len(chosen)-1 {
			chosen = append(chosen, candidates[slices.Index(nearest, slices.Max(nearest))])
		}
	}
	return chosen
})

// distinctColour returns the colour of the i-th route that has none of its own.
func distinctColour(i int) string { return distinctColours()[i%len(distinctColours())].String() }

// isPale reports whether a line of a CSS colour needs a casing to show on paper.
func isPale(colour string) bool {
	const palest = 205                   // yellow is above it, and orange below
	c, _ := csscolorparser.Parse(colour) // what is no colour comes back black
	r, g, b, _ := c.RGBA255()
	return 255-c.A*float64(255-rgb{int(r), int(g), int(b)}.luma()) > palest
}

// casing returns the colour that outlines a line, or "" if it needs none.
func (s style) casing() string {
	if s.colour != baseColour && isPale(s.colour) {
		return casingColour
	}
	return ""
}

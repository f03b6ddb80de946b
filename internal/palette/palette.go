// Package palette chooses colours for routes. Colours are written #RRGGBB.
package palette

import (
	"image/color"
	"math"
	"strconv"
)

// colours begin with Paul Tol's muted scheme, which colour-blind readers can
// tell apart. No scheme does that for more than about nine.
var colours = [...]string{
	"#332288", "#CC6677", "#117733", "#DDCC77", "#88CCEE", "#882255", "#44AA99", "#999933", "#AA4499",
	"#E66A1F", "#1F78C8", "#7A4A21", "#D42A2A", "#6DBE45", "#F2B100", "#5F6B76", "#F08CC0", "#00707A",
}

// Size is the number of colours that Nth gives before it repeats.
const Size = len(colours)

// Nth returns a colour for the nth route, from 0.
func Nth(n int) string { return colours[n%Size] }

// TextOn returns black or white, whichever reads better on a colour.
func TextOn(colour string) string {
	const turn = 0.72 // the lightness at which the two look equally clear
	if Lightness(colour) > turn {
		return "#000000"
	}
	return "#FFFFFF"
}

// Lightness returns how light a colour looks, from 0 for black to 1 for white.
func Lightness(colour string) float64 { return oklab(colour)[0] }

// Difference returns how unlike two colours look: about 0.1 if they can be told
// apart side by side, and 0.3 if at a glance.
func Difference(a, b string) float64 {
	x, y := oklab(a), oklab(b)
	return math.Hypot(x[0]-y[0], math.Hypot(x[1]-y[1], x[2]-y[2]))
}

func parse(colour string) color.RGBA {
	if len(colour) != len("#RRGGBB") {
		return color.RGBA{}
	}
	n, _ := strconv.ParseUint(colour[1:], 16, 32) // anything else is black
	return color.RGBA{R: uint8(n >> 16), G: uint8(n >> 8), B: uint8(n)}
}

// oklab returns a colour in Ottosson's Oklab, where distance follows perception.
func oklab(colour string) [3]float64 {
	linear := func(channel uint8) float64 {
		v := float64(channel) / 255
		if v <= 0.04045 {
			return v / 12.92
		}
		return math.Pow((v+0.055)/1.055, 2.4)
	}
	c := parse(colour)
	r, g, b := linear(c.R), linear(c.G), linear(c.B)
	l := math.Cbrt(0.4122214708*r + 0.5363325363*g + 0.0514459929*b)
	m := math.Cbrt(0.2119034982*r + 0.6806995451*g + 0.1073969566*b)
	s := math.Cbrt(0.0883024619*r + 0.2817188376*g + 0.6299787005*b)
	return [3]float64{
		0.2104542553*l + 0.7936177850*m - 0.0040720468*s,
		1.9779984951*l - 2.4285922050*m + 0.4505937099*s,
		0.0259040371*l + 0.7827717662*m - 0.8086757660*s,
	}
}

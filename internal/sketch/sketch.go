// Package sketch makes layers from short texts, for tests.
package sketch

import (
	"strconv"
	"strings"

	"github.com/unlap/unlap/geo"
)

// Layer makes a feature of each text, such as `0 0,9 0 {"a":1}`. Semicolons
// part the lines of a MultiLineString.
func Layer(features ...string) *geo.Layer {
	layer := &geo.Layer{}
	for _, text := range features {
		var f geo.Feature
		if at := strings.IndexByte(text, '{'); at >= 0 {
			text, f.Properties = text[:at], geo.Value(text[at:])
		}
		f.Geometry.Type = geo.MultiLineString
		for part := range strings.SplitSeq(text, ";") {
			f.Geometry.Parts = append(f.Geometry.Parts, Line(part))
		}
		if len(f.Geometry.Parts) == 1 {
			f.Geometry = f.Geometry.Parts[0]
		}
		layer.Features = append(layer.Features, f)
	}
	return layer
}

// Line reads positions such as "0 0,9 0". A third number is a height.
func Line(text string) geo.Geometry {
	line := geo.Geometry{Type: geo.LineString}
	for position := range strings.SplitSeq(text, ",") {
		numbers := strings.Fields(position)
		if len(numbers) == 3 {
			line.Layout = geo.XYZ
		}
		for _, number := range numbers {
			x, err := strconv.ParseFloat(number, 64)
			if err != nil {
				panic(err)
			}
			line.Coords = append(line.Coords, x)
		}
	}
	return line
}

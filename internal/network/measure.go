package network

import (
	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/reduce"
)

// PipeEnds returns the points of a pipe's two clusters.
func PipeEnds(d *reduce.Drawing, pipe int) (a, b orb.Point) {
	return d.Points[d.PortCluster[2*pipe]], d.Points[d.PortCluster[2*pipe+1]]
}

// PipeLength returns the length of a pipe on the ground.
func PipeLength(d *reduce.Drawing, pipe int) float64 {
	return crs.Metric{LonLat: d.LonLat}.Distance(PipeEnds(d, pipe))
}

// Coverage says how much of some drawings overlaps.
type Coverage struct {
	// Length is that of H, and Overlap of its pipes with more than one strand.
	Length, Overlap float64
	// Widest is the number of strands in the largest bundle.
	Widest int
}

// Measure returns the coverage of drawings.
func Measure(drawings []*reduce.Drawing) (c Coverage) {
	for _, d := range drawings {
		for pipe, width := range Widths(d) {
			length := PipeLength(d, pipe)
			c.Length += length
			if width > 1 {
				c.Overlap += length
			}
			c.Widest = max(c.Widest, int(width))
		}
	}
	return c
}

// UsualWidest returns the width of the widest bundle, but for those whose
// strands are together shorter than rare. It is never below least.
func UsualWidest(drawings []*reduce.Drawing, least int, rare float64) int {
	lengths := make([]float64, least+1)
	for _, d := range drawings {
		for pipe, width := range Widths(d) {
			if int(width) > least {
				lengths = append(lengths, make([]float64, max(0, int(width)+1-len(lengths)))...)
				lengths[width] += float64(width) * PipeLength(d, pipe)
			}
		}
	}
	width := len(lengths) - 1
	for wider := lengths[width]; width > least && wider < rare; wider += lengths[width] {
		width--
	}
	return width
}

// Package hint finds signs that the data calls for another flag. Each hint is a
// sentence, or empty if there is nothing to say.
package hint

import (
	"fmt"
	"slices"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/network"
	"github.com/unlap/unlap/reduce"
)

// A hint that fires needlessly teaches users to ignore them all, so each needs
// its sign to be common in the data, not merely present.
const (
	// leastSigns is how often a sign must show, and leastShare for what share of
	// the lines or of their length.
	leastSigns, leastShare = 5, 0.1
	// A network that is cut at its junctions has no crossroads at all, so fewer will do.
	crossroadsShare = 0.02
	// A road is drawn once or once each way; more strands than that are routes.
	roadWidth = 2
	// mapPixels is the diagonal of a map that fills a screen.
	mapPixels = 2000
)

// Evidence is what the hints look at.
type Evidence struct {
	Drawings []*reduce.Drawing
	network.Coverage
	// Lines and LineLength are those of the input.
	Lines      int
	LineLength float64
}

func (e Evidence) common(signs int, share float64) bool {
	return signs >= leastSigns && float64(signs) >= share*float64(e.Lines)
}

// Join suggests another rule than "ends" for routes, borders and OSM ways, given
// how often lines cross at a shared vertex.
func (e Evidence) Join(crossroads int) string {
	pinched := 0
	for _, d := range e.Drawings {
		pinched += pinchedEnds(d)
	}
	switch {
	case e.common(pinched, leastShare):
		return fmt.Sprintf("%d line ends are joined to lines beside them, which pinches their lanes together; "+
			"for routes or borders, try --join none", pinched)
	case e.common(crossroads, crossroadsShare) && e.LineLength <= roadWidth*e.Length:
		return fmt.Sprintf("lines cross at a shared vertex %d times; if these are crossroads, try --join all", crossroads)
	}
	return ""
}

// pinchedEnds counts the line ends at which a join gathers more strands of one
// pipe than a road has, or more than one if the line is closed.
func pinchedEnds(d *reduce.Drawing) (count int) {
	// gathered is the most strands of one pipe at each vertex, as far as it matters.
	gathered := make([]uint8, len(d.VertexCluster))
	for _, line := range d.Lines {
		if line.First < line.End {
			gathered[d.DartVertex[2*line.First]], gathered[d.DartVertex[2*line.End-1]] = 1, 1
		}
	}
	var legs []uint64
	for dart, v := range d.DartVertex {
		if port := d.DartPort[dart]; gathered[v] > 0 && port != cpipe.None {
			legs = append(legs, uint64(port)<<32|uint64(v))
		}
	}
	slices.Sort(legs)
	strands := uint8(0)
	for i, leg := range legs {
		if i == 0 || leg != legs[i-1] {
			strands = 0
		}
		strands = min(strands, roadWidth) + 1
		gathered[uint32(leg)] = max(gathered[uint32(leg)], strands)
	}
	for _, line := range d.Lines {
		if line.First == line.End {
			continue
		}
		first, last := d.DartVertex[2*line.First], d.DartVertex[2*line.End-1]
		for _, v := range [...]cpipe.Vertex{first, last} {
			if gathered[v] > roadWidth || first == last && gathered[v] > 1 {
				count++
			}
		}
	}
	return count
}

// Offsets speaks up if a gap is under half a pixel on the whole map.
func (e Evidence) Offsets(gap, diagonal float64) string {
	if pixel := diagonal / mapPixels; gap < pixel/2 && e.Widest > 1 && e.Overlap >= leastShare*e.Length {
		return "the lanes are too thin to see on the whole map; --offsets writes their order instead, for any zoom"
	}
	return ""
}

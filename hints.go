package unlap

import (
	"fmt"
	"slices"

	"github.com/unlap/unlap/cpipe"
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

func (j *job) hint(format string, args ...any) {
	j.report.Hints = append(j.report.Hints, fmt.Sprintf(format, args...))
}

func (j *job) common(signs int, share float64) bool {
	return signs >= leastSigns && float64(signs) >= share*float64(j.report.Lines)
}

// hintJoin suggests another rule than "ends" for routes, borders and OSM ways.
func (j *job) hintJoin() {
	if j.report.Join != JoinEnds {
		return
	}
	pinched, crossroads := 0, 0
	for _, d := range j.drawings {
		pinched += pinchedEnds(d)
	}
	for _, c := range j.report.Conflicts {
		if c.Kind == "cross" {
			crossroads++
		}
	}
	switch {
	case j.common(pinched, leastShare):
		j.hint("%d line ends are joined to lines beside them, which pinches their lanes together; "+
			"for routes or borders, try --join none", pinched)
	case j.common(crossroads, crossroadsShare) && j.report.Length <= roadWidth*j.covered:
		j.hint("lines cross at a shared vertex %d times; if these are crossroads, try --join all", crossroads)
	}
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

// hintOffsets speaks up if a gap is under half a pixel on the whole map.
func (j *job) hintOffsets() {
	pixel := j.diagonal(j.lonLat()) / mapPixels
	if j.report.Gap < pixel/2 && j.report.Widest > 1 && j.report.OverlapLength >= leastShare*j.covered {
		j.hint("the lanes are too thin to see on the whole map; --offsets writes their order instead, for any zoom")
	}
}

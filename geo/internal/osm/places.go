package osm

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

// nowhere is the place of a node that the file lacks.
var nowhere = orb.Point{math.NaN(), math.NaN()}

// places holds the nodes that are wanted, in 24 bytes each.
type places struct {
	ids []int64
	at  []orb.Point
}

// want asks for the nodes of a way, unless it has their places itself.
func (p *places) want(way *element) {
	for i, id := range way.Refs {
		if i >= len(way.Places) || math.IsNaN(way.Places[i][0]) {
			p.ids = append(p.ids, id)
		}
	}
}

// find reads the nodes that are wanted.
func (p *places) find(scan scanner) error {
	if len(p.ids) == 0 {
		return nil
	}
	slices.Sort(p.ids)
	p.ids = slices.Clone(slices.Compact(p.ids))
	p.at = slices.Repeat([]orb.Point{nowhere}, len(p.ids))
	next := 0
	return scan(nodes, func(e *element) error {
		// Nodes nearly always come in order, and then there is nothing to search.
		if next < len(p.ids) && p.ids[next] < e.ID || next > 0 && p.ids[next-1] >= e.ID {
			next, _ = slices.BinarySearch(p.ids, e.ID)
		}
		if next < len(p.ids) && p.ids[next] == e.ID {
			p.at[next] = e.Places[0]
			next++
		}
		return nil
	})
}

func (p *places) of(way *element, i int) orb.Point {
	if i < len(way.Places) && !math.IsNaN(way.Places[i][0]) {
		return way.Places[i]
	}
	if k, ok := slices.BinarySearch(p.ids, way.Refs[i]); ok {
		return p.at[k]
	}
	return nowhere
}

// lines returns the stretches of a way whose nodes are in the file. A line across a gap would be a road that is not there.
func (p *places) lines(way *element, slab *codec.Slab) (lines []geo.Geometry, whole bool) {
	whole = true
	coords := slab.Coords(2 * len(way.Refs))[:0]
	end := func() {
		if len(coords) >= 4 {
			lines = append(lines, geo.Geometry{Type: geo.LineString, Coords: slices.Clip(coords)})
		}
		coords = coords[len(coords):]
	}
	for i := range way.Refs {
		if at := p.of(way, i); math.IsNaN(at[0]) {
			whole = false
			end()
		} else {
			coords = append(coords, at[0], at[1])
		}
	}
	end()
	return lines, whole
}

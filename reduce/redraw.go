package reduce

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/reduce/internal/snap"
)

// courses are new ways for the lines of a drawing, in pieces from one join to the next.
type courses struct {
	*Drawing
	// Line i has the pieces from firstPiece[i] up to firstPiece[i+1].
	firstPiece []int32
	pieces     snap.Lines
	// places and own describe each position as Place and Own do a dart.
	places []float64
	own    []bool
	// ends has the old vertices of G₀ at the start and end of each piece.
	ends []cpipe.Vertex
}

// visit adds a point to the latest piece.
func (c *courses) visit(p orb.Point, place float64, own bool) {
	if last := len(c.places) - 1; last >= int(c.pieces.Start[len(c.pieces.Start)-1]) {
		if c.pieces.Points[last] == p {
			c.own[last] = c.own[last] || own
			return
		}
		place = max(place, c.places[last])
	}
	c.pieces.Points, c.places, c.own = append(c.pieces.Points, p), append(c.places, place), append(c.own, own)
}

func (c *courses) closePiece(place float64) {
	c.places[len(c.places)-1] = place
	c.pieces.Start = append(c.pieces.Start, int32(len(c.places)))
}

// redraw replaces H and G₀ by those of the new courses. What was joined stays
// so, and the two ends of a piece that has shrunk to a point become one vertex.
func (c *courses) redraw(ctx context.Context, options snap.Options) error {
	isPin := make([]bool, len(c.VertexCluster))
	for _, v := range c.Pins {
		isPin[v] = true
	}
	for end, v := range c.ends {
		if isPin[v] {
			c.pieces.Pinned = append(c.pieces.Pinned, c.pieces.Start[end/2+end%2]-int32(end%2))
		}
	}
	graph, err := snap.Snap(ctx, c.pieces, options)
	if err != nil {
		return err
	}
	c.keepPlaces(graph)
	j := c.keepJoins(graph)
	c.Instance = cpipe.Instance{
		H:        cpipe.Embedding[cpipe.Port]{Next: graph.Next},
		Clusters: len(graph.Points), PortCluster: graph.PortCluster, DartPort: graph.DartPort, Own: graph.Own,
	}
	c.Points, c.Place, c.Pins = graph.Points, graph.Place, nil
	for i := range c.Lines {
		line := &c.Lines[i]
		if line.First, line.End = graph.First[c.firstPiece[i]], graph.First[c.firstPiece[i+1]]; line.First < line.End {
			// Pieces at either end may have shrunk.
			c.Place[2*line.First], c.Place[2*line.End-1] = 0, float64(line.Source.Len()-1)
			c.Own[2*line.First], c.Own[2*line.End-1] = true, true
		}
		for dart := 2*line.First + 2; dart < 2*line.End; dart += 2 {
			c.Own[dart] = c.Own[dart] || c.Own[dart-1]
			c.Own[dart-1], c.Place[dart] = c.Own[dart], c.Place[dart-1]
		}
	}
	j.numberVertices()
	c.Pins = slices.Compact(c.Pins)
	return nil
}

// keepPlaces turns the graph's places on the pieces into places on their sources.
func (c *courses) keepPlaces(graph *snap.Graph) {
	for i, line := range c.Lines {
		for piece := c.firstPiece[i]; piece < c.firstPiece[i+1]; piece++ {
			for dart := 2 * graph.First[piece]; dart < 2*graph.First[piece+1]; dart++ {
				whole, share := math.Modf(graph.Place[dart])
				k := c.pieces.Start[piece] + int32(whole)
				if graph.Place[dart] = c.places[k]; share > 0 {
					graph.Place[dart] = c.placeBetween(line.Source, c.places[k], c.places[k+1], share)
				}
				graph.Own[dart] = graph.Own[dart] && c.own[k]
			}
		}
	}
}

// placeBetween returns the place at a share of a line's length between two others.
func (d *Drawing) placeBetween(source *geo.Geometry, from, to, share float64) float64 {
	if math.Floor(from)+1 >= to {
		return min(from+float64(share*(to-from)), to)
	}
	// piece returns the end of the segment at a place, or to, and the length up to there.
	piece := func(place float64) (end, length float64) {
		i := int(place)
		end = min(float64(i+1), to)
		return end, (end - place) * crs.Metric{LonLat: d.LonLat}.Distance(source.At(i), source.At(i+1))
	}
	ahead := 0.0
	for place := from; place < to; {
		end, length := piece(place)
		place, ahead = end, ahead+float64(share*length)
	}
	for place := from; place < to; {
		end, length := piece(place)
		if ahead < length {
			return min(place+float64(ahead/length*(end-place)), end)
		}
		place, ahead = end, ahead-length
	}
	return to
}

// keepJoins returns a joiner that has united the graph's darts.
func (c *courses) keepJoins(graph *snap.Graph) *joiner {
	j := &joiner{Drawing: c.Drawing, at: graph.DartCluster, sets: flat.Count(len(graph.DartPort))}
	same := flat.NewSets[cpipe.Vertex](len(c.VertexCluster))
	for piece := range len(c.ends) / 2 {
		if graph.First[piece] == graph.First[piece+1] {
			same.Unite(c.ends[2*piece], c.ends[2*piece+1])
		}
		for e := graph.First[piece] + 1; e < graph.First[piece+1]; e++ {
			j.sets[2*e]--
		}
	}
	dartOf := flat.Filled[int32](len(same), none)
	for end, v := range c.ends {
		if first, last := graph.First[end/2], graph.First[end/2+1]; first < last {
			dart, v := int32([2]cpipe.Edge{2 * first, 2*last - 1}[end%2]), same.Find(v)
			if dartOf[v] == none {
				dartOf[v] = dart
			}
			j.sets.Unite(dartOf[v], dart)
		}
	}
	for _, v := range c.Pins {
		if dart := dartOf[same.Find(v)]; dart != none {
			j.pinned = append(j.pinned, dart)
		}
	}
	return j
}

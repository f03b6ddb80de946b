package network

import (
	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/reduce"
)

// The kinds of change.
const (
	Snapped  = "snapped"
	Centred  = "centred"
	Shrunk   = "shrunk"
	Merged   = "merged"
	Extended = "extended"
	Trimmed  = "trimmed"
	Dropped  = "dropped"
)

// A Change is one edit to a network.
type Change struct {
	Kind string
	// Features are positions in the layer, in any order and with repeats.
	Features []int
	// Size is the length of Line.
	Size float64
	// Line is what was added or taken away, or the way that a vertex went.
	Line geo.Geometry
	// At is where the fault showed.
	At orb.Point
}

// ChangeColumns are the properties of a change.
var ChangeColumns = []geo.Field{{Name: "kind", Type: "TEXT"}, {Name: "features", Type: "JSON"}, {Name: "size", Type: "DOUBLE"}}

// Feature returns a change to a layer as a feature.
func (c *Change) Feature(input *geo.Layer) geo.Feature {
	var o attr.Object
	o.Text("kind", c.Kind)
	o.Ints("features", features.Numbers(input, c.Features))
	o.Real("size", c.Size)
	return geo.Feature{Properties: o.Close(), Geometry: c.Line}
}

// Merges yields a change for each edge that stands for several passes.
func (g *Graph) Merges(yield func(Change) bool) {
	for _, e := range g.ordered() {
		edge := &g.edges[e]
		if len(edge.Passes) > 1 && !yield(Change{Kind: Merged, Features: g.features(e), Size: rounded(edge.Length), Line: edge.Line}) {
			return
		}
	}
}

// noiseShare is the part of the snap below which a move is only the rounding of a crossing's point.
const noiseShare = 1e-6

// Moves returns what snapping and the width did: a change for each line that they
// left with no length, and for each run of a line's vertices that they moved, at
// the one that moved furthest.
func Moves(drawings []*reduce.Drawing, snap, width float64) (changes []Change) {
	for _, d := range drawings {
		// The lines that were moved to one cluster share a change.
		at := map[cpipe.Cluster]int{}
		for _, line := range d.Lines {
			if width > 0 && HasShrunk(d, line, snap) {
				changes = append(changes, shrunkLine(d, line))
			} else if line.First == line.End && line.Source.Len() > 0 {
				changes = append(changes, lostLine(d, line))
			}
			for cluster, change := range runsMoved(d, line, noiseShare*max(snap, width)) {
				i, seen := at[cluster]
				if !seen {
					i, at[cluster], changes = len(changes), len(changes), append(changes, change)
				} else if change.Size > changes[i].Size {
					changes[i].Size, changes[i].Line = change.Size, change.Line
				}
				if changes[i].Features = append(changes[i].Features, int(line.Feature)); width > 0 && change.Size > 2*snap {
					changes[i].Kind = Centred
				}
			}
		}
	}
	return changes
}

// HasShrunk reports whether a line has no length in a drawing, though it is too long to lose it in snapping.
func HasShrunk(d *reduce.Drawing, line reduce.Line, snap float64) bool {
	if line.First < line.End {
		return false
	}
	for i := 1; i < line.Source.Len(); i++ {
		if (crs.Metric{LonLat: d.LonLat}).Distance(line.Source.At(0), line.Source.At(i)) > 2*snap {
			return true
		}
	}
	return false
}

func shrunkLine(d *reduce.Drawing, line reduce.Line) Change {
	points := make([]orb.Point, line.Source.Len())
	for i := range points {
		points[i] = line.Source.At(i)
	}
	change := lostLine(d, line)
	change.Kind, change.Line = Shrunk, lineThrough(points...)
	return change
}

// MovedShare returns the share of the drawings' darts that lie further than a distance from their places.
func MovedShare(drawings []*reduce.Drawing, distance float64) float64 {
	moved, all := 0, 0
	for _, d := range drawings {
		all += len(d.Place)
		for _, line := range d.Lines {
			for dart := 2 * line.First; dart < 2*line.End; dart++ {
				to := d.Unwrap(d.Points[d.VertexCluster[d.DartVertex[dart]]])
				if (crs.Metric{LonLat: d.LonLat}).Distance(sourcePoint(d, line.Source, d.Place[dart]), to) > distance {
					moved++
				}
			}
		}
	}
	return float64(moved) / float64(max(all, 1))
}

func lostLine(d *reduce.Drawing, line reduce.Line) Change {
	source := line.Source
	return Change{
		Kind: Dropped, Features: []int{int(line.Feature)}, Size: rounded(length(crs.Metric{LonLat: d.LonLat}, source)),
		Line: lineThrough(source.At(0), source.At(source.Len()-1)),
	}
}

// runsMoved yields the furthest move of each run of moved vertices on a line.
func runsMoved(d *reduce.Drawing, line reduce.Line, noise float64) func(yield func(cpipe.Cluster, Change) bool) {
	return func(yield func(cpipe.Cluster, Change) bool) {
		var furthest float64
		var ends [2]orb.Point
		var cluster cpipe.Cluster
		for dart := 2 * line.First; dart < 2*line.End && noise > 0; dart++ {
			c := d.VertexCluster[d.DartVertex[dart]]
			from, to, size := sourcePoint(d, line.Source, d.Place[dart]), d.Unwrap(d.Points[c]), 0.0
			if from != to {
				size = crs.Metric{LonLat: d.LonLat}.Distance(from, to)
			}
			if size > max(noise, furthest) {
				furthest, ends, cluster = size, [2]orb.Point{from, to}, c
			}
			if furthest > 0 && (size <= noise || dart == 2*line.End-1) {
				if !yield(cluster, Change{Kind: Snapped, Size: rounded(furthest), Line: lineThrough(ends[0], ends[1])}) {
					return
				}
				furthest = 0
			}
		}
	}
}

// sourcePoint returns the point at a place on a line of a drawing.
func sourcePoint(d *reduce.Drawing, source *geo.Geometry, place float64) orb.Point {
	i := min(int(place), source.Len()-1)
	if place == float64(i) || i == source.Len()-1 {
		return source.At(i)
	}
	a, b := source.At(i), source.At(i+1)
	if d.Wrapped && crs.CrossesAntimeridian(a, b) {
		a, b = crs.Eastward(a), crs.Eastward(b)
	}
	return d.Unwrap(plane.Lerp(a, b, place-float64(i)))
}

package reduce

import (
	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
)

// Course returns a new course of a line as a LineString in the file's
// coordinates. Each point takes its Z and M from its place on the source, and
// one that did not move gets its input bits. If the points are just the
// source's, the result is the source, repeated points included.
func (d *Drawing) Course(line int, points []orb.Point, places []float64) geo.Geometry {
	source := d.Lines[line].Source
	if source.Len() == 0 || d.retraces(source, points) {
		return *source
	}
	stride, last := source.Layout.Stride(), source.Len()-1
	coords := make([]float64, 0, stride*len(points))
	for k, p := range points {
		place := min(max(places[k], 0), float64(last))
		if vertex := source.At(int(place + 0.5)); d.wrap.Apply(vertex) == p {
			p = vertex
		} else if p = d.Unwrap(p); d.Wrapped && p[0] == crs.Antimeridian && vertex[0] < 0 {
			p[0] = -crs.Antimeridian // A line that was cut at 180 stays on its side.
		}
		coords = append(coords, p[0], p[1])
		i := int(place)
		for at := i*stride + 2; at < (i+1)*stride; at++ {
			value := source.Coords[at]
			if share := place - float64(i); share > 0 {
				value += float64(share * (source.Coords[at+stride] - value))
			}
			coords = append(coords, value)
		}
	}
	return geo.Geometry{Type: geo.LineString, Layout: source.Layout, Coords: coords, Members: source.Members}
}

// retraces reports whether the points are those of the source, but for its repeats.
func (d *Drawing) retraces(source *geo.Geometry, points []orb.Point) bool {
	k := 0
	for i := range source.Len() {
		switch p := d.wrap.Apply(source.At(i)); {
		case k < len(points) && points[k] == p:
			k++
		case k == 0 || points[k-1] != p:
			return false
		}
	}
	return k == len(points)
}

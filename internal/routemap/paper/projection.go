// Package paper is the plane that a route map is drawn on, with the gap between
// lanes as its unit, and the paths on it.
package paper

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/plane"
)

// MostLatitude is where Web Mercator's square world ends.
const MostLatitude = 85.0511287798

// A Projection takes coordinates to paper, with north up. For degrees it is
// Mercator's, as in web maps, so circles stay round and a gap is as wide on one
// side of the map as on the other. On the ground it is true at the centre.
type Projection struct {
	lonLat bool
	centre orb.Point
	// scale is the gaps in one unit of x, and y0 the Mercator y of the centre.
	scale, y0 float64
	// decimal is the power of ten that coordinates are rounded by.
	decimal float64
}

// NewProjection returns the projection for a gap on the ground at a centre.
func NewProjection(metric crs.Metric, centre orb.Point, gap float64) Projection {
	const stepsInAGap = 2000 // fine enough to leave the shortest chord of an arc its direction
	k := metric.Scale(centre).In(gap)
	return Projection{metric.LonLat, centre, k.X, Northing(centre[1]), math.Pow(10, max(0, math.Ceil(math.Log10(stepsInAGap*k.Y))))}
}

// Northing is [crs.Northing] on a map that ends at MostLatitude.
func Northing(latitude float64) float64 {
	return crs.Northing(min(max(latitude, -MostLatitude), MostLatitude))
}

// To returns the place of p on paper.
func (j Projection) To(p orb.Point) plane.Vec {
	if !j.lonLat {
		return plane.Vec{X: p[0] - j.centre[0], Y: p[1] - j.centre[1]}.Times(j.scale)
	}
	return plane.Vec{X: math.Remainder(p[0]-j.centre[0], 360), Y: Northing(p[1]) - j.y0}.Times(j.scale)
}

// From undoes To. Longitudes run on past 180, as those of a wrapped drawing do.
func (j Projection) From(v plane.Vec) orb.Point {
	if !j.lonLat {
		return orb.Point{j.centre[0] + v.X/j.scale, j.centre[1] + v.Y/j.scale}
	}
	return orb.Point{j.centre[0] + v.X/j.scale, crs.Latitude(j.y0 + v.Y/j.scale)}
}

// Rounded is From with only the decimals that matter.
func (j Projection) Rounded(v plane.Vec) orb.Point { return j.round(j.From(v)) }

// Written is Rounded for a point that is to be written, and so is between -180 and 180.
func (j Projection) Written(v plane.Vec) orb.Point {
	p := j.From(v)
	if j.lonLat {
		p[0] = math.Remainder(p[0], 360)
	}
	return j.round(p)
}

func (j Projection) round(p orb.Point) orb.Point {
	return orb.Point{math.Round(p[0]*j.decimal)/j.decimal + 0, math.Round(p[1]*j.decimal)/j.decimal + 0}
}

// Paths returns the lines of a geometry on paper, rings included.
func (j Projection) Paths(g *geo.Geometry) (paths []Path) {
	for line := range g.Lines(true) {
		path := make(Path, line.Len())
		for i := range path {
			path[i] = j.To(line.At(i))
		}
		if len(path) > 1 {
			paths = append(paths, path)
		}
	}
	return paths
}

// Centre returns the middle of the box round a layer's lines, taking the short
// way round the globe.
func Centre(metric crs.Metric, layer *geo.Layer) orb.Point {
	var box orb.Bound
	var first *orb.Point
	for i := range layer.Features {
		for line := range layer.Features[i].Geometry.Lines(true) {
			for k := range line.Len() {
				p := line.At(k)
				if first == nil {
					first, box = new(p), p.Bound()
				} else if metric.LonLat {
					p[0] = first[0] + math.Remainder(p[0]-first[0], 360)
				}
				box = box.Extend(p)
			}
		}
	}
	return box.Center()
}

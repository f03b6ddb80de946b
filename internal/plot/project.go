package plot

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
)

// A projection lays a scene flat. Planar coordinates stay as they are. Degrees
// go through Mercator's projection, which keeps shapes at any latitude, with
// one degree of longitude as its unit.
type projection struct {
	lonLat bool
	// west is the meridian at which the globe is cut open.
	west float64
	// Beyond the latitude limit the scale stops growing, so the poles fit.
	limit float64
}

const radian = 180 / math.Pi

func newProjection(s *Scene) projection {
	if !s.LonLat {
		return projection{}
	}
	var used meridians
	south, north := 90.0, -90.0
	for _, layer := range s.layers() {
		for i := range layer.Features {
			eachLeaf(&layer.Features[i].Geometry, func(g *geo.Geometry) {
				for j := range g.Len() {
					p := g.At(j)
					used.add(g.At(max(j-1, 0))[0], p[0])
					south, north = min(south, p[1]), max(north, p[1])
				}
			})
		}
	}
	return projection{lonLat: true, west: used.cut(), limit: min(max(75, math.Abs(south+north)/2), 89.999)}
}

// meridians marks the degrees of longitude, from −180, that lines touch.
type meridians [360]bool

// add marks the short way between two longitudes.
func (m *meridians) add(a, b float64) {
	if math.Abs(b-a) > 180 {
		b = a + math.Remainder(b-a, 360)
	}
	for d := int(math.Floor(min(a, b))); d <= int(math.Floor(max(a, b))); d++ {
		m[((d+180)%360+360)%360] = true
	}
}

// cut returns the middle of the widest free stretch. Data that is all over the
// world gets the usual map.
func (m *meridians) cut() float64 {
	const wideEnough = 60
	west, longest, run := -180.0, wideEnough, 0
	for i := range 2 * len(m) {
		if run++; m[i%len(m)] {
			run = 0
		}
		if run > longest && run < len(m) {
			west, longest = math.Mod(float64(i+1)-float64(run)/2, 360)-180, run
		}
	}
	return west
}

func (pr *projection) project(p orb.Point) orb.Point {
	if !pr.lonLat {
		return p
	}
	if p[0] < pr.west {
		p[0] += 360
	}
	lat := min(max(p[1], -pr.limit), pr.limit)
	y := crs.Northing(lat)
	if lat != p[1] {
		y += (p[1] - lat) / math.Cos(lat/radian)
	}
	return orb.Point{p[0], y}
}

// ground returns the metres, or planar units, in one unit at the projected point p.
func (pr *projection) ground(p orb.Point) float64 {
	if !pr.lonLat {
		return 1
	}
	lat := crs.Latitude(p[1])
	metres, _ := geo.Scale(orb.Point{0, min(math.Abs(lat), pr.limit)})
	return metres
}

// appendLines projects a point, line or ring. A line that runs off one side of
// the map comes back as another on the other side.
func (pr *projection) appendLines(lines []orb.LineString, g *geo.Geometry) []orb.LineString {
	line := make(orb.LineString, 0, g.Len())
	for i := range g.Len() {
		p := pr.project(g.At(i))
		if pr.lonLat && i > 0 {
			if last := line[len(line)-1]; math.Abs(p[0]-last[0]) > 180 {
				lap := math.Copysign(360, p[0]-last[0])
				line = append(line, orb.Point{p[0] - lap, p[1]})
				lines = append(lines, line)
				line = append(line[len(line):], orb.Point{last[0] + lap, last[1]})
			}
		}
		line = append(line, p)
	}
	return append(lines, line)
}

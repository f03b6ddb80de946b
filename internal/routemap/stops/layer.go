package stops

import (
	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/paper"
)

// Layer returns the marks as features: a point on one lane, or a line across several.
func Layer(marks []Mark, j paper.Projection, system geo.CRS) *geo.Layer {
	layer := &geo.Layer{CRS: system, Fields: []geo.Field{{Name: "name", Type: "TEXT"}, {Name: "routes", Type: "JSON"}, {Name: "stop_ids", Type: "JSON"}}}
	var object attr.Object
	for _, m := range marks {
		g := geo.Geometry{Type: geo.LineString}
		if len(m.Path) == 1 {
			g.Type = geo.Point
		}
		for _, point := range m.Path {
			p := j.Written(point)
			g.Coords = append(g.Coords, p[:]...)
		}
		object.Text("name", m.Name)
		object.Values("routes", texts(m.Routes))
		object.Values("stop_ids", texts(m.IDs))
		layer.Features = append(layer.Features, geo.Feature{Properties: object.Close(), Geometry: g})
	}
	return layer
}

func texts(list []string) []geo.Value {
	values := make([]geo.Value, len(list))
	for i, text := range list {
		values[i] = geo.String(text)
	}
	return values
}

// Legible returns the marks, or none if most would be too close to the next on a
// screen where a gap is so many pixels.
func Legible(marks []Mark, pixels float64) []Mark {
	const leastPixels, leastGap = 11, 2.5
	index := plane.NewIndex(len(marks), func(i int32) orb.Bound { return paper.Box(0, marks[i].Path...) })
	crowded := 0
	for i, m := range marks {
		index.Search(paper.Box(leastPixels/pixels, m.Path[0]), func(j int32) bool {
			near := int(j) != i && marks[j].DistanceTo(m.Path[0]) < leastPixels/pixels
			if near {
				crowded++
			}
			return !near
		})
	}
	if 2*crowded > len(marks) || pixels < leastGap && 4*crowded > len(marks) {
		return nil
	}
	return marks
}

package cpipe

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

// A stroke is a line of a sketch, with the regions that are wanted on its sides.
// Its points are as in WKT. Ends with the same name are joined.
type stroke struct {
	points      string
	from, to    string
	left, right Region
}

func openStroke(points string, in Region) stroke {
	return stroke{points: points, left: in, right: in}
}

func closedStroke(name, points string, left, right Region) stroke {
	return stroke{points, name, name, left, right}
}

// sketch returns the instance of some strokes, which must meet at their points
// only and leave no part of H inside another, and the region left of each dart.
func sketch(t testing.TB, strokes ...stroke) (*Instance, []Region) {
	t.Helper()
	in, named := &Instance{}, map[string]Vertex{}
	var points [][2]float64
	var left []Region
	for _, s := range strokes {
		texts, last := strings.Split(s.points, ","), Vertex(None)
		for i, text := range texts {
			var point [2]float64
			if _, err := fmt.Sscan(text, &point[0], &point[1]); err != nil {
				t.Fatal(err)
			}
			if !slices.Contains(points, point) {
				points = append(points, point)
			}
			name := map[int]string{0: s.from, len(texts) - 1: s.to}[i]
			v, joined := named[name]
			if !joined || name == "" {
				v, named[name] = Vertex(len(in.VertexCluster)), Vertex(len(in.VertexCluster))
				in.VertexCluster = append(in.VertexCluster, Cluster(slices.Index(points, point)))
			}
			if last != None {
				addPlantedEdge(in, last, v, sketchPort(in, in.VertexCluster[last], in.VertexCluster[v]))
				left = append(left, s.left, s.right)
			}
			last = v
		}
	}
	in.Clusters = len(points)
	embedSketch(in, points)
	return in, left
}

// sketchPort returns the port from a to b, laying a pipe if there is none.
func sketchPort(in *Instance, a, b Cluster) Port {
	if a == b {
		return None
	}
	for p, c := range in.PortCluster {
		if c == a && in.PortCluster[p^1] == b {
			return Port(p)
		}
	}
	in.PortCluster = append(in.PortCluster, a, b)
	return Port(len(in.PortCluster) - 2)
}

func embedSketch(in *Instance, points [][2]float64) {
	ends := func(p Port) (a, b [2]float64) { return points[in.PortCluster[p]], points[in.PortCluster[p^1]] }
	angle := func(p Port) float64 {
		a, b := ends(p)
		return math.Atan2(b[1]-a[1], b[0]-a[0])
	}
	in.H.Next, in.H.Left = make([]Port, len(in.PortCluster)), make([]Region, len(in.PortCluster))
	for c := range Cluster(in.Clusters) {
		ports := indicesOf[Port](in.PortCluster, c)
		slices.SortFunc(ports, func(p, q Port) int { return cmp.Compare(angle(p), angle(q)) })
		for i, p := range ports {
			in.H.Next[p] = ports[(i+1)%len(ports)]
		}
	}
	regions := Region(0)
	for _, first := range faceWalks(in.H.Next) {
		walk, area := []Port{}, 0.0
		for p := first; !slices.Contains(walk, p); p = in.H.Next[p] ^ 1 {
			a, b := ends(p)
			walk, area = append(walk, p), area+a[0]*b[1]-a[1]*b[0]
		}
		if area > 0 {
			regions++
			for _, p := range walk {
				in.H.Left[p] = regions
			}
		}
	}
}

// sketchClass returns the first class that has the given regions.
func sketchClass(t testing.TB, in *Instance, left []Region) *Embedding[Dart] {
	t.Helper()
	ix, class := newIndex(in), &Embedding[Dart]{Next: make([]Dart, len(left)), Left: left}
	var lists [][]Dart
	for v := range int32(ix.dartsAt.Len()) {
		lists = append(lists, ix.dartsAt.At(v))
	}
	if !permuteAll(lists, func() bool {
		for _, darts := range lists {
			for i, d := range darts {
				class.Next[d] = darts[(i+1)%len(darts)]
			}
		}
		return validate(in, class) == nil
	}) {
		t.Fatal("no embedding has these regions")
	}
	return class
}

package disc

import (
	"cmp"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/plane"
)

// A picture has the polyline of each dart of a sample.
type picture [][]orb.Point

func (x *sample) draw(t testing.TB) picture {
	t.Helper()
	layout, err := NewPlanner(&x.in, &x.s).Lay(0, x.mouths)
	if err != nil {
		t.Fatal(err)
	}
	lines := make(picture, len(x.s.Next))
	add := func(d cpipe.Dart, end orb.Point) {
		lines[d] = slices.Concat([]orb.Point{layout.Vertices[x.in.DartVertex[d]]}, layout.Bends[d], []orb.Point{end})
		if slices.ContainsFunc(lines[d][:len(lines[d])-1], func(p orb.Point) bool { return !(square(p) < 1) }) {
			t.Fatalf("dart %d leaves the circle: %v", d, lines[d])
		}
		lines[d^1] = slices.Clone(lines[d])
		slices.Reverse(lines[d^1])
	}
	for _, mouth := range x.mouths {
		add(mouth.Leg, mouth.At)
	}
	for d := cpipe.Dart(0); int(d) < len(lines); d += 2 {
		if lines[d] == nil {
			add(d, layout.Vertices[x.in.DartVertex[d+1]])
		}
	}
	return lines
}

// contacts compares all segments. It returns the proper crossings, and the least
// distance from a point to a segment that does not end there.
func (x *sample) contacts(lines picture) (crossings int, clearance float64) {
	type segment struct {
		at   [2]orb.Point
		name [2]int
	}
	var segments []segment
	names := len(x.in.VertexCluster)
	for d := 0; d < len(lines); d += 2 {
		name := func(i int) int {
			if v := x.in.DartVertex[d+min(i, 1)]; v != 0 && i%(len(lines[d])-1) == 0 {
				return int(v)
			}
			return names + i
		}
		for i := 1; i < len(lines[d]); i++ {
			segments = append(segments, segment{[2]orb.Point(lines[d][i-1:]), [2]int{name(i - 1), name(i)}})
		}
		names += len(lines[d])
	}
	parts := func(a, b segment) bool {
		return plane.Orient(a.at[0], a.at[1], b.at[0])*plane.Orient(a.at[0], a.at[1], b.at[1]) < 0
	}
	clearance = math.Inf(1)
	for i, a := range segments {
		for j, b := range segments {
			if i < j && parts(a, b) && parts(b, a) {
				crossings++
			}
			for k, p := range b.at {
				if !slices.Contains(a.name[:], b.name[k]) {
					clearance = min(clearance, planar.DistanceFromSegment(a.at[0], a.at[1], p))
				} else if i != j && slices.Contains(a.name[:], b.name[1-k]) {
					clearance = 0
				}
			}
		}
	}
	return crossings, clearance
}

func (x *sample) checkRotations(t *testing.T, lines picture) {
	t.Helper()
	around := make([][]cpipe.Dart, len(x.in.VertexCluster))
	for d, v := range x.in.DartVertex {
		around[v] = append(around[v], cpipe.Dart(d))
	}
	angle := func(d cpipe.Dart) float64 {
		way := minus(lines[d][1], lines[d][0])
		return math.Atan2(way[1], way[0])
	}
	for _, darts := range around[1:] {
		slices.SortFunc(darts, func(a, b cpipe.Dart) int { return cmp.Compare(angle(a), angle(b)) })
		for i, d := range darts {
			if got := darts[(i+1)%len(darts)]; got != x.s.Next[d] {
				t.Fatalf("dart %d is followed by %d, want %d", d, got, x.s.Next[d])
			}
		}
	}
}

// winding is how often the face left of d goes round p. Between two legs it
// follows the circle.
func (x *sample) winding(lines picture, d cpipe.Dart, p orb.Point) int {
	face, total := x.face(d), 0.0
	slices.Reverse(face)
	turn := func(a, b orb.Point) float64 {
		a, b = minus(a, p), minus(b, p)
		return math.Atan2(cross(a, b), a[0]*b[0]+a[1]*b[1])
	}
	for i, e := range face {
		for k := 1; k < len(lines[e]); k++ {
			total += turn(lines[e][k-1], lines[e][k])
		}
		if x.in.DartVertex[e^1] == 0 {
			arc := turn(lines[e^1][0], lines[face[(i+1)%len(face)]][0])
			if total += arc; arc <= 0 {
				total += 2 * math.Pi
			}
		}
	}
	return int(math.Round(total / (2 * math.Pi)))
}

// checkNesting confirms that each dot lies in the faces of its hosts, and in no other.
func (x *sample) checkNesting(t *testing.T, lines picture) {
	t.Helper()
	name := func(d cpipe.Dart) cpipe.Dart { return slices.Min(x.face(d)) }
	dotOf := func(d cpipe.Dart) int {
		return slices.IndexFunc(x.s.Dots, func(dot cpipe.Dot) bool { return x.connected(dot.Outer, d) })
	}
	for i, dot := range x.s.Dots {
		want := map[cpipe.Dart]int{}
		for j := i; j >= 0 && x.s.Dots[j].Host != cpipe.None; {
			host := x.s.Dots[j].Host
			want[name(host)]++
			if j = dotOf(host); j >= 0 {
				want[name(x.s.Dots[j].Outer)]-- // An outer face goes clockwise round the others.
			}
		}
		for d := range cpipe.Dart(len(lines)) {
			if name(d) != d || x.connected(d, dot.Outer) {
				continue
			}
			if got := x.winding(lines, d, lines[dot.Outer][0]); got != want[d] {
				t.Fatalf("the face of dart %d goes %d times round dot %v, want %d", d, got, dot, want[d])
			}
		}
		var outline orb.Ring
		for _, d := range x.face(dot.Outer) {
			outline = append(outline, lines[d^1]...)
		}
		if _, area := planar.CentroidArea(outline); area < -1e-12 {
			t.Fatalf("dot %v is inside out", dot)
		}
	}
}

func (x *sample) connected(a, b cpipe.Dart) bool {
	seen := map[cpipe.Dart]bool{a: true}
	for queue := []cpipe.Dart{a}; len(queue) > 0; queue = queue[1:] {
		for _, d := range []cpipe.Dart{queue[0] ^ 1, x.s.Next[queue[0]]} {
			if !seen[d] {
				seen[d], queue = true, append(queue, d)
			}
		}
	}
	return seen[b]
}

func TestPlaneDiscsKeepTheirRotationsAndNesting(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 1))
	for _, c := range []struct{ share, clearance float64 }{{1, 0.002}, {0.1, 0.0005}, {1e-4, 1e-7}, {1e-10, 1e-12}} {
		for i := range 250 {
			x := randomSample(rng, rng.IntN(25), i%5, spaced(c.share))
			lines := x.draw(t)
			if crossings, clearance := x.contacts(lines); crossings > 0 || clearance < c.clearance {
				t.Fatalf("share %g, sample %d: %d crossings, clearance %g", c.share, i, crossings, clearance)
			}
			x.checkRotations(t, lines)
			x.checkNesting(t, lines)
			if !reflect.DeepEqual(lines, x.draw(t)) {
				t.Fatal("a second drawing differs")
			}
		}
	}
}

func TestLargeDiscsStayWellSpread(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 2))
	for name, x := range map[string]*sample{
		"dead end": deadEnd(1000), "onion": onion(300), "parallels": fan(500, false), "loops": fan(300, true),
		"random": randomSample(rng, 1000, 0, spaced(1)), "dots": randomSample(rng, 100, 200, spaced(0.01)),
	} {
		lines := x.draw(t)
		crossings, clearance := x.contacts(lines)
		t.Logf("%s: clearance %.2g", name, clearance)
		if crossings > 0 || clearance < 1e-5 {
			t.Errorf("%s: %d crossings, clearance %g", name, crossings, clearance)
		}
		x.checkRotations(t, lines)
	}
}

func TestOnlyLoopsAndParallelEdgesBend(t *testing.T) {
	for want, x := range map[int]*sample{0: deadEnd(9), 3: fan(3, false), 8: fan(4, true)} {
		bends := 0
		for _, line := range x.draw(t) {
			bends += len(line) - 2
		}
		if bends != 2*want {
			t.Errorf("%d bends, want %d", bends/2, want)
		}
	}
}

func TestTangledDiscsCrossProperly(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 3))
	crossed := 0
	for i := range 500 {
		x := randomSample(rng, rng.IntN(20), i%3, spaced(1))
		for range i % 4 {
			x.join(1+cpipe.Dart(rng.IntN(len(x.s.Next)-1)), 1)
		}
		x.mouths = nil
		x.finish(spaced(1))
		rng.Shuffle(len(x.mouths), func(a, b int) { x.mouths[a].Leg, x.mouths[b].Leg = x.mouths[b].Leg, x.mouths[a].Leg })
		crossings, clearance := x.contacts(x.draw(t))
		if crossed += min(1, crossings); clearance < 1e-4 {
			t.Fatalf("sample %d: clearance %g", i, clearance)
		}
	}
	if crossed < 100 {
		t.Errorf("only %d samples had a crossing", crossed)
	}
}

func TestInterleavedPathsCrossOnceForEachPair(t *testing.T) {
	const paths = 6
	x := newSample()
	for i := range paths {
		x.addDart(0, cpipe.Dart(min(i-1, 0)))
		x.join(x.sprout(x.addDart(x.addVertex(), cpipe.None)), 0)
	}
	x.finish(spaced(1))
	for i := range cpipe.Dart(paths) {
		x.mouths[i].Leg, x.mouths[paths+i].Leg = 6*i+1, 6*i+4
	}
	if crossings, _ := x.contacts(x.draw(t)); crossings != paths*(paths-1)/2 {
		t.Errorf("%d crossings, want %d", crossings, paths*(paths-1)/2)
	}
}

func TestMouthsOutOfOrderAreAnError(t *testing.T) {
	x := deadEnd(1)
	x.join(3, 0)
	x.mouths = nil
	x.finish(spaced(0))
	if _, err := NewPlanner(&x.in, &x.s).Lay(0, x.mouths); err == nil {
		t.Error("two mouths at one point were accepted")
	}
}

func BenchmarkLay(b *testing.B) {
	rng := rand.New(rand.NewPCG(7, 4))
	for name, x := range map[string]*sample{
		"small": randomSample(rng, 16, 0, spaced(1)), "large": randomSample(rng, 5000, 0, spaced(1)), "onion": onion(2000),
	} {
		b.Run(name, func(b *testing.B) {
			planner := NewPlanner(&x.in, &x.s)
			for b.Loop() {
				if _, err := planner.Lay(0, x.mouths); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

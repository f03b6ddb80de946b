package snap

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/plane"
)

var seeds = flag.Int("seeds", 100, "random drawings of each kind")

func snapLines(t testing.TB, lines []orb.LineString, opts Options, pinned ...int32) *Graph {
	t.Helper()
	if opts.MaxEdges == 0 {
		opts.MaxEdges = 1 << 24
	}
	g, err := Snap(t.Context(), flatten(lines, pinned), opts)
	if err != nil {
		t.Fatalf("%v on %v", err, lines)
	}
	return g
}

func flatten(lines []orb.LineString, pinned []int32) Lines {
	in := Lines{Start: []int32{0}, Pinned: pinned}
	for _, line := range lines {
		in.Points = append(in.Points, line...)
		in.Start = append(in.Start, int32(len(in.Points)))
	}
	return in
}

// walk returns the points of a line's passes; with own set, only those that are Own.
func (g *Graph) walk(line int, own bool) (walk orb.LineString) {
	for d := 2 * g.First[line]; d < 2*g.First[line+1]; d++ {
		if (d%2 == 1 || d == 2*g.First[line]) && (g.Own[d] || !own) {
			walk = append(walk, g.Points[g.DartCluster[d]])
		}
	}
	return walk
}

// wander returns a line of random steps, each at most step long in x and y.
func wander(r *rand.Rand, points int, side, step float64) orb.LineString {
	line := orb.LineString{{side * r.Float64(), side * r.Float64()}}
	for len(line) < points {
		line = append(line, jitter(r, line[len(line)-1], step))
	}
	return line
}

func jitter(r *rand.Rand, p orb.Point, by float64) orb.Point {
	return orb.Point{p[0] + by*(2*r.Float64()-1), p[1] + by*(2*r.Float64()-1)}
}

// copies returns lines that follow one road to within noise, each with vertices of its own.
func copies(r *rand.Rand, road orb.LineString, count int, noise float64) (lines []orb.LineString) {
	for range count {
		var line orb.LineString
		for i, p := range road {
			line = append(line, jitter(r, p, noise))
			if i+1 < len(road) && r.IntN(2) == 0 {
				line = append(line, jitter(r, plane.Lerp(p, road[i+1], r.Float64()), noise))
			}
		}
		if r.IntN(2) == 0 {
			line.Reverse()
		}
		lines = append(lines, line)
	}
	return lines
}

func repeat(count int, line func() orb.LineString) (lines []orb.LineString) {
	for range count {
		lines = append(lines, line())
	}
	return lines
}

func onGrid(r *rand.Rand) []orb.LineString {
	unit := []float64{0.1, 0.7, 1, 3}[r.IntN(4)]
	return repeat(6, func() (line orb.LineString) {
		for range 1 + r.IntN(5) {
			line = append(line, orb.Point{unit * float64(r.IntN(7)), unit * float64(r.IntN(7))})
		}
		return line
	})
}

// kinds make drawings that are hard for a tolerance of 1.
var kinds = map[string]func(*rand.Rand) []orb.LineString{
	"grid": onGrid,
	"tangle": func(r *rand.Rand) []orb.LineString {
		return repeat(8, func() orb.LineString { return wander(r, 6, 15, 8) })
	},
	"sparse": func(r *rand.Rand) []orb.LineString {
		return repeat(8, func() orb.LineString { return wander(r, 5, 60, 40) })
	},
	"fine": func(r *rand.Rand) []orb.LineString {
		return repeat(3, func() orb.LineString { return wander(r, 40, 12, 0.8) })
	},
	"braid": func(r *rand.Rand) []orb.LineString {
		return append(copies(r, wander(r, 6, 20, 25), 5, 3*r.Float64()), copies(r, wander(r, 4, 20, 25), 2, 1e-9)...)
	},
}

func TestPromises(t *testing.T) {
	for name, kind := range kinds {
		t.Run(name, func(t *testing.T) {
			for seed := range *seeds {
				r := rand.New(rand.NewPCG(uint64(seed), 0))
				lines := kind(r)
				opts := Options{Tolerance: []float64{1, 1, 1, 1e-3, 1e-6}[seed%5], Metric: crs.Metric{LonLat: seed%3 == 0}, Dots: seed%4 == 0}
				if opts.LonLat {
					lines = nearSvalbard(lines)
				}
				pinned := make([]int32, seed%2)
				g := snapLines(t, lines, opts, pinned...)
				err := errors.Join(g.checkPlane(), g.checkWalks(lines), g.checkLimit(lines, &opts))
				if len(pinned) == 0 {
					err = errors.Join(err, g.checkLandings(lines, &opts))
				} else if walk := g.walk(0, false); len(walk) > 0 && walk[0] != lines[0][0] {
					err = errors.Join(err, errors.New("the pin has moved"))
				}
				if err != nil {
					t.Fatalf("seed %d: %v", seed, err)
				}
			}
		})
	}
}

func nearSvalbard(lines []orb.LineString) []orb.LineString {
	for _, line := range lines {
		for i, p := range line {
			line[i] = orb.Point{15 + p[0]/21000, 79 + p[1]/111000}
		}
	}
	return lines
}

// checkPlane tries all pairs of pipes and points.
func (g *Graph) checkPlane() error {
	for i, p := range g.Points {
		if slices.Contains(g.Points[:i], p) {
			return fmt.Errorf("two clusters lie at %v", p)
		}
	}
	for p := 0; p < len(g.PortCluster); p += 2 {
		a, b := g.Points[g.PortCluster[p]], g.Points[g.PortCluster[p+1]]
		if a == b || slices.ContainsFunc(g.Points, func(c orb.Point) bool { return plane.Between(a, c, b) }) {
			return fmt.Errorf("the pipe from %v to %v is a loop or has a cluster on it", a, b)
		}
		for q := 0; q < p; q += 2 {
			if c, d := g.Points[g.PortCluster[q]], g.Points[g.PortCluster[q+1]]; plane.Cross(a, b, c, d) || a == c && b == d || a == d && b == c {
				return fmt.Errorf("the pipes from %v to %v and from %v to %v meet", a, b, c, d)
			}
		}
	}
	return g.checkEuler()
}

// checkEuler confirms that the rotations are those of a plane graph.
func (g *Graph) checkEuler() error {
	count := func(n int, next func(int) []int) (orbits int) {
		seen := make([]bool, n)
		for i := range n {
			if !seen[i] {
				orbits++
			}
			for todo := []int{i}; len(todo) > 0; todo = todo[1:] {
				if !seen[todo[0]] {
					seen[todo[0]], todo = true, append(todo, next(todo[0])...)
				}
			}
		}
		return orbits
	}
	ports := len(g.Next)
	clusters := count(ports, func(p int) []int { return []int{int(g.Next[p])} })
	faces := count(ports, func(p int) []int { return []int{int(g.Next[p]) ^ 1} })
	components := count(ports, func(p int) []int { return []int{int(g.Next[p]), p ^ 1} })
	if clusters-ports/2+faces != 2*components {
		return errors.New("the rotations are not plane")
	}
	return nil
}

func (g *Graph) checkWalks(lines []orb.LineString) error {
	endsAt := map[orb.Point]cpipe.Cluster{}
	for i, line := range lines {
		first, end := 2*int(g.First[i]), 2*int(g.First[i+1])
		if first == end {
			continue
		}
		if !g.Own[first] || !g.Own[end-1] || g.Place[first] != 0 || g.Place[end-1] != float64(len(line)-1) || !slices.IsSorted(g.Place[first:end]) {
			return fmt.Errorf("line %d has the places %v and marks %v", i, g.Place[first:end], g.Own[first:end])
		}
		for d := first; d < end; d++ {
			if port := g.DartPort[d]; port == none && end > first+2 || port != none && g.PortCluster[port] != g.DartCluster[d] {
				return fmt.Errorf("dart %d does not leave through a port of its cluster", d)
			}
			if d%2 == 0 && d > first && (g.DartCluster[d] != g.DartCluster[d-1] || g.Own[d] != g.Own[d-1]) {
				return fmt.Errorf("line %d is torn at dart %d", i, d)
			}
			if !g.Own[d] {
				continue
			}
			vertex := line[int(g.Place[d])]
			if c, ok := endsAt[vertex]; ok && c != g.DartCluster[d] {
				return fmt.Errorf("the vertex %v went to two clusters", vertex)
			}
			endsAt[vertex] = g.DartCluster[d]
		}
	}
	return nil
}

func distanceToLine(opts *Options, p orb.Point, line orb.LineString) float64 {
	least := math.Inf(1)
	for i := range line {
		least = min(least, opts.ToSegment(p, line[i], line[min(i+1, len(line)-1)]))
	}
	return least
}

func (g *Graph) checkLimit(lines []orb.LineString, opts *Options) error {
	for i, line := range lines {
		walk, limit := g.walk(i, false), max(2*opts.Tolerance, 1e-8)
		if len(walk) == 0 {
			walk, limit = line[:1], 2*limit
		}
		for _, pair := range [2][2]orb.LineString{{line, walk}, {walk, line}} {
			for k := range 4*len(pair[0]) - 3 {
				p := plane.Lerp(pair[0][k/4], pair[0][(k+3)/4], float64(k%4)/4)
				if distance := distanceToLine(opts, p, pair[1]); distance > limit {
					return fmt.Errorf("line %d and its walk are %g apart at %v", i, distance, p)
				}
			}
		}
	}
	return nil
}

// checkLandings confirms that a dead end near the middle of another line's segment is on its walk.
func (g *Graph) checkLandings(lines []orb.LineString, opts *Options) error {
	all := slices.Concat(lines...)
	for i, line := range lines {
		walk, end := g.walk(i, false), line[len(line)-1]
		if len(walk) == 0 || slices.Contains(slices.Delete(slices.Clone(all), slices.Index(all, end), slices.Index(all, end)+1), end) {
			continue
		}
		for k, other := range lines {
			near := distanceToLine(opts, end, other) <= 0.9*opts.Tolerance
			atStop := min(distanceToLine(opts, end, other[:1]), distanceToLine(opts, end, other[len(other)-1:])) <= 4*opts.Tolerance
			// An end that arrives along the line may leave it one pipe early, to spare it a spur.
			reached := slices.ContainsFunc(g.walk(k, false), func(p orb.Point) bool { return slices.Contains(walk[len(walk)-2:], p) })
			if k != i && near && !atStop && !reached {
				return fmt.Errorf("line %d does not land on line %d", i, k)
			}
		}
	}
	return nil
}

// At tolerance 0 there is a cluster for each vertex and each crossing point, as rationals tell them apart.
func TestExactClusters(t *testing.T) {
	for seed := range *seeds {
		lines := onGrid(rand.New(rand.NewPCG(uint64(seed), 1)))
		g := snapLines(t, lines, Options{Dots: true})
		if err := errors.Join(g.checkEuler(), g.checkWalks(lines), g.checkLimit(lines, &Options{})); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		var segments [][2]orb.Point
		points := map[string]bool{}
		for _, line := range lines {
			for i, p := range line {
				segments = append(segments, [2]orb.Point{p, line[max(i-1, 0)]})
				points[exactPoint(p, p, new(big.Rat))] = true
			}
		}
		for i, s := range segments {
			for _, u := range segments[:i] {
				if plane.Cross(s[0], s[1], u[0], u[1]) {
					a, b := plane.Determinant(u[0], u[1], s[0]), plane.Determinant(u[0], u[1], s[1])
					points[exactPoint(s[0], s[1], a.Quo(a, b.Sub(a, b)))] = true
				}
			}
		}
		if len(g.Points) != len(points) {
			t.Fatalf("seed %d: %d clusters, want %d", seed, len(g.Points), len(points))
		}
	}
}

func exactPoint(a, b orb.Point, share *big.Rat) (text string) {
	for axis := range 2 {
		from, x := new(big.Rat).SetFloat64(a[axis]), new(big.Rat).SetFloat64(b[axis])
		text += x.Sub(x, from).Mul(x, share).Add(x, from).String() + " "
	}
	return text
}

func TestNearDuplicatesBecomeOneStretch(t *testing.T) {
	for seed := range *seeds {
		r := rand.New(rand.NewPCG(uint64(seed), 2))
		var road orb.LineString
		for i := range 8 {
			road = append(road, jitter(r, orb.Point{30 * float64(i), 0}, 9))
		}
		g := snapLines(t, copies(r, road, 6, 0.35), Options{Tolerance: 1})
		pipes := len(g.PortCluster) / 2
		// An end may lie up to two tolerances short of another's.
		if pipes != len(g.Points)-1 || pipes > 3*len(road) || len(g.DartPort)/2 < 6*(pipes-2) || len(g.DartPort)/2 > 6*pipes {
			t.Fatalf("seed %d: %d clusters, %d pipes and %d strands are no single path of six", seed, len(g.Points), pipes, len(g.DartPort)/2)
		}
	}
}

func TestShapes(t *testing.T) {
	type lines = []orb.LineString
	for _, c := range []struct {
		name string
		// own are the points of the Own passes; nil means the input.
		in, own  lines
		clusters int
	}{
		{"fine detail of a lone line", lines{{{0, 0}, {0.2, 0}, {9, 0}, {9.1, 0.1}, {9.1, 0.3}, {9, 9}}}, nil, 6},
		{"a crossing", lines{{{0, 0}, {20, 0}}, {{5, -9}, {7, 9}}}, nil, 5},
		{"a shallow crossing", lines{{{0, 0}, {200, 0}}, {{0, -5}, {200, 5}}}, nil, 5},
		{"a street cut under a viaduct", lines{{{0, 0}, {20, 0}}, {{9, -9}, {9, 0.5}}, {{9, 0.5}, {9, 9}}}, nil, 5},
		{"roads that keep apart", lines{{{0, 0}, {9, 0}, {20, 0}}, {{0, 1.2}, {5, 1.2}, {20, 1.2}}}, nil, 6},
		{"an undershoot", lines{{{0, 0}, {20, 0}}, {{9, 9}, {9, 0.5}}}, lines{{{0, 0}, {20, 0}}, {{9, 9}, {9, 0}}}, 4},
		{"an overshoot", lines{{{0, 0}, {20, 0}}, {{9, 9}, {9, -0.5}}}, lines{{{0, 0}, {20, 0}}, {{9, 9}, {9, 0}}}, 4},
		{"an end near a vertex", lines{{{9, 9}, {9.3, 0.3}}, {{0, 0}, {9, 0}, {20, 0}}}, lines{{{9, 9}, {9, 0}}, {{0, 0}, {9, 0}, {20, 0}}}, 4},
		{"a gap", lines{{{0, 0}, {9, 0}}, {{9.5, 0}, {20, 0}}}, lines{{{0, 0}, {9, 0}}, {{9, 0}, {20, 0}}}, 3},
		{"a crumb", lines{{{0, 0}, {20, 0}}, {{9, 0.2}, {9.3, 0.2}}}, lines{{{0, 0}, {20, 0}}, nil}, 2},
	} {
		g := snapLines(t, c.in, Options{Tolerance: 1})
		if c.own == nil {
			c.own = c.in
		}
		for i, want := range c.own {
			if got := g.walk(i, true); !got.Equal(want) {
				t.Errorf("%s: line %d is %v, want %v", c.name, i, got, want)
			}
		}
		if len(g.Points) != c.clusters {
			t.Errorf("%s: the clusters are %v, want %d", c.name, g.Points, c.clusters)
		}
	}
}

func looseRoutes(roads int) (lines []orb.LineString) {
	r := rand.New(rand.NewPCG(3, 3))
	for range roads {
		lines = append(lines, copies(r, wander(r, 30, 100*math.Sqrt(float64(roads)), 25), 8, 1)...)
	}
	return lines
}

func TestSameOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := snapLines(t, looseRoutes(20), Options{Tolerance: 1})
	runtime.GOMAXPROCS(4)
	if !reflect.DeepEqual(one, snapLines(t, looseRoutes(20), Options{Tolerance: 1})) {
		t.Error("the graphs differ")
	}
}

func BenchmarkLooseRoutes(b *testing.B) {
	lines := looseRoutes(200)
	for b.Loop() {
		snapLines(b, lines, Options{Tolerance: 1})
	}
}

func TestFarAwayLinesChangeNothing(t *testing.T) {
	for name, kind := range kinds {
		for seed := range *seeds / 2 {
			r := rand.New(rand.NewPCG(uint64(seed), 8))
			lines, mess := kind(r), slices.Concat(kinds["braid"](r), kinds["tangle"](r))
			for _, line := range mess {
				for i := range line {
					line[i][0] -= 1000
				}
			}
			opts := Options{Tolerance: []float64{1, 0.1}[seed%2]}
			alone, among := snapLines(t, lines, opts), snapLines(t, slices.Concat(mess, lines), opts)
			for i := range lines {
				if a, b := alone.walk(i, false), among.walk(len(mess)+i, false); !a.Equal(b) {
					t.Fatalf("%s, seed %d: line %d is %v alone, and %v among others", name, seed, i, a, b)
				}
			}
		}
	}
}

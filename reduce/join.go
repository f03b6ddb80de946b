package reduce

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/reduce/internal/snap"
)

// A joiner unites the darts of a drawing into the vertices of G₀. A pass through
// a cluster is named by the dart that leaves it; the one before arrives.
type joiner struct {
	*Drawing
	in   *input
	at   []cpipe.Cluster // of each dart
	sets flat.Sets
	// isPin says which clusters other groups have too.
	isPin []bool
	// pinned are darts of the vertices that are pins.
	pinned []int32
	// ends and passes are those of the cluster at hand.
	ends, passes []int32
}

// join applies the join rule to a drawing whose first line is the input's line first.
func (in *input) join(ctx context.Context, d *Drawing, graph *snap.Graph, first int32) error {
	j := &joiner{Drawing: d, in: in, at: graph.DartCluster, sets: flat.Count(len(d.DartPort))}
	for _, line := range d.Lines {
		for e := line.First + 1; e < line.End; e++ {
			j.sets[2*e]--
		}
	}
	j.isPin = make([]bool, d.Clusters)
	for _, c := range graph.Pinned {
		j.isPin[c] = true
	}
	var err error
	switch {
	case in.byName():
		j.joinNames(in.names[2*first:])
	case in.Join == JoinNone:
		j.joinFeatures()
		err = j.joinParts(ctx)
	default:
		err = cmp.Or(j.joinClusters(ctx, graph), j.joinParts(ctx))
	}
	j.numberVertices()
	return err
}

// eachEnd yields the dart at each end of a line with edges. End 2i is the start of line i.
func (d *Drawing) eachEnd(yield func(end int, dart int32) bool) {
	for i, line := range d.Lines {
		if line.First < line.End && (!yield(2*i, int32(2*line.First)) || !yield(2*i+1, int32(2*line.End-1))) {
			return
		}
	}
}

func (j *joiner) joinNames(names []int32) {
	first := make(map[int32]int32, len(j.Lines))
	for end, dart := range j.eachEnd {
		if other, ok := first[names[end]]; ok {
			j.sets.Unite(other, dart)
			continue
		}
		if first[names[end]] = dart; j.in.shared[names[end]] {
			j.pinned = append(j.pinned, dart)
		}
	}
}

func (j *joiner) joinFeatures() {
	type arrival struct{ feature, dart int32 }
	latest := flat.Filled(j.Clusters, arrival{feature: none})
	for end, dart := range j.eachEnd {
		here, feature := &latest[j.at[dart]], j.Lines[end/2].Feature
		if here.feature == feature {
			j.sets.Unite(here.dart, dart)
		}
		*here = arrival{feature, dart}
	}
}

// joinClusters applies the rules "ends" and "all".
func (j *joiner) joinClusters(ctx context.Context, graph *snap.Graph) error {
	isEnd := make([]bool, len(j.at))
	for _, dart := range j.eachEnd {
		isEnd[dart] = true
	}
	isFork := make([]bool, j.Clusters)
	for _, c := range graph.Forks {
		isFork[c] = true
	}
	darts := flat.Invert(j.Clusters, j.at)
	for c := range int32(j.Clusters) {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		j.ends, j.passes = j.ends[:0], j.passes[:0]
		for _, dart := range darts.At(c) {
			if isEnd[dart] {
				j.ends = append(j.ends, dart)
				j.sets.Unite(j.ends[0], dart)
			} else if dart%2 == 0 {
				j.passes = append(j.passes, dart)
			}
		}
		if j.isPin[c] || j.in.Join == JoinAll && len(j.passes) > 0 && (j.isCrossroads() || isFork[c] && j.partedInInput(cpipe.Cluster(c))) {
			if dart := j.uniteOwn(darts.At(c)); j.isPin[c] && dart != none {
				j.pinned = append(j.pinned, dart)
			}
		}
		if len(j.ends) > 0 && len(j.passes) > 0 {
			j.joinSides()
		}
	}
	return nil
}

// uniteOwn unites the darts that are Own, and returns one of them, or none.
func (j *joiner) uniteOwn(darts []int32) int32 {
	first := int32(none)
	for _, dart := range darts {
		if j.Own[dart] {
			if first == none {
				first = dart
			}
			j.sets.Unite(first, dart)
		}
	}
	return first
}

// isCrossroads reports whether the lines that have a vertex in the cluster do
// anything but run through it side by side.
func (j *joiner) isCrossroads() bool {
	first := int32(none)
	for _, pass := range j.passes {
		switch {
		case !j.Own[pass]:
		case len(j.ends) > 0:
			return true
		case first == none:
			first = pass
		case j.DartPort[pass] == j.DartPort[first] && j.DartPort[pass-1] == j.DartPort[first-1]:
		case j.DartPort[pass] == j.DartPort[first-1] && j.DartPort[pass-1] == j.DartPort[first]:
		default:
			return true
		}
	}
	return false
}

// joinSides unites the ends with the passes that they meet from the side. A pass
// with no vertex here may be a viaduct, so only a dead end lands on it.
func (j *joiner) joinSides() {
	arms := make([]arm, len(j.ends))
	for i, end := range j.ends {
		arms[i] = j.arm(end)
	}
	slices.SortFunc(arms, func(a, b arm) int {
		return cmp.Or(int(a.port-b.port), plane.Compare(a.from, b.from), plane.Compare(a.to, b.to))
	})
	arms = slices.Compact(arms)
	var dead []arm
	// At a pin the ends go on in another group.
	if !j.isPin[j.at[j.ends[0]]] && slices.ContainsFunc(j.passes, func(pass int32) bool { return !j.Own[pass] }) {
		dead = slices.DeleteFunc(slices.Clone(arms), j.goesOn)
	}
	for _, pass := range j.passes {
		candidates := dead
		if j.Own[pass] {
			candidates = arms
		}
		if slices.ContainsFunc(candidates, func(a arm) bool { return !j.runsAlong(a, pass) && !j.runsAlong(a, pass-1) }) {
			j.sets.Unite(j.ends[0], pass)
		}
	}
}

// An arm is the input segment along which a dart leaves its cluster.
type arm struct {
	port     cpipe.Port
	from, to orb.Point
}

func (j *joiner) arm(dart int32) arm {
	source := j.source(dart)
	i, step := int(j.Place[dart]), 1
	if dart%2 == 1 {
		i, step = int(math.Ceil(j.Place[dart])), -1
	}
	return arm{j.DartPort[dart], j.wrap.Apply(source.At(i)), j.neighbour(source, i, step)}
}

func (j *joiner) source(dart int32) *geo.Geometry {
	return j.Lines[sort.Search(len(j.Lines), func(i int) bool { return int32(j.Lines[i].End) > dart/2 })].Source
}

// neighbour returns the next point of a line that differs from the one at position i.
func (j *joiner) neighbour(source *geo.Geometry, i, step int) orb.Point {
	for from := source.At(i); source.At(i) == from && 0 <= i+step && i+step < source.Len(); {
		i += step
	}
	return j.wrap.Apply(source.At(i))
}

// goesOn reports whether another line leaves the vertex of an end, or one that
// differs from it only by rounding, through another pipe.
func (j *joiner) goesOn(end arm) bool {
	leaves := func(dart int32) bool {
		return j.Own[dart] && j.DartPort[dart] != end.port && j.samePoint(end.from, j.arm(dart).from)
	}
	return slices.ContainsFunc(j.ends, leaves) ||
		slices.ContainsFunc(j.passes, func(pass int32) bool { return leaves(pass) || leaves(pass-1) })
}

// Points within 1/roundingShare of the snap are one vertex that was written twice.
const roundingShare = 100

func (j *joiner) samePoint(p, q orb.Point) bool {
	return p == q || j.in.snap.ToSegment(p, q, q) <= j.in.Snap/roundingShare
}

func (j *joiner) runsAlong(a arm, dart int32) bool {
	return a.port == j.DartPort[dart] && (j.in.Snap == 0 || !j.diverge(a, j.arm(dart)))
}

// diverge reports whether two arms end further apart than snapping could close.
// Such arms meet at an angle, even if they were snapped together at first.
func (j *joiner) diverge(a, b arm) bool {
	apart := j.beyondSnapping()
	return j.in.snap.ToSegment(a.to, b.from, b.to) > apart && j.in.snap.ToSegment(b.to, a.from, a.to) > apart
}

func (j *joiner) numberVertices() {
	count := 0
	for dart, parent := range j.sets {
		if int(parent) == dart {
			count++
		}
	}
	j.DartVertex, j.VertexCluster = make([]cpipe.Vertex, len(j.at)), make([]cpipe.Cluster, 0, count)
	for dart, parent := range j.sets {
		if int(parent) == dart {
			j.DartVertex[dart] = cpipe.Vertex(len(j.VertexCluster))
			j.VertexCluster = append(j.VertexCluster, j.at[dart])
		} else {
			j.DartVertex[dart] = j.DartVertex[parent] // A parent comes before its children.
		}
	}
	for _, dart := range j.pinned {
		j.Pins = append(j.Pins, j.DartVertex[dart])
	}
	slices.Sort(j.Pins)
}

package reduce

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/reduce/internal/snap"
)

// Like returns the isotopy class that a crossing-free drawing of the same lines
// gives to G₀, and fills in the regions of H.
//
// The reference is not snapped. Its lines must meet exactly where those of d
// are joined, and nowhere else.
func (d *Drawing) Like(ctx context.Context, reference *geo.Layer) (*cpipe.Embedding[cpipe.Dart], error) {
	if reference == nil {
		return nil, errors.New("the reference is nil")
	}
	r, err := d.readReference(reference)
	if err != nil {
		return nil, err
	}
	err = r.embed(ctx)
	if contact := (*plane.Contact)(nil); errors.As(err, &contact) {
		err = r.explain(contact)
	}
	if err != nil {
		return nil, err
	}
	class, err := r.class()
	if err != nil {
		return nil, err
	}
	// H fails to be plane only through a rounded crossing, which no class can
	// undo, so that its nesting then plays no part.
	d.H.Left, d.Around, _ = plane.Faces[cpipe.Region](ctx, d.Points, d.PortCluster, d.H.Next)
	return class, ctx.Err()
}

// A reference is a straight-line drawing of the lines that have edges.
type reference struct {
	drawing *Drawing
	// Line i has the positions from start[i] up to start[i+1].
	start     []int32
	positions []orb.Point

	// The rest is filled by embed. Line i has the segments from first[i] up to
	// first[i+1], and segment s the darts 2s and 2s+1.
	first      []cpipe.Edge
	points     []orb.Point
	dartVertex []cpipe.Cluster
	cpipe.Embedding[cpipe.Dart]
}

func (d *Drawing) readReference(layer *geo.Layer) (*reference, error) {
	census, total := 0, 0
	for i := range layer.Features {
		for line := range layer.Features[i].Geometry.Lines(d.rings) {
			census++
			total += line.Len()
		}
	}
	if census != d.census {
		return nil, fmt.Errorf("the reference has %d lines and the input %d; it must have the same lines in the same order", census, d.census)
	}
	r := &reference{drawing: d, start: make([]int32, 1, len(d.Lines)+1)}
	if census == len(d.Lines) {
		r.positions = make([]orb.Point, 0, total)
	}
	var parts []*geo.Geometry
	for _, line := range d.Lines {
		if line.Part == 0 {
			if parts = parts[:0]; int(line.Feature) < len(layer.Features) {
				parts = slices.AppendSeq(parts, layer.Features[line.Feature].Geometry.Lines(d.rings))
			}
		}
		if int(line.Part) >= len(parts) {
			return nil, fmt.Errorf("feature %d has fewer lines in the reference than in the input; it must have the same lines in the same order", line.Feature)
		}
		for i := 0; i < parts[line.Part].Len() && line.First < line.End; i++ {
			p := parts[line.Part].At(i)
			if err := checkPoint(p, false); err != nil {
				return nil, fmt.Errorf("feature %d of the reference: %w", line.Feature, err)
			}
			r.positions = append(r.positions, d.wrap.Apply(p))
		}
		r.start = append(r.start, int32(len(r.positions)))
	}
	return r, nil
}

// embed finds the rotations and regions of the reference.
func (r *reference) embed(ctx context.Context) error {
	var number []int32
	r.points, number = plane.Distinct(r.positions)
	r.first, r.dartVertex = make([]cpipe.Edge, 1, len(r.start)), make([]cpipe.Cluster, 0, 2*len(number))
	for line := range len(r.start) - 1 {
		for i := r.start[line]; i+1 < r.start[line+1]; i++ {
			if number[i] != number[i+1] {
				r.dartVertex = append(r.dartVertex, cpipe.Cluster(number[i]), cpipe.Cluster(number[i+1]))
			}
		}
		r.first = append(r.first, cpipe.Edge(len(r.dartVertex)/2))
	}
	err := r.findFaces(ctx)
	if contact := (*plane.Contact)(nil); !errors.As(err, &contact) || !contact.OnVertex {
		return err
	}
	// A line may end on the middle of another's segment, which is then cut there.
	lines := snap.Lines{Start: r.start, Points: make([]orb.Point, len(number))}
	for i, v := range number {
		lines.Points[i] = r.points[v]
	}
	graph, cutErr := snap.Snap(ctx, lines, snap.Options{MaxEdges: len(number) + len(r.drawing.DartPort)})
	if cutErr != nil {
		return errors.Join(err, ctx.Err())
	}
	r.first, r.points, r.dartVertex = graph.First, graph.Points, graph.DartCluster
	return r.findFaces(ctx)
}

func (r *reference) findFaces(ctx context.Context) (err error) {
	r.Next = plane.Rotation(len(r.points), r.dartVertex, func(dart cpipe.Dart) (from, to orb.Point) {
		return r.points[r.dartVertex[dart]], r.points[r.dartVertex[dart^1]]
	})
	r.Left, _, err = plane.Faces[cpipe.Region](ctx, r.points, r.dartVertex, r.Next)
	return err
}

func (r *reference) featureOf(segment int32) int32 {
	line, _ := slices.BinarySearch(r.first, cpipe.Edge(segment+1))
	return r.drawing.Lines[line-1].Feature
}

func (r *reference) explain(c *plane.Contact) error {
	return r.fault(r.featureOf(c.Edges[0]), fmt.Sprintf("crosses, touches or overlaps feature %d", r.featureOf(max(c.Edges[1], 0))), c.At)
}

func (r *reference) fault(feature int32, problem string, at orb.Point) error {
	return fmt.Errorf("the reference is no embedding of the input: its feature %d %s near %s; "+
		"lines must meet where they are joined (see --join), and nowhere else", feature, problem, plane.Text(r.drawing.Unwrap(at)))
}

// class carries the embedding over to G₀. Both graphs subdivide G, so along
// each line their vertices of G correspond in order.
func (r *reference) class() (*cpipe.Embedding[cpipe.Dart], error) {
	d := r.drawing
	class := &cpipe.Embedding[cpipe.Dart]{Next: make([]cpipe.Dart, len(d.DartVertex)), Left: make([]cpipe.Region, len(d.DartVertex))}
	degree, refDegree := degrees(len(d.VertexCluster), d.DartVertex), degrees(len(r.points), r.dartVertex)
	point := flat.Filled[cpipe.Cluster](len(d.VertexCluster), none)
	image := flat.Filled[cpipe.Dart](len(r.dartVertex), none)
	// Equal degrees make sure that no two vertices share a point.
	match := func(dart, ref cpipe.Dart) error {
		v, p := d.DartVertex[dart], r.dartVertex[ref]
		if image[ref] = dart; point[v] == none {
			point[v] = p
		}
		if point[v] != p || degree[v] != refDegree[p] {
			return r.mismatch(ref, refDegree[p] > degree[v])
		}
		return nil
	}
	for i, line := range d.Lines {
		e, s, end := line.First, r.first[i], r.first[i+1]
		if e < line.End && s == end {
			return nil, fmt.Errorf("the reference is no embedding of the input: its feature %d has no length", line.Feature)
		}
		for e < line.End {
			if err := match(cpipe.Dart(2*e), cpipe.Dart(2*s)); err != nil {
				return nil, err
			}
			for s+1 < end && refDegree[r.dartVertex[2*s+1]] == 2 {
				s++
			}
			for {
				class.Left[2*e], class.Left[2*e+1] = r.Left[2*s], r.Left[2*s+1]
				if e+1 == line.End || degree[d.DartVertex[2*e+1]] != 2 {
					break
				}
				e++
				class.Next[2*e-1], class.Next[2*e] = cpipe.Dart(2*e), cpipe.Dart(2*e-1)
			}
			if (e+1 == line.End) != (s+1 == end) {
				return nil, r.mismatch(cpipe.Dart(2*s+1), s+1 < end)
			}
			if err := match(cpipe.Dart(2*e+1), cpipe.Dart(2*s+1)); err != nil {
				return nil, err
			}
			e, s = e+1, s+1
		}
	}
	for ref, dart := range image {
		if dart != none {
			class.Next[dart] = image[r.Next[ref]]
		}
	}
	return class, nil
}

// mismatch reports a dart of the reference that meets too many lines, or else too few.
func (r *reference) mismatch(dart cpipe.Dart, tooMany bool) error {
	problem := "is apart from a line that it is joined to"
	if tooMany {
		problem = "meets a line that it is not joined to"
	}
	return r.fault(r.featureOf(int32(dart/2)), problem, r.points[r.dartVertex[dart]])
}

func degrees[V ~int32](vertices int, dartVertex []V) []int32 {
	degree := make([]int32, vertices)
	for _, v := range dartVertex {
		degree[v]++
	}
	return degree
}

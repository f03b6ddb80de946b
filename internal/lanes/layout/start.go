package layout

import (
	"context"
	"math"
	"slices"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/lanes/mesh"
)

// A start is the first valid mesh, with what ties its points to H.
type start struct {
	*thickening
	m *mesh.Mesh
	// cluster is each point's.
	cluster  []cpipe.Cluster
	standIns []StandIn
}

const (
	// A disc at fault is tried again with other noise: first with its ports spread,
	// and then smaller by retryShare too.
	retryShare = 0.4
	// mostRetries is where doubles, and not chance, must be the cause.
	mostRetries = 6
)

// newStart makes the mesh of a thickening and checks it, since the gate only
// keeps a mesh valid.
func newStart(ctx context.Context, b *bundles) (*start, error) {
	t := &thickening{bundles: b, failed: map[cpipe.Cluster]bool{}}
	var err error
	if t.radius, t.halfWidth, err = b.clearance(ctx); err != nil {
		return nil, err
	}
	for ; ; t.seed++ {
		if err := t.thicken(ctx); err != nil {
			return nil, err
		}
		s, faults := build(ctx, t)
		if len(faults) == 0 || ctx.Err() != nil {
			return s, ctx.Err()
		}
		if t.seed == mostRetries {
			return nil, &TooCloseError{s.m.At(faults[0][0]).Line(), b.Points[s.cluster[faults[0][0]]]}
		}
		var discs []cpipe.Cluster
		for _, f := range faults {
			discs = append(discs, s.cluster[f[0]], s.cluster[f[0]+1], s.cluster[f[1]], s.cluster[f[1]+1])
		}
		slices.Sort(discs)
		for _, c := range slices.Compact(discs) {
			if t.failed[c] {
				t.radius[c] *= retryShare
			}
			t.failed[c] = true
		}
	}
}

// build returns the mesh of a thickening, and its segments that are at fault.
func build(ctx context.Context, t *thickening) (*start, []mesh.Pair) {
	w := trace(t)
	moved := keepInRange(w.out, w.cluster, t.Frame)
	isSafe := func(i int32) bool {
		_, wasMoved := moved[w.cluster[i]]
		return !wasMoved && t.isRoomy(w.cluster[i])
	}
	m, faults := w.out.Build(ctx, func(s int32) bool { return !isSafe(s) || !isSafe(s+1) })
	for _, x := range m.Crossings() {
		if c := w.cluster[x.S]; t.order.Crossings == 0 || c != w.cluster[x.T] || c != w.cluster[x.S+1] || c != w.cluster[x.T+1] {
			faults = append(faults, mesh.Pair{x.S, x.T}) // Only chords of one disc may cross.
		}
	}
	return &start{t, m, w.cluster, w.standIns}, faults
}

// isRoomy reports whether a disc has no chords, and is so large against a
// rounding error that its thickening cannot fail.
func (t *thickening) isRoomy(c cpipe.Cluster) bool {
	const fullSize, harmlessError = 0.99 * startRadius, 1e-8
	return (t.kind[c] == hub || t.kind[c] == bend) && t.radius[c] > fullSize && t.ulp(t.Points[c]) < harmlessError
}

// placeOf returns where a dart's vertex is in [mesh.Mesh.Centre]: edge e of line l starts at e+l.
func (b *bundles) placeOf(dart cpipe.Dart) int { return int((dart+1)/2) + int(b.lineOf[dart/2]) }

// slopeChange is the relative change in the slope of Z or M that is more than rounding.
const slopeChange = 1e-3

// keepsZM reports whether a dart is at an input vertex where the slope of Z or M changes.
func (b *bundles) keepsZM(dart cpipe.Dart) bool {
	g := b.Lines[b.lineOf[dart/2]].Source
	if g.Layout == geo.XY || !b.Own[dart] {
		return false
	}
	i, stride := int(b.Place[dart]), g.Layout.Stride()
	if i == 0 || i >= g.Len()-1 {
		return false
	}
	k := b.ScaleAt(g.At(i))
	back, on := k.Step(g.At(i), g.At(i-1)).Len(), k.Step(g.At(i), g.At(i+1)).Len()
	for j := i*stride + 2; j < (i+1)*stride; j++ {
		rise, next := (g.Coords[j]-g.Coords[j-stride])*on, (g.Coords[j+stride]-g.Coords[j])*back
		if math.Abs(rise-next) > slopeChange*(math.Abs(rise)+math.Abs(next)) || back*on == 0 {
			return true
		}
	}
	return false
}

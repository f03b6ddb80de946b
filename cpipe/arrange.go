package cpipe

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/unlap/unlap/internal/flat"
)

// Side is the side that strands keep to where it costs no crossing. A strand
// runs from its even dart to its odd one.
type Side uint8

// The sides.
const (
	Right Side = iota
	Left
)

// Arrange returns an order with few crossings, and none if v is a yes. v is
// what Decide returned for in. A yes under a given class is returned as it is.
//
// The fewest crossings are NP-hard to find, so this is a search, seeded and
// limited in steps: equal input gives equal output. Among equally good orders it
// prefers those that keep opposite strands to their side, and then those that
// cross where lines part at a junction.
//
// Crossings counts a block with inner edges as if it were one vertex.
func Arrange(ctx context.Context, in *Instance, v *Verdict, side Side) (*Solution, error) {
	return ArrangeSides(ctx, in, v, func(Edge) Side { return side })
}

// ArrangeSides is [Arrange] with a side for each edge, such as the inside of the
// polygon that it bounds.
func ArrangeSides(ctx context.Context, in *Instance, v *Verdict, side func(Edge) Side) (*Solution, error) {
	if in == nil || v == nil || v.start() == nil || 2*len(v.start().Rank) != len(in.DartPort) {
		return nil, errors.New("cpipe: Arrange needs the verdict that Decide gave for this instance")
	}
	if v.Separable && v.inClass {
		return v.Solution, ctx.Err()
	}
	a := newArrangement(in, v, side)
	if err := a.sortPipes(ctx, a.failed); err != nil {
		return nil, err
	}
	if err := a.search(ctx, true, a.failed); err != nil {
		return nil, err
	}
	if err := a.search(ctx, false, a.untidy); err != nil {
		return nil, err
	}
	return a.solution(ctx)
}

// start is the order that Arrange improves.
func (v *Verdict) start() *Solution {
	if v.Separable {
		return v.Solution
	}
	return v.partial
}

// An arrangement is a router at work on the fused instance. Fusing loses
// nothing: a swap along a run can as well be made at its end.
type arrangement struct {
	*router
	fused   *fusion
	ix      *index
	verdict *Verdict
}

func newArrangement(in *Instance, v *Verdict, side func(Edge) Side) *arrangement {
	f := fuse(in)
	ix := newIndex(&f.Instance)
	// In a failed tangle the order may change along a run, so read it at one end.
	rank := nones[int32](len(f.DartPort) / 2)
	for d, p := range f.DartPort {
		if p != None && p&1 == 0 {
			source := f.sourceDart[d]
			if rank[d/2] = v.start().Rank[source/2]; in.DartPort[source]&1 == 1 {
				rank[d/2] = ix.width(p) - 1 - rank[d/2]
			}
		}
	}
	a := &arrangement{newRouter(ix, rank), f, ix, v}
	for e, d := range f.along {
		if d ^= Dart(side(Edge(e)) & 1); a.flow[d] < math.MaxInt8 {
			a.flow[d]++
			a.flow[d^1]--
		}
	}
	// Inner edges limit the order of their block's legs in ways that chords do not show.
	for d := range Dart(len(f.DartPort)) {
		if ix.inner[f.DartVertex[d]] && !a.failed(d) {
			a.fixed[d>>1] = true
		}
	}
	return a
}

func (a *arrangement) failed(d Dart) bool {
	return !a.verdict.Separable && a.verdict.failed[a.fused.sourceDart[d]>>1]
}

// untidy reports whether a leg may be crossed, or is on the wrong side of the next.
func (a *arrangement) untidy(d Dart) bool {
	legs := a.seated(d)
	return a.failed(d) || d != legs[len(legs)-1] && a.wrongSide(d, a.seats[a.seat[d]+1]) > 0
}

// solution reads the order back, for the instance as it was given.
func (a *arrangement) solution(ctx context.Context) (*Solution, error) {
	s := &Solution{Rank: a.ranks()}
	s.Next = a.ix.rotations(s.Rank)
	if !a.verdict.Separable {
		if err := a.settleRoots(ctx, s); err != nil {
			return nil, err
		}
	}
	out, start := a.fused.lift(s), a.verdict.start()
	out.Dots = slices.Clone(start.Dots)
	if !slices.Contains(a.ix.inner, true) {
		return out, ctx.Err()
	}
	loose, err := a.embedLoose(ctx, s.Next)
	for d, v := range a.ix.DartVertex {
		if source := a.fused.sourceDart[d]; loose[a.ix.block[v]] {
			out.Next[source] = a.fused.sourceDart[s.Next[d]]
		} else if a.ix.inner[v] {
			out.Next[source] = start.Next[source]
		}
	}
	return out, err
}

// embedLoose finds the blocks with inner edges whose legs may have moved, and
// gives them rotations that suit the new order, if any do.
func (a *arrangement) embedLoose(ctx context.Context, next []Dart) (loose []bool, err error) {
	loose = make([]bool, len(a.ix.block))
	for d, v := range a.ix.DartVertex {
		if a.ix.inner[v] && !a.fixed[d/2] {
			loose[a.ix.block[v]] = true
		}
	}
	// With a port for each seat, the order of the ports is that of the legs.
	seated := &index{Instance: &Instance{DartVertex: a.ix.DartVertex, DartPort: nones[Port](len(next))}, place: flat.Sequence[int32](len(a.seats))}
	for seat, d := range a.seats {
		seated.DartPort[d] = Port(seat)
	}
	blockOf := nones[Vertex](len(next))
	for d := range Dart(len(next)) {
		if b := a.ix.blockOf(d); loose[b] {
			blockOf[d] = b
		}
	}
	darts := flat.Group[Dart](blockOf, len(loose))
	for b := int32(0); b < int32(darts.Len()) && err == nil; b++ {
		if loose[b] {
			err = embedBlock(ctx, seated, darts.At(b), next)
		}
	}
	return loose, err
}

// settleRoots gives s its crossings, and a root for each star that is crossed.
func (a *arrangement) settleRoots(ctx context.Context, s *Solution) error {
	s.Root = nones[Dart](len(a.ix.VertexCluster))
	for _, disc := range a.discs {
		if a.crossingsIn(disc) == 0 {
			continue
		}
		for _, d := range a.seats[disc.first:disc.end] {
			block := a.block[d]
			if a.legs.Size(int32(block)) < 3 || s.Root[block] != None {
				continue
			}
			if err := ctx.Err(); err != nil {
				return err
			}
			if a.chooseRoot(int32(block)) {
				s.Root[block] = a.legs.At(int32(block))[0]
			}
		}
		s.Crossings += a.crossingsIn(disc)
	}
	for v, inner := range a.ix.inner {
		if inner {
			s.Root[v] = None
		}
	}
	if s.Crossings == 0 {
		s.Root = nil
	}
	return nil
}

package reduce

import (
	"context"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/option"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/suggest"
)

const none = cpipe.None

// endPosition returns the position of an end: 2i is the start of line i, and 2i+1 its end.
func (in *input) endPosition(end int) int32 { return in.start[end/2+end%2] - int32(end%2) }

func (in *input) isEmpty(line int) bool { return in.start[line] == in.start[line+1] }

// readNames numbers the names of the lines' ends, brings the ends of one name
// to one point, and pins those that several groups have.
func (in *input) readNames(ctx context.Context, layer *geo.Layer) error {
	for _, property := range in.JoinBy {
		if err := suggest.Property(layer, "--join-by", property); err != nil {
			return err
		}
	}
	in.names = flat.Filled[int32](2*len(in.lines), none)
	numbers := make(numbering, len(in.lines))
	var firstEnd []int
	for g := range len(in.groups) - 1 {
		for end := 2 * int(in.groups[g]); end < 2*int(in.groups[g+1]); end++ {
			if ctx.Err() != nil {
				return ctx.Err()
			}
			if in.isEmpty(end / 2) {
				continue
			}
			feature := in.lines[end/2].Feature
			name := attr.Key(layer.Features[feature].Properties.Get(in.JoinBy[end%2]))
			if name == "" {
				return option.Errorf("--join-by", "--join-by: feature %d has no value for %q; every line needs a name for each end", in.number(int(feature)), in.JoinBy[end%2])
			}
			number := numbers.of(name)
			if in.names[end] = number; int(number) == len(firstEnd) {
				firstEnd, in.shared = append(firstEnd, end), append(in.shared, false)
			}
			first := firstEnd[number]
			in.shared[number] = in.shared[number] || first < 2*int(in.groups[g])
			if err := in.bringTogether(first, end, name); err != nil {
				return err
			}
		}
	}
	for end, number := range in.names {
		if number != none && in.shared[number] {
			in.pinned = append(in.pinned, in.endPosition(end))
		}
	}
	return nil
}

// bringTogether moves an end to the first end of its name.
func (in *input) bringTogether(first, end int, name string) error {
	position := in.endPosition(end)
	p, q := in.points[in.endPosition(first)], in.points[position]
	if p == q {
		return nil
	}
	line := in.lines[end/2]
	if distance := in.snap.ToSegment(q, p, p); distance > in.Snap || line.Source.Len() == 1 && end%2 == 1 {
		return option.Errorf("--join-by", "--join-by: %q names two places %.3g apart, in features %d and %d; "+
			"check that the lines run from %q to %q, or raise --snap",
			name, distance, in.number(int(in.lines[first/2].Feature)), in.number(int(line.Feature)), in.JoinBy[0], in.JoinBy[1])
	}
	in.moveTo(position, p)
	return nil
}

// A vertexUse says what passes through one input point.
type vertexUse struct {
	// group is the first that does, and sides are the points before and after on its line.
	group int32
	sides [2]int32
	// mixed says that other groups do too, forks that lines part, and end that one ends.
	mixed, forks, end bool
}

func (u vertexUse) isDeadEnd() bool { return u.end && !u.forks }

// pinJunctions pins the vertices at which the join rule would join two groups.
func (in *input) pinJunctions(ctx context.Context) error {
	points, number := plane.Distinct(slices.Clone(in.points))
	uses := flat.Filled(len(points), vertexUse{group: none})
	var line []int32
	for g := range int32(len(in.groups) - 1) {
		for i := in.groups[g]; i < in.groups[g+1]; i++ {
			if ctx.Err() != nil {
				return ctx.Err()
			}
			line = slices.Compact(append(line[:0], number[in.start[i]:in.start[i+1]]...))
			for k := 0; k < len(line) && len(line) > 1; k++ {
				before, after := line[max(k-1, 0)], line[min(k+1, len(line)-1)]
				m, sides := &uses[line[k]], [2]int32{min(before, after), max(before, after)}
				if m.group == none {
					m.group, m.sides = g, sides
				}
				m.mixed, m.forks, m.end = m.mixed || m.group != g, m.forks || m.sides != sides, m.end || k == 0 || k == len(line)-1
			}
		}
	}
	pin, err := in.choosePins(ctx, points, uses)
	for position, v := range number {
		if pin[v] != none {
			in.moveTo(int32(position), points[pin[v]])
			in.pinned = append(in.pinned, int32(position))
		}
	}
	return err
}

// choosePins returns the point that each point is pinned to, or none. An end
// draws in the vertices within the snap if another group has one there. Two lines
// that both go on are at different levels, and meet only if they share the vertex.
func (in *input) choosePins(ctx context.Context, points []orb.Point, uses []vertexUse) ([]int32, error) {
	pin := flat.Filled[int32](len(points), none)
	index := plane.NewIndex(len(points), func(v int32) orb.Bound { return points[v].Bound() })
	var members []int32
	for v, m := range uses {
		if !m.end || pin[v] != none || ctx.Err() != nil {
			continue
		}
		members = members[:0]
		index.Search(in.snap.Pad(points[v].Bound(), in.Snap), func(w int32) bool {
			reach := in.Snap
			if !m.isDeadEnd() && !uses[w].isDeadEnd() {
				reach /= roundingShare
			}
			if pin[w] == none && uses[w].group != none && in.snap.ToSegment(points[v], points[w], points[w]) <= reach {
				members = append(members, w)
			}
			return true
		})
		if slices.ContainsFunc(members, func(w int32) bool { return uses[w].mixed || uses[w].group != m.group }) {
			for _, w := range members {
				pin[w] = int32(v)
			}
		}
	}
	for v, m := range uses {
		if in.Join == JoinAll && m.mixed && m.forks && pin[v] == none {
			pin[v] = int32(v)
		}
	}
	return pin, ctx.Err()
}

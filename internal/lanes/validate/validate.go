// Package validate checks the promises of separate, from a drawing and the
// lines that would be written for it. It knows nothing of how they were made.
package validate

import (
	"context"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/reduce"
)

// Lines has a course for each line of a drawing, in the drawing's coordinates.
// That of a line with no edges is empty.
type Lines struct {
	// Line l has the points from Start[l] up to Start[l+1].
	Start  []int32
	Points []orb.Point
}

// At returns the points of line l.
func (x *Lines) At(l int) []orb.Point { return x.Points[x.Start[l]:x.Start[l+1]] }

// Limits are what was promised. Distances are on the ground.
type Limits struct {
	Gap float64
	// MaxShift is how far a vertex of a line may be from its snapped course, and the other way round.
	MaxShift float64
	// Crossings is the most that there may be: 0 for a separable drawing.
	Crossings int
	// Rounded says that lone lines may move too, since their corners become curves.
	Rounded bool
}

// A Kind is a way to break a promise.
type Kind string

// The kinds, by promise.
const (
	Overlap    Kind = "overlap"
	Touch      Kind = "touch"
	OutOfRange Kind = "leave the range of coordinates"

	ExtraCrossing Kind = "cross where they need not"

	BrokenJoin Kind = "lose a join"
	Collapsed  Kind = "lose a segment"

	TooFar       Kind = "move further than --max-shift"
	NeedlessMove Kind = "move with no lane nearby"
)

// A Fault is a broken promise. One that concerns a single line has it twice.
type Fault struct {
	Kind  Kind
	Lines [2]int32
	At    orb.Point
}

func (f Fault) Error() string { return string(f.Kind) }

// Findings are what a check makes of some lines.
type Findings struct {
	Faults []Fault
	// Crossings has the two lines of each.
	Crossings [][2]int32
	// LargestShift is the furthest that a vertex is from the other course, to within 1%.
	LargestShift float64
}

// A Checker checks lines for one drawing. After the first check it searches only
// round the lines that have changed.
type Checker struct {
	d      *reduce.Drawing
	limits Limits
	metric crs.Metric
	// earlier is the last check's, or nil.
	earlier *course
}

// A course is Lines with what a check has found out about them.
type course struct {
	*Lines
	// line is that of each point.
	line []int32
	// node is, for each point, one of those that it is joined to, or itself.
	node []int32
	// changed marks the lines that differ from those of the check before.
	changed       []bool
	intersections []intersection
	shifts        []shift
}

// NewChecker returns a checker of lines for d.
func NewChecker(d *reduce.Drawing, limits Limits) *Checker {
	return &Checker{d: d, limits: limits, metric: crs.Metric{LonLat: d.LonLat}}
}

// Check checks lines, which must not be changed afterwards. It fails only if ctx ends.
func (c *Checker) Check(ctx context.Context, lines *Lines) (*Findings, error) {
	f := &Findings{Faults: c.malformed(lines)}
	if len(f.Faults) > 0 {
		return f, nil
	}
	now := newCourse(lines, c.earlier)
	// Each half has steps for one core, and the other's fill the rest.
	var moved Findings
	if par.Together(ctx, func(ctx context.Context) error {
		f.Faults = now.findJoins(c.d)
		err := now.intersect(ctx, c.earlier)
		now.classify(f)
		return err
	}, func(ctx context.Context) error {
		err := c.measureShifts(ctx, now)
		c.judgeShifts(now, &moved)
		return err
	}) != nil {
		return nil, ctx.Err()
	}
	f.LargestShift, f.Faults = moved.LargestShift, append(f.Faults, moved.Faults...)
	if len(f.Crossings) > c.limits.Crossings {
		f.Faults = append(f.Faults, now.someCrossing())
	}
	c.earlier = now
	return f, nil
}

// malformed returns the faults that leave nothing more to check.
func (c *Checker) malformed(lines *Lines) (faults []Fault) {
	writable := c.metric.Range(c.d.Wrapped)
	for l, line := range c.d.Lines {
		points, alone := lines.At(l), [2]int32{int32(l), int32(l)}
		if line.First < line.End && len(points) < 2 {
			faults = append(faults, Fault{Collapsed, alone, pointOf(c.d, 2*cpipe.Dart(line.First))})
		}
		for i, p := range points {
			if !crs.InLimit(p) || !writable.Contains(p) {
				faults = append(faults, Fault{OutOfRange, alone, p})
			} else if i > 0 && p == points[i-1] {
				faults = append(faults, Fault{Collapsed, alone, p})
			}
		}
	}
	return faults
}

func newCourse(lines *Lines, earlier *course) *course {
	c := &course{Lines: lines, line: make([]int32, len(lines.Points)), changed: make([]bool, len(lines.Start)-1)}
	for l := range c.changed {
		c.changed[l] = earlier == nil || !slices.Equal(lines.At(l), earlier.At(l))
		for i := lines.Start[l]; i < lines.Start[l+1]; i++ {
			c.line[i] = int32(l)
		}
	}
	return c
}

func pointOf(d *reduce.Drawing, dart cpipe.Dart) orb.Point {
	return d.Points[d.VertexCluster[d.DartVertex[dart]]]
}

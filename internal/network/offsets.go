package network

import (
	"context"
	"slices"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/progress"
	"github.com/unlap/unlap/reduce"
)

// A slot is a place in a bundle, counted from 0 on the traveller's left.
type slot struct{ count, place int }

// A cutter cuts lines into pieces that each keep one slot.
type cutter struct {
	layer              *geo.Layer
	countName, posName string
	tracer             Tracer
	object             attr.Object
	// pieces were cut from the features that from gives.
	pieces []geo.Feature
	from   []int32
}

// Pieces are lines that were cut.
type Pieces struct {
	Layer *geo.Layer
	// From has the feature that each piece was cut from, in the order of cutting.
	From []int32
	// Position is the name under which lane_pos is written.
	Position string
}

// Offsets returns the snapped lines, cut wherever their bundle changes, each
// piece with its place in the order of its group.
func Offsets(ctx context.Context, lines *features.Lines, drawings []*reduce.Drawing, orders []*cpipe.Solution, snap float64) (*Pieces, error) {
	names, err := attr.Names(ctx, lines.Layer)
	if err != nil {
		return nil, err
	}
	c := cutter{layer: lines.Layer, countName: attr.Claim(names, "lane_count"), posName: attr.Claim(names, "lane_pos")}
	err = progress.Each(ctx, "cutting", len(drawings), func(ctx context.Context, group int) error {
		d := drawings[group]
		n, err := FindStretches(ctx, d, false)
		covered := coveredParts(d, snap)
		for line := 0; line < len(d.Lines) && err == nil; line++ {
			if !covered[line] {
				c.cut(d, n, orders[group], int32(line))
			}
			err = ctx.Err()
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	out := features.With(lines.Layer, lines.Interleave(c.pieces, c.from))
	if len(c.pieces) == 0 { // A style that names these columns must still find them.
		out.Fields = slices.Concat(out.Fields, []geo.Field{{Name: c.countName, Type: "INTEGER"}, {Name: c.posName, Type: "DOUBLE"}})
	}
	return &Pieces{out, c.from, c.posName}, nil
}

func (c *cutter) cut(d *reduce.Drawing, n *Stretches, order *cpipe.Solution, number int32) {
	slotOf := func(e cpipe.Edge) slot {
		count := len(n.Bundle(e))
		return slot{count, fromLeft(d, order, e, e, count)}
	}
	line, before := d.Lines[number], len(c.pieces)
	first := line.First
	for e := line.First; e < line.End; e++ {
		if Pipe(d, e) == cpipe.None {
			first = e + 1
		} else if here := slotOf(e); !n.Continues(e) || slotOf(e+1) != here {
			c.add(line.Feature, here, c.tracer.Trace(n, Pass{Line: number, First: first, End: e + 1}, false))
			first = e + 1
		}
	}
	if len(c.pieces) == before {
		c.add(line.Feature, slot{count: 1}, *line.Source)
	}
}

func (c *cutter) add(feature int32, at slot, line geo.Geometry) {
	piece := c.layer.Features[feature]
	c.object.Begin(piece.Properties)
	c.object.Int(c.countName, int64(at.count))
	// Always a real, so that a typed column does not depend on the data.
	c.object.Real(c.posName, float64(at.place)-float64(at.count-1)/2)
	piece.Properties, piece.Geometry = c.object.Close(), line
	c.pieces, c.from = append(c.pieces, piece), append(c.from, feature)
}

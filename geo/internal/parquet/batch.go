package parquet

import (
	"iter"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

// A batch is some rows in the writer's temporary file. It is a few flat lists, which gob copies quickly.
type batch struct {
	Text, WKB []byte
	// Sizes has for each row the length of its WKB, the column and length of each value that is not null, and -1.
	Sizes []int
	// Boxes has four numbers for each row.
	Boxes []float64
}

// A row is valid until the next.
type row struct {
	values []geo.Value
	// wkb and box are empty for a missing geometry, and box for an empty one.
	wkb  []byte
	box  []float64
	size int
}

func (b *batch) add(values []geo.Value, wkb []byte, box codec.Box) {
	b.WKB, b.Sizes = append(b.WKB, wkb...), append(b.Sizes, len(wkb))
	for column, v := range values {
		if !v.IsNull() {
			b.Text, b.Sizes = append(b.Text, v...), append(b.Sizes, column, len(v))
		}
	}
	b.Sizes, b.Boxes = append(b.Sizes, -1), append(b.Boxes, box.Min[0], box.Min[1], box.Max[0], box.Max[1])
}

func (b *batch) rows(columns int) iter.Seq[*row] {
	return func(yield func(*row) bool) {
		r := row{values: make([]geo.Value, columns)}
		text, wkb, sizes := geo.Value(b.Text), b.WKB, b.Sizes
		for boxes := b.Boxes; len(boxes) > 0; boxes, sizes = boxes[4:], sizes[1:] {
			clear(r.values)
			r.size, r.wkb, wkb = sizes[0], wkb[:sizes[0]], wkb[sizes[0]:]
			for sizes = sizes[1:]; sizes[0] >= 0; sizes = sizes[2:] {
				r.values[sizes[0]], text = text[:sizes[1]], text[sizes[1]:]
				r.size += sizes[1]
			}
			if r.box = boxes[:4]; r.box[0] > r.box[2] {
				r.box = nil
			}
			if !yield(&r) {
				return
			}
		}
	}
}

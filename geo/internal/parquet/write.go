package parquet

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/gob"
	"io"
	"math"
	"os"

	pq "github.com/parquet-go/parquet-go"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/table"
	"github.com/unlap/unlap/geo/internal/wkx"
)

// A row group ends at either size. They bound the memory of writing, and let --bbox skip most of a large file.
const groupRows, groupBytes = 1 << 16, 32 << 20

// A writer keeps the rows in a temporary file until it has seen them all, since
// the last may add a column or change a type.
type writer struct {
	out     *codec.Output
	names   table.Columns
	columns []*column
	fields  int // of the layer, so far
	rows    int
	bounds  codec.Box
	kinds   map[geometryKind]bool

	spool   *os.File
	batches *gob.Encoder
	trier   shredder
}

type geometryKind struct {
	Type   geo.Type
	Layout geo.Layout
}

func newWriter(out *codec.Output) codec.Stream {
	return &writer{out: out, bounds: codec.NewBox(), kinds: map[geometryKind]bool{}}
}

// declare adds the layer's new fields.
func (w *writer) declare(head *geo.Layer) {
	for _, field := range head.Fields[w.fields:] {
		if w.names.Declare([]geo.Field{field}); len(w.names.List) > len(w.columns) {
			w.columns = append(w.columns, newColumn(field))
		}
	}
	w.fields = len(head.Fields)
}

func (w *writer) Add(head *geo.Layer, features []geo.Feature) (err error) {
	if w.declare(head); len(features) == 0 {
		return nil
	}
	if w.spool == nil {
		if w.spool, err = os.CreateTemp("", "unlap-*"); err != nil {
			return err
		}
		w.batches = gob.NewEncoder(w.spool)
	}
	codec.LostMembers(w.out.Notes, features)
	var b batch
	var values []geo.Value
	for i := range features {
		values = w.names.Row(values, &features[i], w.out.Notes)
		w.seeValues(values)
		box, wkb, err := w.seeGeometry(&features[i].Geometry)
		if err != nil {
			return err
		}
		b.add(values, wkb, box)
	}
	w.rows += len(features)
	return cmp.Or(w.batches.Encode(&b), w.emit(nil)) // which ends with the context
}

func (w *writer) seeValues(values []geo.Value) {
	for len(w.columns) < len(values) {
		w.columns = append(w.columns, new(column))
	}
	for k, v := range values {
		if !v.IsNull() {
			w.columns[k].see(v, &w.trier)
		}
	}
}

func (w *writer) seeGeometry(g *geo.Geometry) (box codec.Box, wkb []byte, err error) {
	if box = codec.BoxOf(g); g.Type == geo.None {
		return box, nil, nil
	}
	w.kinds[geometryKind{g.Type, codec.Widest(g)}] = true
	w.bounds.Join(box)
	wkb, err = wkx.Binary(g, w.out.Notes)
	return box, wkb, err
}

func (w *writer) emit(data []byte) error {
	return w.out.Emit(func(*codec.Notes) ([]byte, error) { return data, nil })
}

// Write takes the bytes of the file from parquet-go.
func (w *writer) Write(data []byte) (int, error) { return len(data), w.emit(bytes.Clone(data)) }

func (w *writer) Close() error {
	if w.spool == nil {
		return nil
	}
	return cmp.Or(w.spool.Close(), os.Remove(w.spool.Name()))
}

func (w *writer) Finish(head *geo.Layer) error {
	w.declare(head)
	codec.LostLayerMembers(w.out.Notes, head)
	p, err := w.plan(head)
	if err != nil {
		return err
	}
	// NewGenericWriter panics on a schema that has a map and no Go type.
	file := pq.NewWriter(w, p.options()...)
	if err := w.copyRows(file, p); err != nil {
		return err
	}
	return file.Close()
}

// A columnFile takes values leaf by leaf, and Flush ends a row group.
type columnFile interface {
	ColumnWriters() []*pq.ColumnWriter
	Flush() error
}

func (w *writer) copyRows(file columnFile, p *plan) error {
	if w.spool == nil {
		return nil
	}
	batches := gob.NewDecoder(bufio.NewReader(io.NewSectionReader(w.spool, 0, math.MaxInt64)))
	s := shredder{leaves: make([][]pq.Value, p.leaves)}
	for done, rows, size := 0, 0, 0; done < w.rows; {
		var b batch
		if err := batches.Decode(&b); err != nil {
			return err
		}
		for r := range b.rows(len(p.properties)) {
			p.shred(&s, r)
			done, rows, size = done+1, rows+1, size+r.size
			// Pages end where the leaves are handed over, so that must not depend on the input's batches.
			var err error
			full := rows == groupRows || size >= groupBytes || done == w.rows
			if full || rows%flushRows == 0 {
				err = s.flush(file)
			}
			if full && err == nil {
				rows, size, err = 0, 0, file.Flush()
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// flushRows is enough to make a call for each leaf cheap.
const flushRows = 128

// flush hands the leaves over to the file.
func (s *shredder) flush(file columnFile) error {
	for i, column := range file.ColumnWriters() {
		if _, err := column.WriteRowValues(s.leaves[i]); err != nil {
			return err
		}
		s.leaves[i] = s.leaves[i][:0]
	}
	s.data = s.data[:0]
	return nil
}

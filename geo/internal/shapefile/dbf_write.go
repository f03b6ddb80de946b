package shapefile

import (
	"context"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/table"
)

const (
	maxName   = 10
	maxCell   = 254
	maxFields = (math.MaxUint16 - descriptorSize - 1) / descriptorSize
)

var errTooWide = codec.AtLine(0, fmt.Errorf("a Shapefile holds %d properties and 65,535 bytes in a row, and the layer has more; write a GeoPackage or FlatGeobuf", maxFields))

type dbfWriter struct {
	layer   *geo.Layer
	notes   *codec.Notes
	columns table.Columns
	fields  []field
	width   int // of a row
}

func newDBFWriter(ctx context.Context, layer *geo.Layer, notes *codec.Notes) (*dbfWriter, error) {
	d := &dbfWriter{layer: layer, notes: notes, width: 1}
	if err := d.columns.Infer(ctx, layer, notes); err != nil {
		return nil, err
	}
	if len(d.columns.List) > maxFields {
		return nil, errTooWide
	}
	for i := range d.columns.List {
		d.fields = append(d.fields, d.fieldFor(&d.columns.List[i]))
	}
	err := d.columns.Each(ctx, layer, func(_ *geo.Feature, row []geo.Value) error {
		for i, v := range row {
			d.measure(i, v)
		}
		return nil
	})
	d.columns.Rename(&table.Names{Width: maxName}, notes)
	for i := range d.fields {
		d.fields[i].name = d.columns.List[i].Name
	}
	if d.fields == nil { // many programs refuse a table with no field
		d.fields = []field{{name: "FID", kind: 'N', width: 9}}
	}
	for _, f := range d.fields {
		d.width += f.width
	}
	if err == nil && d.width > math.MaxUint16 {
		err = errTooWide
	}
	return d, err
}

// fieldFor starts numbers at the widths by which GDAL tells 32 bits from 64.
func (d *dbfWriter) fieldFor(c *table.Column) field {
	switch {
	case c.Kind == table.Bool:
		return field{kind: 'L', width: 1}
	case c.Type == "INTEGER" || c.Type == "INT":
		return field{kind: 'N', width: 18}
	case c.Kind == table.Integer:
		return field{kind: 'N', width: 9}
	case c.Kind == table.Real:
		return field{kind: 'N', width: 24, decimals: 15}
	case c.Type == "DATE":
		return field{kind: 'D', width: len(dateLayout)}
	case c.Kind == table.JSON:
		c.AsText(d.notes)
	case c.Type != "TEXT":
		d.notes.Name("a Shapefile has no times or binary data, so the values in %s become text", c.Name)
	}
	return field{kind: 'C', width: 1}
}

// cell returns the text of a value in column i. A real has its shortest spelling:
// one rounded to the field's decimals might read back as another number.
func (d *dbfWriter) cell(i int, v geo.Value) string {
	switch kind := d.columns.List[i].Kind; {
	case v.IsNull():
		return ""
	case kind == table.Bool:
		return strings.ToUpper(string(v[:1]))
	case kind == table.Real:
		text := string(codec.AppendNumber(nil, table.Float(v)))
		if !strings.ContainsAny(text, ".e") {
			text += ".0"
		}
		return text
	case kind == table.JSON:
		return string(v)
	case d.fields[i].kind == 'D':
		return strings.ReplaceAll(v.Text(), "-", "")
	}
	return v.Text()
}

func (d *dbfWriter) measure(i int, v geo.Value) {
	text, name := d.cell(i, v), d.columns.List[i].Name
	d.fields[i].width = max(d.fields[i].width, min(len(text), maxCell))
	switch {
	case len(text) > maxCell:
		d.notes.Name("text in %s is cut to the 254 bytes that a Shapefile holds", name)
	case v == `""`:
		d.notes.Name("a Shapefile cannot tell empty text from null, which it becomes in %s", name)
	case strings.HasSuffix(text, " ") || strings.Contains(text, "\x00"):
		d.notes.Name("text in %s loses its trailing spaces, or what follows a NUL", name)
	}
}

func (d *dbfWriter) header() []byte {
	// The date is fixed so that equal input gives equal bytes.
	header := little.AppendUint32([]byte{3, 100, 1, 1}, uint32(len(d.layer.Features)))
	header = little.AppendUint16(header, uint16(descriptorSize*(1+len(d.fields))+1))
	header = append(little.AppendUint16(header, uint16(d.width)), make([]byte, 20)...)
	for _, f := range d.fields {
		descriptor := [descriptorSize]byte{11: f.kind, 16: byte(f.width), 17: byte(f.decimals)}
		copy(descriptor[:], f.name)
		header = append(header, descriptor[:]...)
	}
	return append(header, terminator)
}

func (d *dbfWriter) write(ctx context.Context, w io.Writer) error {
	if _, err := w.Write(d.header()); err != nil {
		return err
	}
	blank, record, count := strings.Repeat(" ", d.width), make([]byte, d.width), 0
	err := d.columns.Each(ctx, d.layer, func(_ *geo.Feature, row []geo.Value) error {
		copy(record, blank)
		rest := record[1:]
		for i, f := range d.fields {
			var text string
			if len(row) == 0 {
				text = strconv.Itoa(count)
			} else if text = codec.Cut(d.cell(i, row[i]), f.width); text == "" && f.kind == 'L' {
				text = "?"
			}
			if f.kind == 'N' {
				copy(rest[f.width-len(text):], text)
			} else {
				copy(rest, text)
			}
			rest = rest[f.width:]
		}
		count++
		_, err := w.Write(record)
		return err
	})
	if err == nil {
		_, err = w.Write([]byte{0x1a}) // the end of the file
	}
	return err
}

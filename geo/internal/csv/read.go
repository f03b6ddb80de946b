// Package csv reads and writes tables with a column of WKT. It also reads hex WKB,
// GeoJSON and encoded polylines.
package csv

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/rows"
	"github.com/unlap/unlap/geo/internal/table"
	"github.com/unlap/unlap/geo/internal/wkx"
)

// Format is a table parted by commas, semicolons, tabs or bars.
var Format = &codec.Format{
	Name:       "csv",
	Extensions: []string{".csv", ".tsv", ".psv"},
	Sniff:      sniff,
	Read:       read,
	Stream:     newWriter,
}

func sniff(head []byte) bool {
	l, err := detect(&codec.Window{Buf: head, EOF: true}, "", false)
	return err == nil && l.geometry >= 0 || errors.Is(err, errSeveral)
}

// IsTable is stricter than sniffing: it does not take geometries under any odd line
// for a table, but wants a second column or a usual name for the first.
func IsTable(head []byte) bool {
	l, err := detect(&codec.Window{Buf: head, EOF: true}, "", false)
	if err != nil || l.geometry < 0 {
		return errors.Is(err, errSeveral)
	}
	i := slices.IndexFunc(l.sample, func(row rows.Row) bool { return wkx.Whole(row.Cell(l.geometry)) })
	return i >= 0 && len(l.sample[i].Cells) > 1 || l.header >= 0 && geometryName.MatchString(l.sample[l.header].Cell(l.geometry))
}

// A header says what the cells of a row mean.
type header struct {
	cells    []string
	names    []string
	geometry int
	polyline int // the decimals of encoded polylines, or 0
	// unnamed columns are left out where they are empty.
	unnamed []bool
}

func read(_ context.Context, in *codec.Input) error {
	l, err := detect(in.Text, in.Geometry, in.Polyline != 0)
	if err != nil {
		return err
	}
	in.Text.Take(len(separatorHint.Find(in.Text.Buf)))
	r := rows.Reader{Dialect: rows.Dialect{Separator: l.separator}, W: in.Text, Notes: in.Notes}
	h, err := readHeader(&r, l)
	if err != nil {
		return err
	}
	h.polyline = in.Polyline
	in.HoldsGeoJSON = slices.ContainsFunc(l.sample, func(row rows.Row) bool { return isGeoJSON(row.Cell(l.geometry)) })
	if err := in.Put(&geo.Layer{Fields: h.fields(), CRS: systemBeside(in.Path)}); err != nil {
		return err
	}
	for first := 0; ; {
		records, err := h.nextRecords(&r)
		from := first
		first += len(records)
		if err := in.Emit(func(notes *codec.Notes) (*geo.Layer, error) { return h.parse(records, from, notes) }); err != nil {
			return err
		}
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
	}
}

func readHeader(r *rows.Reader, l layout) (*header, error) {
	h := &header{geometry: l.geometry, cells: make([]string, len(l.sample[0].Cells))}
	if l.header < 0 {
		r.Notes.Add("there is no header, so the columns are called field_1, field_2 and so on")
	}
	for i := range l.header + 1 {
		row, err := r.Next()
		if err != nil {
			return nil, err
		}
		if h.cells = row.Cells; i < l.header {
			r.Notes.Name("taken for titles above the header, and skipped: %s", strings.TrimRight(strings.Join(row.Cells, string(l.separator)), string(l.separator)))
		}
	}
	if l.header >= 0 && len(l.sample) > l.header+1 && len(h.cells) == 1 && !geometryName.MatchString(h.cells[0]) {
		r.Notes.Name("the line %s is taken for a header", h.cells[0])
	}
	r.Padded = len(h.cells) > 1 && !slices.ContainsFunc(h.cells[1:], func(name string) bool { return name != "" && name[0] != ' ' }) && h.cells[1] != ""
	taken := table.Names{Exact: true}
	for i, name := range h.cells {
		name = strings.TrimSpace(name)
		if h.unnamed = append(h.unnamed, name == ""); name == "" {
			name = fmt.Sprintf("field_%d", i+1)
		}
		h.names = append(h.names, taken.Claim(name, r.Notes))
	}
	return h, nil
}

func (h *header) fields() (fields []geo.Field) {
	for i, name := range h.names {
		if i != h.geometry && !h.unnamed[i] {
			fields = append(fields, geo.Field{Name: name, Type: "TEXT"})
		}
	}
	return fields
}

// nextRecords returns the rows for one job.
func (h *header) nextRecords(r *rows.Reader) (records []rows.Row, err error) {
	for size := 0; size < codec.PieceSize; {
		row, err := r.Next()
		if err != nil {
			return records, err
		}
		// Files that were joined with cat repeat their header.
		if row.Cells[0] = strings.TrimPrefix(row.Cells[0], "\ufeff"); isRule(row) || slices.Equal(row.Cells, h.cells) {
			continue
		}
		records = append(records, row)
		size += 32 * len(h.names)
		for _, cell := range row.Cells {
			size += 16 + len(cell)
		}
	}
	return records, nil
}

func (h *header) parse(records []rows.Row, first int, notes *codec.Notes) (*geo.Layer, error) {
	piece := &geo.Layer{Features: make([]geo.Feature, len(records))}
	var object codec.Properties
	var slab codec.Slab
	for i, row := range records {
		f := &piece.Features[i]
		err := h.checkWidth(row, notes)
		if cell := row.Cell(h.geometry); err == nil && !isNull(cell) {
			f.Geometry, err = h.parseCell(cell, &piece.CRS, &slab, notes)
		}
		if err != nil {
			return nil, &codec.Fault{Line: row.Line, Feature: first + i, Err: err}
		}
		for column, name := range h.names {
			if cell := row.Cell(column); column != h.geometry && (cell != "" || !h.unnamed[column]) {
				object.Text(name, cell)
			}
		}
		f.Properties = object.Close()
	}
	return piece, nil
}

func (h *header) checkWidth(row rows.Row, notes *codec.Notes) error {
	have, want := len(row.Cells), len(h.names)
	for want > have && h.unnamed[want-1] {
		want--
	}
	switch {
	case have > want && !(rows.Row{Cells: row.Cells[want:]}).Blank():
		return fmt.Errorf("the row has %d cells and the header %d; put quotes round a cell that holds the separator", have, want)
	case have < want && row.Unended:
		return fmt.Errorf("the last row has %d cells and the header %d; the file seems to be cut short", have, want)
	case have < want:
		notes.Add("some rows have fewer cells than the header; the missing ones were read as empty")
	}
	return nil
}

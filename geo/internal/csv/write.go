package csv

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/table"
	"github.com/unlap/unlap/geo/internal/wkx"
)

// A writer cannot write the header until it has seen every feature, so rows wait
// in a temporary file. Columns are only ever added on the right, and earlier rows
// need nothing but padding.
type writer struct {
	out       *codec.Output
	separator byte
	columns   table.Columns
	file      *os.File
	spool     *bufio.Writer
	values    []geo.Value
	row       []byte
}

func newWriter(out *codec.Output) codec.Stream {
	return &writer{out: out, separator: cmp.Or(map[string]byte{".tsv": '\t', ".psv": '|'}[out.Extension], ',')}
}

func (w *writer) Add(head *geo.Layer, features []geo.Feature) (err error) {
	if w.file == nil {
		if w.file, err = os.CreateTemp("", "unlap-*"); err != nil {
			return spoolError(err)
		}
		_ = os.Remove(w.file.Name()) // so that even a kill leaves nothing; Windows refuses, and Close does it
		w.spool = bufio.NewWriterSize(w.file, 64<<10)
		w.columns.Declare(head.Fields)
	}
	codec.LostMembers(w.out.Notes, features)
	for i := range features {
		if err := w.makeRow(&features[i]); err != nil {
			return err
		}
		sizes := binary.AppendUvarint(binary.AppendUvarint(w.spool.AvailableBuffer(), uint64(len(w.values))), uint64(len(w.row)))
		if _, err := w.spool.Write(append(sizes, w.row...)); err != nil {
			return spoolError(err)
		}
	}
	return nil
}

func spoolError(err error) error {
	return fmt.Errorf("cannot keep the CSV rows in a temporary file (TMPDIR says where): %w", err)
}

func (w *writer) makeRow(f *geo.Feature) error {
	w.row = w.row[:0]
	if f.Geometry.Type != geo.None {
		text, err := wkx.Text(&f.Geometry, w.out.Notes)
		if err != nil {
			return err
		}
		w.row = w.appendCell(w.row, text)
	}
	w.values = w.columns.Row(w.values, f, w.out.Notes)
	for i, v := range w.values {
		name, text := w.columns.List[i].Name, v.Text()
		switch {
		case v == "null":
			w.out.Notes.Name("CSV has no null, so it is written as an empty cell in %s", name)
		case v == "":
		case v[0] == '"':
			text = w.guard(text, name)
		default:
			w.out.Notes.Name("CSV has no types, so the values in %s become text", name)
		}
		w.row = w.appendCell(append(w.row, w.separator), text)
	}
	return nil
}

// A sign before a number, or before nothing, is harmless; so is @ before a plain word.
var formula = regexp.MustCompile(`(?s)^\s*(=.|[-+].*[^-+\s]|@.*[(|!])`)
var signedNumber = regexp.MustCompile(`^\s*[-+][\d .,]+([eE][-+]?\d+|%)?\s*$`)

func (w *writer) guard(text, column string) string {
	if w.out.Verbatim || text == "" || text[0] > '@' || !formula.MatchString(text) || signedNumber.MatchString(text) {
		return text
	}
	w.out.Notes.Name("cells in %s that a spreadsheet would run as formulas got a leading '; --verbatim leaves them as they are", column)
	return "'" + text
}

// appendCell quotes a cell that holds any likely separator, since a spreadsheet
// that split it on another one might find a formula there.
func (w *writer) appendCell(row []byte, text string) []byte {
	if strings.ContainsAny(text, "\",;\t|\r\n(") || strings.TrimSpace(text) != text {
		text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return append(row, text...)
}

func (w *writer) header() []byte {
	names := table.Names{Exact: true}
	w.columns.Rename(&names, w.out.Notes)
	text := []byte(names.Spare("WKT"))
	for _, c := range w.columns.List {
		text = w.appendCell(append(text, w.separator), w.guard(c.Name, c.Name))
	}
	return append(text, '\n')
}

func (w *writer) Finish(head *geo.Layer) error {
	if !settlePrj(w.out, head.CRS) {
		codec.LostCRS(w.out.Notes, "CSV", head.CRS)
	}
	codec.LostLayerMembers(w.out.Notes, head)
	if err := w.spool.Flush(); err != nil {
		return spoolError(err)
	}
	spool := bufio.NewReader(io.NewSectionReader(w.file, 0, 1<<62))
	for text := bytes.NewBuffer(w.header()); ; text = new(bytes.Buffer) {
		var err error
		for err == nil && text.Len() < codec.PieceSize {
			err = w.copyRow(text, spool)
		}
		if err != nil && err != io.EOF {
			return spoolError(err)
		}
		if emitErr := w.out.Emit(func(*codec.Notes) ([]byte, error) { return text.Bytes(), nil }); emitErr != nil || err == io.EOF {
			return emitErr
		}
	}
}

func (w *writer) copyRow(text *bytes.Buffer, spool *bufio.Reader) error {
	cells, err := binary.ReadUvarint(spool)
	if err != nil {
		return err
	}
	size, err := binary.ReadUvarint(spool)
	if err != nil {
		return err
	}
	text.Grow(int(size))
	row := text.AvailableBuffer()[:size]
	if _, err := io.ReadFull(spool, row); err != nil {
		return err
	}
	text.Write(row)
	for range len(w.columns.List) - int(cells) {
		text.WriteByte(w.separator)
	}
	return text.WriteByte('\n')
}

func (w *writer) Close() error {
	if w.file == nil {
		return nil
	}
	err := w.file.Close()
	_ = os.Remove(w.file.Name()) // except on Windows it is gone already
	return err
}

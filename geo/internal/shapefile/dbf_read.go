package shapefile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/table"
)

// A dBASE file has a header, a descriptor for each field, a terminator, and rows
// of fixed width that each start with a mark.
const (
	descriptorSize = 32
	terminator     = 0x0d
	deletedMark    = '*'
	dateLayout     = "20060102"
)

type field struct {
	name            string
	kind            byte
	width, decimals int
}

var (
	errDeleted = errors.New("the row is marked as deleted")
	errBadDBF  = errors.New("the .dbf file is cut short or damaged")
)

type dbfReader struct {
	r       io.Reader
	count   int
	columns []field
	row     []byte
	decoder *encoding.Decoder
	object  codec.Properties
	// guesses gets the warning about text that is not UTF-8.
	guesses *codec.Notes
}

func newDBFReader(r io.Reader, in *codec.Input, cpg string) (*dbfReader, error) {
	header := make([]byte, descriptorSize)
	if _, err := io.ReadFull(r, header); err != nil {
		return nil, errBadDBF
	}
	descriptors := make([]byte, max(int(little.Uint16(header[8:]))-descriptorSize, 0))
	if _, err := io.ReadFull(r, descriptors); err != nil {
		return nil, errBadDBF
	}
	d := &dbfReader{r: r, count: int(little.Uint32(header[4:])), row: make([]byte, little.Uint16(header[10:])), guesses: in.Notes}
	d.object.Notes = in.Notes
	if err := d.chooseEncoding(in.Encoding, cpg, header[29]); err != nil {
		return nil, err
	}
	names, width := table.Names{Exact: true}, 1
	for ; len(descriptors) >= descriptorSize && descriptors[0] != terminator; descriptors = descriptors[descriptorSize:] {
		f := field{names.Claim(d.text(descriptors[:11]), in.Notes), descriptors[11], int(descriptors[16]), int(descriptors[17])}
		if !strings.ContainsRune("CNFDL", rune(f.kind)) {
			in.Notes.Name("the fields %s have a type that Shapefiles do not use, and are read as raw text", f.name)
		}
		d.columns, width = append(d.columns, f), width+f.width
	}
	if width > len(d.row) {
		return nil, errBadDBF
	}
	return d, nil
}

func (d *dbfReader) chooseEncoding(asked, cpg string, language byte) error {
	// A .cpg file may hold a language id too.
	if number, ok := strings.CutPrefix(strings.ToUpper(cpg), "LDID/"); ok {
		if id, err := strconv.ParseUint(number, 10, 8); err == nil {
			cpg, language = "", byte(id)
		}
	}
	name, source := cmp.Or(asked, cpg), "its .cpg file"
	if name == "" {
		switch name, source = codePage(language), "its .dbf file"; name {
		case "":
			return nil
		case western:
			d.guesses = new(codec.Notes) // Windows-1252 is declared, not guessed
			return nil
		}
	}
	charset, err := codec.Charset(name)
	switch {
	case err != nil && asked != "":
		return err
	case err != nil:
		d.guesses.Add(fmt.Sprintf("%s names the unknown encoding %s; if names look wrong, give --encoding", source, codec.Quote(name)))
	case charset != unicode.UTF8:
		d.decoder = charset.NewDecoder()
	}
	return nil
}

func (d *dbfReader) text(cell []byte) string {
	cell, _, _ = bytes.Cut(cell, []byte{0})
	cell = bytes.TrimRight(cell, " ")
	if d.decoder != nil {
		if decoded, err := d.decoder.Bytes(cell); err == nil {
			cell = decoded
		}
	}
	return string(codec.Mend(cell, d.guesses))
}

func (d *dbfReader) fields() (fields []geo.Field) {
	for _, f := range d.columns {
		kind := "TEXT"
		switch numeric := f.kind == 'N' || f.kind == 'F'; {
		case f.kind == 'D':
			kind = "DATE"
		case f.kind == 'L':
			kind = "BOOLEAN"
		case numeric && f.decimals > 0:
			kind = "REAL"
		case numeric && f.width < 10:
			kind = "MEDIUMINT"
		case numeric:
			kind = "INTEGER"
		}
		fields = append(fields, geo.Field{Name: f.name, Type: kind})
	}
	return fields
}

func (d *dbfReader) next() (geo.Value, error) {
	if _, err := io.ReadFull(d.r, d.row); err != nil {
		return "", errBadDBF
	}
	if d.row[0] == deletedMark {
		return "", errDeleted
	}
	rest := d.row[1:]
	for _, f := range d.columns {
		d.add(f, d.text(rest[:f.width]))
		rest = rest[f.width:]
	}
	return d.object.Close(), nil
}

// add keeps as text a cell that is not what its field declares.
func (d *dbfReader) add(f field, cell string) {
	bare := strings.TrimSpace(cell)
	switch {
	case cell == "", f.kind != 'C' && strings.Trim(bare, "*?") == "", f.kind == 'D' && strings.Trim(bare, "0") == "":
		d.object.Null(f.name)
		return
	case f.kind == 'L' && len(bare) == 1 && strings.Contains("TtYyFfNn", bare):
		d.object.Bool(f.name, strings.Contains("TtYy", bare))
		return
	case f.kind == 'D':
		if day, err := time.Parse(dateLayout, bare); err == nil {
			cell = day.Format(time.DateOnly)
		}
	case f.kind == 'N' || f.kind == 'F':
		if d.addNumber(f, bare) {
			return
		}
	}
	d.object.Text(f.name, cell)
}

func (d *dbfReader) addNumber(f field, cell string) bool {
	if f.decimals == 0 {
		if n, err := strconv.ParseInt(cell, 10, 64); err == nil {
			d.object.Int(f.name, n)
			return true
		} else if errors.Is(err, strconv.ErrRange) && cell[0] > '0' && strings.Trim(cell, "0123456789") == "" {
			d.object.Raw(f.name, geo.Value(cell))
			return true
		}
	}
	v, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	if err == nil {
		d.object.Real(f.name, v)
	}
	return err == nil
}

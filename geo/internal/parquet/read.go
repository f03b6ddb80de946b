package parquet

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/wkx"
	"github.com/unlap/unlap/internal/progress"
)

func read(ctx context.Context, in *codec.Input) error {
	if in.Files == nil {
		return readPart(ctx, in, os.DirFS(filepath.Dir(in.Path)), filepath.Base(in.Path), 0, 1)
	}
	parts := slices.DeleteFunc(slices.Clone(in.Names), func(name string) bool { return slices.ContainsFunc(strings.Split(name, "/"), isHidden) })
	if len(parts) == 0 {
		return errors.New("its only Parquet files are in folders whose names start with _ or a dot, as those of an unfinished job are")
	}
	for i, name := range parts {
		if err := readPart(ctx, in, in.Files, name, i, len(parts)); err != nil {
			return inPart(name, err)
		}
	}
	return nil
}

// inPart names the file in a folder that err is about.
func inPart(name string, err error) error {
	if fault, ok := errors.AsType[*codec.Fault](err); ok && fault.Feature >= 0 {
		return err // it may be from a job of an earlier part
	}
	return fmt.Errorf("in %s: %w", codec.Quote(name), err)
}

// A part is one file being read.
type part struct {
	*head
	in *codec.Input
	// keys holds the names and values that the folders above it give to all its rows.
	keys []partitionKey
}

type partitionKey struct {
	name  string
	value geo.Value
}

func readPart(ctx context.Context, in *codec.Input, files fs.FS, name string, number, parts int) error {
	f, err := files.Open(name)
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }() // it was only read
	p, err := openPart(in, f, name)
	if err != nil {
		return err
	}
	for group := range p.RowGroups {
		progress.Report(ctx, "reading", (float64(number)+float64(group)/float64(len(p.RowGroups)))/float64(parts))
		if in.Box == nil || !p.misses(group, in.Box) {
			if err := p.readGroup(group); err != nil {
				return err
			}
		}
		in.Count += int(p.RowGroups[group].NumRows)
	}
	return nil
}

func openPart(in *codec.Input, f fs.File, name string) (*part, error) {
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	r, ok := f.(io.ReaderAt)
	if !ok { // it is in a zip archive
		data, err := io.ReadAll(f)
		if r = bytes.NewReader(data); err != nil {
			return nil, err
		}
	}
	file, err := openFile(io.NewSectionReader(r, 0, info.Size()))
	if err != nil {
		return nil, err
	}
	p := &part{in: in}
	if p.head, err = readHead(file, in.Geometry); err != nil {
		return nil, err
	}
	layer, err := p.layer(in)
	if err != nil {
		return nil, err
	}
	for _, key := range partitionKeys(name) {
		if file.root.child(key.name) == nil {
			p.keys, layer.Fields = append(p.keys, key), append(layer.Fields, geo.Field{Name: key.name, Type: "TEXT"})
		}
	}
	return p, in.Put(layer)
}

// partitionKeys reads folders with names such as country=IT, as Hive, Spark and DuckDB make them.
func partitionKeys(file string) (keys []partitionKey) {
	for folder := range strings.SplitSeq(path.Dir(file), "/") {
		name, value, ok := strings.Cut(folder, "=")
		if plain, err := url.PathUnescape(value); err == nil {
			value = plain
		}
		if value == "__HIVE_DEFAULT_PARTITION__" {
			keys = append(keys, partitionKey{name, "null"})
		} else if ok {
			keys = append(keys, partitionKey{name, geo.String(value)})
		}
	}
	return keys
}

// jobRows keeps a job's text near codec.PieceSize for usual roads.
const jobRows = 512

// readGroup holds one page of each leaf at a time, however large the row group is.
func (p *part) readGroup(group int) error {
	cutters := make([]*cutter, len(p.leaves))
	for i, leaf := range p.leaves {
		if p.box == nil || i < p.box.first || i >= p.box.end {
			cutters[i] = &cutter{chunk: p.chunk(group, leaf)}
		}
	}
	total := int(p.RowGroups[group].NumRows)
	step := max(1, min(jobRows, int(float64(total)*codec.PieceSize/float64(max(1, p.RowGroups[group].TotalByteSize)))))
	for done := 0; done < total; done += step {
		first, rows := p.in.Count+done, min(step, total-done)
		cursors := make([]cursor, len(cutters))
		for i, c := range cutters {
			if c == nil {
				continue
			}
			spans, err := c.cut(rows)
			if err == nil && done+rows == total && (c.left > 0 || c.rest.from < c.rest.to) {
				err = errRows
			}
			if err != nil {
				return fmt.Errorf("in row group %d: %w", group, err)
			}
			cursors[i] = newCursor(c.leaf, spans)
		}
		err := p.in.Emit(func(notes *codec.Notes) (*geo.Layer, error) {
			return p.features(&assembler{cursors: cursors, notes: notes, keepNaN: p.in.ForParquet}, first, rows)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *part) features(a *assembler, first, rows int) (*geo.Layer, error) {
	piece := &geo.Layer{Features: make([]geo.Feature, rows)}
	for i := range piece.Features {
		f := &piece.Features[i]
		a.repeated = 0
		err := p.readGeometry(a, &f.Geometry, &piece.CRS)
		f.Properties = p.readProperties(a)
		for k := range a.cursors {
			if c := &a.cursors[k]; c.overrun || c.rep() > 0 || i == rows-1 && !c.done() {
				err = errRows
			}
		}
		if a.tooLong() {
			err = codec.ErrTooLong
		}
		if err != nil {
			return nil, codec.AtFeature(first+i, err)
		}
		if p.in.Box != nil {
			piece.Numbers = append(piece.Numbers, first+i)
		}
	}
	return piece, nil
}

func (p *part) readGeometry(a *assembler, g *geo.Geometry, crs *geo.CRS) (err error) {
	if p.kind != geo.None {
		*g = a.geoArrow(p.geometry, p.kind, p.layout)
		return nil
	}
	if a.absent(p.geometry) {
		return nil
	}
	switch value, _ := a.cursors[p.geometry.first].take(); {
	case len(value) == 0:
	case value[0] > 1: // no byte order, so it is text
		*g, err = wkx.Parse(string(value), crs, &a.slab)
	default:
		var srid int
		if *g, srid, err = wkx.ParseBinary(value, &a.slab); err == nil && srid != 0 && p.about == "" {
			err = codec.Agree(crs, geo.CRS{EPSG: srid})
		}
	}
	return err
}

func (p *part) readProperties(a *assembler) geo.Value {
	a.text = append(a.text[:0], '{')
	for i, n := range p.properties {
		a.column = n.Name
		a.key(i, n.Name)
		a.member(n)
	}
	for i, key := range p.keys {
		a.key(len(p.properties)+i, key.name)
		a.text = append(a.text, key.value...)
	}
	a.text = append(a.text, '}')
	return a.slab.Value(a.text)
}

// Package wkt reads and writes files that hold nothing but geometries, as WKT or
// as PostGIS prints them.
package wkt

import (
	"bytes"
	"context"
	"fmt"
	"regexp"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/wkx"
	"github.com/unlap/unlap/internal/option"
)

// Format is one geometry a line, or spread over lines.
var Format = &codec.Format{
	Name:       "wkt",
	Extensions: []string{".wkt", ".txt", ".ewkt"},
	Sniff:      sniff,
	Read:       read,
	Stream:     func(out *codec.Output) codec.Stream { return &writer{out: out} },
}

func sniff(head []byte) bool {
	head = head[len(psqlHeader.Find(head)):]
	for len(head) > 0 {
		n, _ := cut(head, true)
		if text := geometryText(head[:n]); text != "" {
			return wkx.Resembles(text) && !isRow(text)
		}
		head = head[n:]
	}
	return false
}

// psql puts a column's name and a rule above its rows.
var psqlHeader = regexp.MustCompile(`^\s*[\w?]+[ \t]*(\r\n?|\n)-{3,}[ \t]*(\r\n?|\n)`)

// isRow reports whether a record has more than a geometry in it, as a table's row does.
func isRow(text string) bool {
	return !wkx.Whole(text) && strings.ContainsAny(text[strings.LastIndexByte(text, ')')+1:], ",;\t|") && strings.Count(text, "(") == strings.Count(text, ")")
}

func read(_ context.Context, in *codec.Input) error {
	w := in.Text
	w.Take(len(psqlHeader.Find(w.Buf[:min(len(w.Buf), 64<<10)])))
	for {
		var ends []int
		at := 0
		for at < len(w.Buf) {
			n, whole := cut(w.Buf[at:], w.EOF)
			if !whole {
				break
			}
			at += n
			ends = append(ends, at)
		}
		text, line := w.Take(at)
		if err := in.Emit(func(*codec.Notes) (*geo.Layer, error) { return parse(text, ends, line) }); err != nil || w.EOF {
			return err
		}
		if err := w.More(); err != nil {
			return err
		}
	}
}

// cut returns the length of the first record of text, with its line end. A
// record goes on while a bracket is open, or while it is only a type's name.
func cut(text []byte, atEOF bool) (n int, whole bool) {
	depth := 0
	start := bytes.TrimLeft(text, " \t")
	comment := bytes.HasPrefix(start, []byte("#")) || bytes.HasPrefix(start, []byte("--"))
	for i, c := range text {
		switch {
		case c > ')':
		case c == '(' && !comment:
			if depth++; depth > codec.MaxDepth {
				return i + 1, true
			}
		case c == ')':
			depth--
		case c == '\n' || c == '\r':
			if depth <= 0 && (comment || i == 0 || text[i-1] == ')' || !bareName.Match(text[max(i-40, 0):i]) || i > 1000) {
				return i + 1, true
			}
			// A type's name where a number is due shows that a bracket is missing.
			if depth > 0 && newGeometry.Match(text[i+1:min(i+40, len(text))]) && !inCollection.Match(text[:min(i, 100)]) {
				return i + 1, true
			}
		}
	}
	return len(text), atEOF
}

var (
	bareName     = regexp.MustCompile(`(?i)((POINT|STRING|POLYGON|COLLECTION|CURVE|SURFACE)\s*Z?M?|SRID=\d+;)\s*$`)
	newGeometry  = regexp.MustCompile(`(?i)^\s*(SRID|MULTI|POINT|LINE|POLY|GEOM)`)
	inCollection = regexp.MustCompile(`(?i)COLLECTION|CURVE|SURFACE`)
)

// geometryText strips what shells, SQL and spreadsheets put round a geometry.
// Nothing is left of a blank line or a comment.
func geometryText(record []byte) string {
	text := strings.Trim(string(record), " \t\r\n\"',;\x1a\ufeff“”")
	if strings.HasPrefix(text, "#") || strings.HasPrefix(text, "--") || codec.IsFrame(text) {
		return ""
	}
	return text
}

func parse(text []byte, ends []int, line int) (*geo.Layer, error) {
	piece := &geo.Layer{Features: make([]geo.Feature, 0, len(ends))}
	var slab codec.Slab
	start := 0
	for _, end := range ends {
		if record := geometryText(text[start:end]); record == `\N` || strings.EqualFold(record, "NULL") {
			piece.Features = append(piece.Features, geo.Feature{})
		} else if record != "" {
			g, err := wkx.Parse(record, &piece.CRS, &slab)
			if err != nil && isRow(record) {
				err = option.Errorf("--from", "%w; if the file is a table, give --from csv", err)
			}
			if err != nil {
				return nil, codec.AtLine(line+codec.Lines(text[:start]), err)
			}
			piece.Features = append(piece.Features, geo.Feature{Geometry: g})
		}
		start = end
	}
	return piece, nil
}

type writer struct {
	out *codec.Output
	// labelled says that some line has an SRID.
	labelled bool
}

func (w *writer) Add(head *geo.Layer, features []geo.Feature) error {
	prefix := ""
	if head.CRS.EPSG != 0 && !head.CRS.Assumed && len(features) > 0 {
		prefix, w.labelled = fmt.Sprintf("SRID=%d;", head.CRS.EPSG), true
	}
	return w.out.Emit(func(notes *codec.Notes) (text []byte, err error) {
		codec.LostMembers(notes, features)
		for i := range features {
			f := &features[i]
			if f.ID != "" {
				notes.Add("WKT holds only geometry, so the ids are dropped")
			}
			for name := range f.Properties.All() {
				notes.Name("WKT holds only geometry, so these properties are dropped (CSV would keep them): %s", name)
			}
			line := "GEOMETRYCOLLECTION EMPTY"
			if f.Geometry.Type == geo.None {
				notes.Add("WKT has no missing geometry; it is written as " + line)
			} else if line, err = wkx.Text(&f.Geometry, notes); err != nil {
				return nil, err
			}
			text = append(append(append(text, prefix...), line...), '\n')
		}
		return text, nil
	})
}

func (w *writer) Finish(head *geo.Layer) error {
	if !w.labelled {
		codec.LostCRS(w.out.Notes, "WKT", head.CRS)
	}
	codec.LostLayerMembers(w.out.Notes, head)
	return nil
}

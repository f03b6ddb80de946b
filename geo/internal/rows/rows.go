// Package rows splits delimited text into cells. Unlike encoding/csv it takes any
// line end, leaves those inside cells alone, bounds a row's size, and keeps an
// unquoted geometry in one piece.
package rows

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strings"

	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/wkx"
)

// A Dialect says how cells are parted.
type Dialect struct {
	Separator byte
	// Padded says that the spaces round an unquoted cell are not part of it.
	Padded bool
}

// A Row is one record.
type Row struct {
	Cells []string
	Line  int
	// Unended says that the text stops with no line end.
	Unended bool
}

// Blank reports whether the row holds nothing but white space.
func (r Row) Blank() bool {
	for _, cell := range r.Cells {
		if strings.Trim(cell, " \t\x1a") != "" {
			return false
		}
	}
	return true
}

// Cell returns cell i, or "" if the row has none.
func (r Row) Cell(i int) string {
	if i < 0 || i >= len(r.Cells) {
		return ""
	}
	return r.Cells[i]
}

// A Reader takes rows from a window.
type Reader struct {
	Dialect
	W     *codec.Window
	Notes *codec.Notes
	// Sampling lets the reader shorten long cells that hold no geometry. Under a
	// wrong separator, one cell can be the whole file.
	Sampling bool

	text []byte
	ends []int
}

// longCell is what a sample keeps of a cell.
const longCell = 1 << 20

// maxCells keeps a row of nothing but separators from taking 24 times its size.
const maxCells = 100_000

var (
	// ErrUnfinished is the error of Buffered at the end of the window.
	ErrUnfinished = errors.New("the row goes on")
	errOpenQuote  = errors.New(`a quote is never closed; the file is cut short, or a " inside a quoted cell needs doubling`)
	errTooWide    = errors.New("a row has more than 100,000 cells, which is the limit")
)

// Next returns the next row that is not blank, or io.EOF.
func (r *Reader) Next() (Row, error) {
	for {
		row, err := r.Buffered()
		if err != ErrUnfinished {
			return row, err
		}
		if err := r.W.More(); err != nil {
			return Row{}, err
		}
	}
}

// Buffered is like Next, but reads nothing into the window.
func (r *Reader) Buffered() (Row, error) {
	for {
		if len(r.W.Buf) == 0 && r.W.EOF {
			return Row{}, io.EOF
		}
		n, err := r.cut(r.W.Buf)
		switch {
		case n >= len(r.W.Buf) && !r.W.EOF:
			return Row{}, ErrUnfinished
		case err != nil:
			return Row{}, codec.AtLine(r.W.Line, err)
		}
		row := Row{Cells: r.cells(), Unended: n == len(r.W.Buf)}
		if _, row.Line = r.W.Take(min(n+1, len(r.W.Buf))); !row.Blank() {
			return row, nil
		}
	}
}

func (r *Reader) cells() []string {
	cells := make([]string, len(r.ends))
	text, start := string(r.text), 0
	for i, end := range r.ends {
		cells[i] = text[start:end]
		if mended := codec.Mend(r.text[start:end], r.Notes); len(mended) != end-start {
			cells[i] = string(mended)
		}
		start = end
	}
	return cells
}

// cut unquotes the first row of buf into r.text and r.ends, and returns where its line end is.
func (r *Reader) cut(buf []byte) (i int, err error) {
	r.text, r.ends = r.text[:0], r.ends[:0]
	for ; len(r.ends) < maxCells; i++ {
		first := i
		for first < len(buf) && buf[first] == ' ' {
			first++
		}
		quoted := first < len(buf) && buf[first] == '"'
		if quoted {
			if i, err = r.unquote(buf, first+1); err != nil {
				return len(buf), err
			}
		}
		end := i + r.bareLength(buf[i:])
		if end == len(buf) && !r.W.EOF {
			return end, nil // before copying what will be cut again
		}
		bare := buf[i:end]
		if r.Sampling && len(bare) > longCell && (quoted || !opensGeometry(string(bare[:longCell]))) {
			bare = bare[:longCell]
		}
		if r.Padded && !quoted || quoted && len(bytes.Trim(bare, " ")) == 0 {
			bare = bytes.Trim(bare, " ")
		} else if quoted {
			r.Notes.Add(`some cells go on after their closing quote, and may be misread; a " inside a quoted cell needs doubling, not a backslash`)
		}
		r.text = append(r.text, bare...)
		r.ends = append(r.ends, len(r.text))
		if i = end; i == len(buf) || buf[i] != r.Separator {
			return i, nil
		}
	}
	return 0, errTooWide
}

// opensGeometry reports whether text is the start of a geometry that goes on.
func opensGeometry(text string) bool {
	opened := strings.Count(text, "(")
	return wkx.Resembles(text) && (opened == 0 || opened > strings.Count(text, ")"))
}

// unquote copies the cell whose text starts at buf[start], and returns where it ends.
func (r *Reader) unquote(buf []byte, start int) (int, error) {
	// The end is found first, so that a cell which has none is not copied.
	end := start
	for {
		n := bytes.IndexByte(buf[end:], '"')
		if n < 0 {
			return 0, errOpenQuote
		}
		for end += n; end+1 < len(buf) && buf[end] == '"' && buf[end+1] == '"'; {
			end += 2
		}
		if end < len(buf) && buf[end] == '"' {
			break
		}
	}
	for piece := range bytes.SplitSeq(buf[start:end], []byte(`""`)) {
		r.text = append(append(r.text, piece...), '"')
	}
	r.text = r.text[:len(r.text)-1]
	return end + 1, nil
}

var sridPrefix = regexp.MustCompile(`(?i)^ *SRID=\d+$`)

// bareLength returns the length of the unquoted cell at the start of buf.
func (r *Reader) bareLength(buf []byte) int {
	depth, first := 0, true
	separator := r.Separator
	for i, c := range buf {
		if c > ')' && c != separator {
			continue
		}
		switch {
		case c == '\n' || c == '\r':
			return i
		case c == separator && depth == 0 && (c != ';' || i > 20 || i < 6 || !sridPrefix.Match(buf[:i])):
			return i
		case c == '(' && (depth > 0 || first && i < 60 && wkx.Resembles(string(buf[:i+1]))):
			depth++
		case c == ')':
			depth, first = max(depth-1, 0), false
		}
	}
	return len(buf)
}

package gtfs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/rows"
)

// A missingFile is the name of a file that the feed lacks.
type missingFile string

func (m missingFile) Error() string { return "the feed has no " + string(m) }

// path finds a file. Those that do not identify a feed are sought beside the ones that do.
func (f *feed) path(file string) (string, error) {
	names := slices.Clone(f.in.Names)
	if !holds(file) {
		folder := path.Dir(names[0])
		entries, err := fs.ReadDir(f.in.Files, folder)
		if err != nil {
			return "", err
		}
		for _, entry := range entries {
			names = append(names, path.Join(folder, entry.Name()))
		}
	}
	switch found := slices.DeleteFunc(names, func(name string) bool { return !strings.EqualFold(path.Base(name), file) }); len(found) {
	case 0:
		return "", missingFile(file)
	case 1:
		return found[0], nil
	default:
		return "", fmt.Errorf("it holds several feeds (%s); unpack it and name their folders", codec.List(found))
	}
}

// each calls add with the named cells of each row of a file. The first few columns are required.
func (f *feed) each(ctx context.Context, file string, required int, add func(cells []string) error, names ...string) error {
	name, err := f.path(file)
	if err != nil {
		return err
	}
	r, err := f.in.Files.Open(name)
	if err != nil {
		return err
	}
	err = cmp.Or(f.scan(ctx, r, required, add, names), r.Close())
	if fault, ok := errors.AsType[*codec.Fault](err); ok {
		return fmt.Errorf("%s, line %d: %w", file, fault.Line, fault.Err)
	} else if err != nil {
		return fmt.Errorf("%s: %w", file, err)
	}
	return nil
}

func (f *feed) scan(ctx context.Context, file io.Reader, required int, add func([]string) error, names []string) error {
	w, err := codec.NewWindow(file, f.in.Encoding)
	if err != nil {
		return err
	}
	r := rows.Reader{Dialect: rows.Dialect{Separator: separator(w.Buf), Padded: true}, W: w, Notes: f.in.Notes}
	header, err := r.Next()
	if err == io.EOF {
		return errEmpty
	} else if err != nil {
		return err
	}
	columns, cells := make([]int, len(names)), make([]string, len(names))
	for i, name := range names {
		columns[i] = slices.IndexFunc(header.Cells, func(cell string) bool { return strings.EqualFold(strings.TrimSpace(cell), name) })
		if columns[i] < 0 && i < required {
			return fmt.Errorf("there is no column %s", name)
		}
	}
	for ctx.Err() == nil {
		row, err := r.Next()
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		if row.Unended && len(row.Cells) <= slices.Max(columns[:required]) {
			return codec.AtLine(row.Line, errors.New("the file seems to be cut short"))
		}
		for i, column := range columns {
			cells[i] = row.Cell(column)
		}
		if err := add(cells); err != nil {
			return codec.AtLine(row.Line, err)
		}
	}
	return ctx.Err()
}

// separator is a comma, unless a spreadsheet has saved the file its own way.
func separator(text []byte) byte {
	if i := slices.IndexFunc(text, func(c byte) bool { return c == ',' || c == ';' || c == '\t' }); i >= 0 {
		return text[i]
	}
	return ','
}

var errEmpty = errors.New("the file is empty")

// unlessAbsent returns err, unless it only says that a file is missing or empty.
func unlessAbsent(err error) error {
	if _, missing := errors.AsType[missingFile](err); missing || errors.Is(err, errEmpty) {
		return nil
	}
	return err
}

// A quantity is what a cell holds, and the most that it may be either side of 0.
type quantity struct {
	name  string
	limit float64
}

var (
	sequence  = quantity{"sequence number", 1e18}
	longitude = quantity{"longitude", 180}
	latitude  = quantity{"latitude", 90}
)

func (q quantity) parse(cell string) (float64, error) {
	v, err := strconv.ParseFloat(strings.Replace(strings.TrimSpace(cell), ",", ".", 1), 64)
	if err != nil || !(-q.limit <= v && v <= q.limit) {
		return 0, fmt.Errorf("%s is not a %s", codec.Quote(cell), q.name)
	}
	return v, nil
}

// warnOf records a warning whose %s stands for the first few names, if there are any.
func (f *feed) warnOf(text string, names []string) {
	const few = 5
	slices.Sort(names)
	if names = slices.Compact(names); len(names) == 0 {
		return
	}
	list := codec.List(names[:min(few, len(names))])
	if len(names) > few {
		list += fmt.Sprintf(" and %d more", len(names)-few)
	}
	f.in.Notes.Add(fmt.Sprintf(text, list))
}

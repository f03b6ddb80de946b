package csv

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/rows"
	"github.com/unlap/unlap/geo/internal/wkx"
	"github.com/unlap/unlap/internal/option"
)

// sampleRows is how far down the first geometry is sought.
const sampleRows = 1000

// A layout is how a table is to be read.
type layout struct {
	separator byte
	sample    []rows.Row
	header    int // within the sample, or -1
	geometry  int // the column, or -1
}

var (
	separatorHint  = regexp.MustCompile(`(?i)^"?sep=([,;|\t:^~])"?[,;\t ]*(\r\n?|\n|$)`)
	brokenGeometry = regexp.MustCompile(`\(\s*-?[\d.]+\s+-?\d`)
	geometryName   = regexp.MustCompile(`(?i)^\s*_*(e?wk[tb]|(the|wk[tb])?[_ ]?geom(etry|etrie|etria)?([_ ]?wk[tb])?|geog(raphy)?|shape|way|geo_?shape|geojson|(encoded_|overview_)?polyline[56]?|st_as\w+)\s*$`)
)

// isNull recognises what databases, spreadsheets and R write for a missing geometry.
func isNull(cell string) bool {
	cell = strings.TrimSpace(cell)
	return len(cell) < 5 && slices.Contains([]string{"", `\N`, "NULL", "NA", "N/A", "#N/A", "NONE", "NAN"}, strings.ToUpper(cell))
}

// samples returns the first rows in w under each likely separator, without
// taking them. enough says that reading more would not help.
func samples(w *codec.Window) (layouts []layout, enough bool, err error) {
	separators := []byte(",;\t|")
	if hint := separatorHint.FindSubmatch(w.Buf); hint != nil {
		separators = hint[1]
	}
	for _, separator := range separators {
		r := rows.Reader{Dialect: rows.Dialect{Separator: separator}, W: new(*w), Notes: new(codec.Notes), Sampling: true}
		r.W.Take(len(separatorHint.Find(w.Buf)))
		l := layout{separator: separator, header: -1, geometry: -1}
		for len(l.sample) < sampleRows {
			row, rowErr := r.Buffered()
			if rowErr != nil {
				if _, placed := errors.AsType[*codec.Fault](rowErr); placed && err == nil {
					err = rowErr
				}
				break
			}
			l.sample = append(l.sample, row)
		}
		enough = enough || w.EOF || len(l.sample) == sampleRows
		layouts = append(layouts, l)
	}
	return layouts, enough, err
}

// detect finds the separator, the header and the geometry column. Only under the
// right separator is a geometry a cell of its own, so content is the best guide.
func detect(w *codec.Window, column string, polylines bool) (layout, error) {
	for {
		layouts, enough, rowErr := samples(w)
		if column == "" {
			// Other spellings count only where there is no WKT, beside which they are properties.
			spellings := []func(string) bool{wkx.Whole}
			if polylines {
				spellings[0] = isPolyline
			} else if enough {
				spellings = append(spellings, isGeoJSON, isPolyline)
			}
			for _, isGeometry := range spellings {
				for _, l := range layouts {
					if found, err := l.byContent(isGeometry); found {
						return l, err
					}
				}
			}
		} else if l, found := byName(layouts, func(name string) bool { return strings.EqualFold(strings.TrimSpace(name), column) }); found {
			return l, nil
		}
		if enough {
			return lastResort(layouts, column, rowErr)
		}
		if err := w.More(); err != nil {
			return layout{}, err
		}
	}
}

func lastResort(layouts []layout, column string, rowErr error) (layout, error) {
	if l, found := byName(layouts, geometryName.MatchString); found && column == "" {
		return l, nil
	}
	l, found := byName(layouts, func(string) bool { return true })
	switch {
	case rowErr != nil:
		return l, rowErr
	case !found:
		return l, errors.New("the file is empty but for separators")
	case column != "":
		return l, option.Errorf("--geometry", "there is no column %s; give --geometry with one of %s", codec.Quote(column), codec.List(l.sample[0].Cells))
	case len(l.sample) > 1:
		return l, option.Errorf("--geometry", "none of the columns %s holds WKT, hex WKB, GeoJSON or encoded polylines; name the one that does with --geometry, or make one with ogr2ogr or QGIS", codec.List(l.sample[0].Cells))
	}
	l.geometry = -1
	return l, nil
}

// byName takes the first row with a wanted cell for the header, under the
// separator that gives it most cells.
func byName(layouts []layout, wanted func(string) bool) (best layout, found bool) {
	for _, l := range layouts {
		for i, row := range l.sample {
			if l.geometry = slices.IndexFunc(row.Cells, wanted); l.geometry >= 0 {
				if l.header = i; !found || len(row.Cells) > len(best.sample[best.header].Cells) {
					best, found = l, true
				}
				break
			}
		}
	}
	return best, found
}

func (l *layout) byContent(isGeometry func(string) bool) (found bool, err error) {
	for i, row := range l.sample {
		var columns []int
		for column, cell := range row.Cells {
			if isGeometry(cell) {
				columns = append(columns, column)
			}
		}
		if columns != nil {
			l.geometry = columns[0]
			l.findHeader(l.sample[:i], len(row.Cells))
			return true, l.choose(columns, row.Line)
		}
	}
	return false, nil
}

// findHeader looks among the rows above the first geometry, which may also be
// titles or records with no geometry.
func (l *layout) findHeader(above []rows.Row, width int) {
	for _, fits := range []func(rows.Row) bool{
		func(r rows.Row) bool { return geometryName.MatchString(r.Cell(l.geometry)) },
		func(r rows.Row) bool {
			name := r.Cell(l.geometry)
			return !isNull(name) && !wkx.Resembles(name) && !brokenGeometry.MatchString(name) && !isRule(r)
		},
	} {
		for i, row := range slices.Backward(above) {
			if fits(row) {
				l.header = i
				return
			}
		}
	}
	l.header = slices.IndexFunc(above, func(r rows.Row) bool { return len(r.Cells) >= width && isNull(r.Cell(l.geometry)) })
}

var errSeveral = errors.New("several columns hold geometry")

// choose settles on one of several geometry columns, if its name is the only usual one.
func (l *layout) choose(columns []int, line int) error {
	if len(columns) == 1 {
		return nil
	}
	if l.header < 0 {
		return codec.AtLine(line, option.Errorf("--geometry", "%w; add a header, and name one with --geometry", errSeveral))
	}
	var names []string
	usual := 0
	for _, column := range columns {
		name := strings.TrimSpace(l.sample[l.header].Cell(column))
		if names = append(names, name); geometryName.MatchString(name) {
			l.geometry = column
			usual++
		}
	}
	if usual != 1 {
		return codec.AtLine(line, option.Errorf("--geometry", "%w; give --geometry with one of %s", errSeveral, codec.List(names)))
	}
	return nil
}

func isRule(row rows.Row) bool { return len(row.Cells) == 1 && codec.IsFrame(row.Cells[0]) }

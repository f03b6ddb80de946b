package gpkg

import (
	"context"
	"fmt"
	"strings"
	"time"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/unlap/unlap/geo/internal/codec"
)

// A view is a program, which may never end. These limits on it grow with the
// file, so that one which joins or picks from real tables stays far below them.
const (
	viewRows        = 500_000
	bytesPerViewRow = 16 // of the file, for each further row
	viewGrowth      = 64 // times the file's size, beyond one record's limit
)

// viewTime bounds the work that gives no row, such as sorting an endless list.
// Unless the file has a recursive view, each megabyte of it adds a second.
var viewTime = 6 * time.Second

// checkViews runs a layer through once if it is a view, or with "" the views
// that stand for the standard's own tables, and fails if one passes the limits.
func (db *database) checkViews(layer string) {
	for _, view := range db.column(`SELECT name FROM sqlite_master WHERE type = 'view' AND iif(?1 = '', name LIKE 'gpkg%', name = ?1 COLLATE NOCASE)`, layer) {
		db.checkView(view)
	}
}

func (db *database) checkView(view string) {
	size := db.number(`SELECT page_count * page_size FROM pragma_page_count, pragma_page_size`)
	rows, bytes, patience := viewRows+size/bytesPerViewRow, codec.MaxRecord+viewGrowth*size, viewTime
	if db.column(`SELECT 1 FROM sqlite_master WHERE type = 'view' AND sql LIKE '%recursive%'`) == nil {
		patience += time.Duration(size>>20) * time.Second
	}
	totals := []string{"0"}
	for _, column := range db.column(`SELECT name FROM pragma_table_xinfo(?)`, view) {
		totals = append(totals, "total(octet_length("+quote(column)+"))")
	}
	if db.err != nil {
		return
	}
	if _, db.err = sqlite.Limit(db.conn, sqlite3.SQLITE_LIMIT_LENGTH, codec.MaxRecord); db.err != nil {
		return
	}
	// One row comes of it, since the driver can be interrupted only before the first.
	outer := db.ctx
	ctx, stop := context.WithTimeout(outer, patience)
	defer stop()
	db.ctx = ctx
	passed := ""
	db.each(fmt.Sprintf(`SELECT count(*), %s FROM (SELECT * FROM %s LIMIT %d)`, strings.Join(totals, ", "), quote(view), rows+1), nil, func(cells []any) error {
		if sum(cells[:1]) > float64(rows) {
			passed = fmt.Sprintf("%d rows", rows)
		} else if sum(cells[1:]) > float64(bytes) {
			passed = fmt.Sprintf("%d MiB", bytes>>20)
		}
		return nil
	})
	if db.ctx = outer; db.err != nil && ctx.Err() != nil && outer.Err() == nil {
		passed = fmt.Sprintf("%.0f seconds", patience.Seconds())
	} else if errorCode(db.err) == sqlite3.SQLITE_TOOBIG {
		passed = fmt.Sprintf("%d MiB in a cell", codec.MaxRecord>>20)
	}
	if passed != "" {
		db.err = fmt.Errorf("the view %s passes the limit of %s for a file of this size; if it does end, copy it to a table with ogr2ogr", codec.Quote(view), passed)
	}
}

func sum(cells []any) (total float64) {
	for _, cell := range cells {
		switch v := cell.(type) {
		case int64:
			total += float64(v)
		case float64:
			total += v
		}
	}
	return total
}

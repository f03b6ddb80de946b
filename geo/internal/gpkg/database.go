package gpkg

import (
	"cmp"
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/unlap/unlap/geo/internal/codec"
)

// lockWait is long enough for another run to write a city's roads.
var lockWait = 30 * time.Second

// A database is one transaction on a GeoPackage, under SQLite's own locks. It
// remembers its first error, so that statements can follow each other plainly.
type database struct {
	ctx  context.Context
	path string
	pool *sql.DB
	conn *sql.Conn
	err  error
}

// A connector opens a file with the driver that has GeoPackage's functions.
type connector string

func (c connector) Connect(context.Context) (driver.Conn, error) { return c.Driver().Open(string(c)) }

func (connector) Driver() driver.Driver { return spatialDriver() }

// open starts a transaction with the statement begin. The caller must Abort or
// Commit it, even if it has failed.
func open(ctx context.Context, path, options, begin string) *database {
	abs, err := filepath.Abs(path)
	uri := url.URL{
		Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(abs), "/"),
		RawQuery: fmt.Sprintf("%s&_pragma=busy_timeout(%d)", options, lockWait.Milliseconds()),
	}
	db := &database{ctx: ctx, path: path, pool: sql.OpenDB(connector(uri.String())), err: err}
	if db.err == nil {
		db.conn, db.err = db.pool.Conn(ctx)
	}
	db.exec(begin)
	return db
}

// Commit ends the transaction and closes the file.
func (db *database) Commit() error {
	db.ctx = context.WithoutCancel(db.ctx)
	db.exec("COMMIT")
	db.Abort()
	return writeError(db.err)
}

// Abort closes the file, which takes back whatever was not committed.
func (db *database) Abort() {
	db.close()
	// After a failed write, SQLite leaves the rollback to whoever opens the file next.
	if code := errorCode(db.err); (code == sqlite3.SQLITE_IOERR || code == sqlite3.SQLITE_FULL) && journalSize(db.path, "-journal") > 0 {
		open(context.WithoutCancel(db.ctx), db.path, "mode=rw", "SELECT 1 FROM sqlite_master").close()
	}
}

func (db *database) close() {
	// Nothing is left to save, and a journal that stays is rolled back later.
	if db.conn != nil {
		_ = db.conn.Close()
	}
	_ = db.pool.Close()
}

func (db *database) fail(err error) { db.err = cmp.Or(db.err, err) }

func (db *database) exec(query string, args ...any) {
	if db.err == nil {
		_, db.err = db.conn.ExecContext(db.ctx, query, args...)
	}
}

// each calls use with the cells of each row, which it may not keep.
func (db *database) each(query string, args []any, use func(cells []any) error) {
	if db.err != nil {
		return
	}
	rows, err := db.conn.QueryContext(db.ctx, query, args...)
	if db.err = err; err != nil {
		return
	}
	names, err := rows.Columns()
	cells, targets := make([]any, len(names)), make([]any, len(names))
	for i := range cells {
		targets[i] = &cells[i]
	}
	for err == nil && rows.Next() {
		if err = rows.Scan(targets...); err == nil {
			err = use(cells)
		}
	}
	db.err = cmp.Or(err, rows.Err(), rows.Close())
}

// texts returns the rows of a small query, with "" for null.
func (db *database) texts(query string, args ...any) (result [][]string) {
	db.each(query, args, func(cells []any) error {
		row := make([]string, len(cells))
		for i, cell := range cells {
			if cell != nil {
				row[i] = fmt.Sprint(cell)
			}
		}
		result = append(result, row)
		return nil
	})
	return result
}

// column returns the first cell of each row of a small query.
func (db *database) column(query string, args ...any) (cells []string) {
	for _, row := range db.texts(query, args...) {
		cells = append(cells, row[0])
	}
	return cells
}

// number returns the one integer that a query gives, or 0.
func (db *database) number(query string, args ...any) (n int64) {
	db.each(query, args, func(cells []any) error {
		n, _ = cells[0].(int64)
		return nil
	})
	return n
}

// has reports whether there is a table, view or other object with a name.
func (db *database) has(name string) bool {
	return db.column(`SELECT 1 FROM sqlite_master WHERE name = ? COLLATE NOCASE`, name) != nil
}

func (db *database) hasColumn(table, name string) bool {
	return db.column(`SELECT 1 FROM pragma_table_xinfo(?) WHERE name = ? COLLATE NOCASE`, table, name) != nil
}

// works reports whether do succeeds, and forgets it if a statement is refused.
func (db *database) works(do func()) bool {
	if db.err != nil {
		return false
	}
	do()
	if code := errorCode(db.err); code == sqlite3.SQLITE_ERROR || code == sqlite3.SQLITE_CONSTRAINT {
		db.err = nil
		return false
	}
	return db.err == nil
}

func quote(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

// errorCode returns SQLite's primary code for err, or 0.
func errorCode(err error) int {
	if e, ok := errors.AsType[*sqlite.Error](err); ok {
		return e.Code() & 0xff
	}
	return 0
}

var errLocked = errors.New("another program keeps it locked; finish or close it there, and try again")

func readError(err error) error {
	switch code := errorCode(err); {
	case code == 0:
		return err
	case code == sqlite3.SQLITE_BUSY:
		return errLocked
	case strings.Contains(err.Error(), "no such function"):
		return fmt.Errorf("the layer needs an SQL function that unlap lacks (%s); copy it to a table with ogr2ogr", codec.Quote(err.Error()))
	}
	return fmt.Errorf("it is damaged, cut short, or not a GeoPackage: %s", codec.Quote(err.Error()))
}

func writeError(err error) error {
	switch errorCode(err) {
	case 0:
		return err
	case sqlite3.SQLITE_BUSY:
		return errLocked
	}
	return fmt.Errorf("the disk may be full or the old file damaged: %s", codec.Quote(err.Error()))
}

// journals are what SQLite adds to a file's name for changes that are not yet in it.
var journals = []string{"-wal", "-journal"}

// journalSize returns -1 if there is no such journal. SQLite keeps it beside the real file, not a link.
func journalSize(path, suffix string) int64 {
	if real, err := filepath.EvalSymlinks(path); err == nil {
		path = real
	}
	if info, err := os.Stat(path + suffix); err == nil {
		return info.Size()
	}
	return -1
}

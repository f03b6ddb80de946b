package gpkg

import (
	"context"
	"errors"
	"fmt"
	"os"

	sqlite3 "modernc.org/sqlite/lib"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/internal/atomicfile"
)

// write adds a layer in a transaction that ends with the batch. An existing
// GeoPackage is changed in place, since a program that has it open would go on
// writing its journal for the old file if a new one took its name.
func write(ctx context.Context, out *codec.Output, layer *geo.Layer) (err error) {
	db, ok := out.Batch.Held(out.Path).(*database)
	if !ok {
		if db, err = begin(ctx, out); err != nil {
			return err
		}
		out.Batch.Hold(out.Path, db)
	}
	db.ctx = ctx
	if db.addLayer(out, layer); db.err != nil {
		return codec.AtLine(0, writeError(db.err))
	}
	return nil
}

func begin(ctx context.Context, out *codec.Output) (*database, error) {
	info, err := os.Stat(out.Path)
	if err != nil {
		return beginDraft(ctx, out)
	}
	if err := atomicfile.Check(out.Path); err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, codec.AtLine(0, errors.New("a GeoPackage must be written to a real file, or to standard output"))
	}
	db := open(ctx, out.Path, "mode=rw", "BEGIN EXCLUSIVE")
	if errorCode(db.err) == sqlite3.SQLITE_NOTADB { // any other file is simply replaced
		db.Abort()
		return beginDraft(ctx, out)
	}
	db.checkViews("")
	db.checkLength(out.Path)
	return db, nil
}

func beginDraft(ctx context.Context, out *codec.Output) (*database, error) {
	// SQLite would take the journals of a deleted file for those of the new one.
	for _, suffix := range journals {
		if journalSize(out.Path, suffix) > 0 {
			return nil, codec.AtLine(0, fmt.Errorf("another program has changes to an earlier file of this name in %s; close it there, or write another file", out.Path+suffix))
		}
	}
	if journalSize(out.Path, "-wal") == 0 {
		out.Batch.Remove(out.Path + "-wal")
		out.Batch.Remove(out.Path + "-shm")
	}
	draft, err := out.Batch.Reserve(out.Path)
	if err != nil {
		return nil, err
	}
	// A draft that fails is thrown away, so it needs no journal.
	return open(ctx, draft, "_pragma=journal_mode(off)&_pragma=synchronous(off)", "BEGIN"), nil
}

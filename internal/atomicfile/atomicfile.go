// Package atomicfile replaces files all at once or not at all. New contents go
// to hidden drafts beside their targets, and are renamed when all are complete.
// A database is instead changed in place, by a transaction that ends with them.
package atomicfile

import (
	"bufio"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// A Batch is a set of files that appear together. It is for one goroutine.
type Batch struct {
	drafts   []draft
	removals []string
	changes  []held
}

type draft struct {
	path, target string
	// first says that the draft may not replace a file.
	first bool
}

// A Change is a transaction on one file. Both methods end it, and Abort may follow Commit.
type Change interface {
	Commit() error
	Abort()
}

type held struct {
	Change
	path, target string
}

type key struct{}

// Begin returns a context in which Write and Do, and so geofile's writers, only
// prepare their files. The caller defers Abort, and calls Commit when all is well.
func Begin(ctx context.Context) (context.Context, *Batch) {
	b := new(Batch)
	return context.WithValue(ctx, key{}, b), b
}

// Do calls prepare with the batch of ctx, or else with a new one that it commits
// if prepare succeeds and ctx has not ended.
func Do(ctx context.Context, prepare func(*Batch) error) error {
	if b, ok := ctx.Value(key{}).(*Batch); ok {
		return prepare(b)
	}
	var b Batch
	defer b.Abort()
	if err := prepare(&b); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return b.Commit()
}

// Write replaces a file by what write writes. The writer is buffered.
func Write(ctx context.Context, path string, write func(io.Writer) error) error {
	return Do(ctx, func(b *Batch) error { return b.Write(path, write) })
}

// Write makes a draft of path from what write writes. The writer is buffered.
func (b *Batch) Write(path string, write func(io.Writer) error) error {
	return b.Fill(path, func(f *os.File) error {
		buffer := bufio.NewWriterSize(f, 64<<10)
		if err := write(buffer); err != nil {
			return err
		}
		return buffer.Flush()
	})
}

// Check returns the error that writing path would meet at its start, such as a
// missing folder, so that a caller can fail before its long work.
func Check(path string) error {
	if isDevice(path) {
		return nil
	}
	var b Batch
	defer b.Abort()
	return b.Fill(path, func(*os.File) error { return nil })
}

// Fill calls fill with an empty draft of path. A device or a named pipe cannot
// be replaced, so it is written directly.
func (b *Batch) Fill(path string, fill func(*os.File) error) error {
	f, err := b.create(path)
	if err != nil {
		return cannotWrite(path, err)
	}
	err = fill(f)
	if closeErr := f.Close(); err == nil {
		err = closeErr
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && pathErr.Path == f.Name() {
		return cannotWrite(path, pathErr)
	}
	return err
}

// Reserve makes an empty draft of path, and returns its name. If there is no
// such file now, Commit fails rather than replace one that has appeared since.
func (b *Batch) Reserve(path string) (name string, err error) {
	_, missing := os.Stat(path)
	err = b.Fill(path, func(f *os.File) error {
		name = f.Name()
		return nil
	})
	if last := len(b.drafts) - 1; err == nil && missing != nil {
		b.drafts[last].first = true
	}
	return name, err
}

// Hold makes the batch end a change to path.
func (b *Batch) Hold(path string, change Change) {
	b.changes = append(b.changes, held{change, path, resolve(path)})
}

// Held returns the change to path that the batch holds, or nil.
func (b *Batch) Held(path string) Change {
	for _, h := range b.changes {
		if h.target == resolve(path) {
			return h.Change
		}
	}
	return nil
}

// Remove makes Commit delete path, if it exists and the batch does not write it.
func (b *Batch) Remove(path string) { b.removals = append(b.removals, path) }

// Commit ends every change and puts every draft in its place. What is likeliest
// to fail comes first, while the other files are still as they were.
func (b *Batch) Commit() error {
	for _, h := range b.changes {
		if err := h.Commit(); err != nil {
			return fmt.Errorf("cannot write %s: %w", h.path, err)
		}
	}
	for _, first := range []bool{true, false} {
		for _, d := range b.drafts {
			if d.first != first {
				continue
			}
			if err := d.place(); err != nil {
				return cannotWrite(d.target, err)
			}
		}
	}
	done := *b
	*b = Batch{}
	for _, path := range done.removals {
		if slices.ContainsFunc(done.drafts, func(d draft) bool { return d.target == resolve(path) }) {
			continue
		}
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

func (d draft) place() error {
	if !d.first {
		return os.Rename(d.path, d.target)
	}
	// Unlike a rename, a link fails if the name is taken. Some file systems have none.
	if os.Link(d.path, d.target) == nil {
		return os.Remove(d.path)
	}
	if _, err := os.Stat(d.target); err == nil {
		return errors.New("another program made a file of that name meanwhile; run again")
	}
	return os.Rename(d.path, d.target)
}

// Abort takes back the changes and deletes the drafts that were not committed.
func (b *Batch) Abort() {
	for _, h := range b.changes {
		h.Abort()
	}
	for _, d := range b.drafts {
		_ = os.Remove(d.path) // the failure that led here is the one to report
	}
	*b = Batch{}
}

func (b *Batch) create(path string) (*os.File, error) {
	if isDevice(path) {
		return os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	}
	target := resolve(path)
	old, err := os.Stat(target)
	exists := err == nil
	if exists && old.IsDir() {
		return nil, errors.New("it is a folder")
	}
	if exists && old.Mode().Perm()&0o200 == 0 {
		return nil, errors.New("it is read-only")
	}
	name := filepath.Join(filepath.Dir(target), ".unlap-"+rand.Text()[:12]+".tmp")
	f, err := os.OpenFile(name, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no folder %s", filepath.Dir(path))
	} else if err != nil {
		return nil, err
	}
	b.drafts = append(b.drafts, draft{path: name, target: target})
	if exists {
		_ = f.Chmod(old.Mode().Perm()) // some file systems have no modes
	}
	return f, nil
}

// resolve follows symbolic links, so that the file is replaced and not the link.
func resolve(path string) string {
	if real, err := filepath.EvalSymlinks(path); err == nil {
		path = real
	} else if missing, err := os.Readlink(path); err == nil {
		if !filepath.IsAbs(missing) {
			missing = filepath.Join(filepath.Dir(path), missing)
		}
		path = missing
	}
	if abs, err := filepath.Abs(path); err == nil {
		return abs
	}
	return path
}

// isDevice counts the names of open streams in: the file behind one is the
// shell's, and may be a log.
func isDevice(path string) bool {
	info, err := os.Stat(path)
	isStream := path == "/dev/stdout" || path == "/dev/stderr" || filepath.Dir(path) == "/dev/fd"
	return err == nil && !info.IsDir() && (isStream || !info.Mode().IsRegular())
}

// cannotWrite words err without the draft's name, which means nothing to a user.
func cannotWrite(path string, err error) error {
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

package atomicfile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func holds(t *testing.T, folder, want string) {
	t.Helper()
	entries, err := os.ReadDir(folder)
	must(t, err)
	got := ""
	for _, entry := range entries {
		data, err := os.ReadFile(filepath.Join(folder, entry.Name()))
		must(t, err)
		got += entry.Name() + "=" + string(data) + " "
	}
	if got != want {
		t.Errorf("the folder holds %q, not %q", got, want)
	}
}

func TestBatchIsAllOrNothing(t *testing.T) {
	folder := t.TempDir()
	a, b := filepath.Join(folder, "a"), filepath.Join(folder, "b")
	must(t, Write(t.Context(), a, text("old")))
	ctx, batch := Begin(t.Context())
	must(t, Write(ctx, a, text("new")))
	if err := Write(ctx, b, func(io.Writer) error { return io.ErrShortWrite }); !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("got %v", err)
	}
	batch.Abort()
	holds(t, folder, "a=old ")
	must(t, Write(ctx, a, text("new")))
	must(t, Write(ctx, b, text("too")))
	must(t, batch.Commit())
	holds(t, folder, "a=new b=too ")
}

func TestLinkAndModeAreKept(t *testing.T) {
	folder := t.TempDir()
	target, link := filepath.Join(folder, "a"), filepath.Join(folder, "b")
	must(t, os.WriteFile(target, nil, 0o600))
	if os.Symlink(target, link) != nil {
		t.Skip("symbolic links cannot be made here")
	}
	must(t, Write(t.Context(), link, text("new")))
	holds(t, folder, "a=new b=new ")
	if info, err := os.Stat(target); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the mode was changed (%v)", err)
	}
	must(t, os.Remove(target))
	must(t, Write(t.Context(), link, text("again")))
	holds(t, folder, "a=again b=again ")
}

func TestCheck(t *testing.T) {
	folder := t.TempDir()
	must(t, Check(filepath.Join(folder, "a")))
	holds(t, folder, "")
	for path, want := range map[string]string{folder: "it is a folder", filepath.Join(folder, "x", "a"): "there is no folder"} {
		if err := Check(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v", path, err)
		}
	}
}

func TestAnOpenStreamIsAppendedTo(t *testing.T) {
	folder := t.TempDir()
	log, err := os.Create(filepath.Join(folder, "log"))
	must(t, err)
	must(t, text("old")(log))
	name := fmt.Sprint("/dev/fd/", log.Fd())
	if _, err := os.Stat(name); err != nil {
		t.Skip("open streams have no names here")
	}
	must(t, Write(t.Context(), name, text("new")))
	must(t, log.Close())
	holds(t, folder, "log=oldnew ")
}

type refusal struct{ aborted bool }

func (*refusal) Commit() error { return os.ErrPermission }
func (r *refusal) Abort()      { r.aborted = true }

func TestAChangeThatFailsKeepsTheDraftsBack(t *testing.T) {
	folder, change := t.TempDir(), new(refusal)
	err := Do(t.Context(), func(b *Batch) error {
		_, err := b.Reserve(filepath.Join(folder, "report"))
		b.Hold(filepath.Join(folder, "database"), change)
		return err
	})
	if left, _ := os.ReadDir(folder); !errors.Is(err, os.ErrPermission) || len(left) > 0 || !change.aborted {
		t.Errorf("got %v, and %v is left", err, left)
	}
}

func TestWhatIsWrittenIsNotRemoved(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.prj")
	err := Do(t.Context(), func(b *Batch) error {
		b.Remove(path)
		return b.Write(path, func(io.Writer) error { return nil })
	})
	if _, missing := os.Stat(path); err != nil || missing != nil {
		t.Error(err, missing)
	}
}

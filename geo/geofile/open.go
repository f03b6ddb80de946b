package geofile

import (
	"archive/zip"
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/csv"
	"github.com/unlap/unlap/geo/internal/gtfs"
	"github.com/unlap/unlap/geo/internal/parquet"
	"github.com/unlap/unlap/geo/internal/shapefile"
	"github.com/unlap/unlap/geo/internal/wkt"
	"github.com/unlap/unlap/internal/option"
)

// A source is an open input whose format is known.
type source struct {
	codec.Input
	format   *codec.Format
	named    bool // whether the user gave the format
	cleanups []func()
}

func (s *source) close() {
	for _, cleanup := range slices.Backward(s.cleanups) {
		cleanup()
	}
}

func (s *source) closeLater(c io.Closer) {
	s.cleanups = append(s.cleanups, func() { _ = c.Close() }) // it was only read
}

func open(ctx context.Context, path string, opts *Options) (*source, error) {
	s := &source{Input: codec.Input{Path: path, Layer: opts.Layer, Geometry: opts.Geometry, Encoding: opts.Encoding}}
	if s.Polyline, s.ImplyOneway = opts.Polyline, opts.ImplyOneway; !slices.Contains([]int{0, 5, 6}, s.Polyline) {
		return nil, option.Errorf("--polyline", "--polyline is %d, but must be 5 or 6", s.Polyline)
	}
	to, _ := byName(opts.To) // writing reports a name that is unknown
	s.ForParquet = to == parquet.Format
	if err := s.open(ctx, opts); err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

func (s *source) open(ctx context.Context, opts *Options) (err error) {
	if s.named = opts.From != ""; s.named {
		if s.format, err = byName(opts.From); err != nil {
			return err
		}
	}
	raw, size := cmp.Or[io.Reader](opts.Stdin, os.Stdin), int64(0)
	if s.Path != "-" {
		info, err := os.Stat(s.Path)
		if err != nil {
			return err
		}
		if info.IsDir() {
			return s.openFiles(os.DirFS(s.Path), 1)
		}
		f, err := os.Open(s.Path)
		if err != nil {
			return err
		}
		s.closeLater(f)
		if raw = f; info.Mode().IsRegular() {
			size = info.Size()
		}
		s.format = cmp.Or(s.format, byExtension(s.Path))
	}
	r, head, err := s.watch(ctx, withProgress(ctx, raw, size), size > 0)
	if bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		size = 0
		r, head, err = s.watch(ctx, &gunzip{from: r}, false)
	}
	if err != nil {
		return err
	}
	return s.openContent(r, head, size > 0)
}

// watch returns the start of r, and r in a form that ends with ctx.
func (s *source) watch(ctx context.Context, r io.Reader, onDisk bool) (_ io.Reader, head []byte, err error) {
	if !onDisk {
		ctx, stop := context.WithCancel(ctx)
		s.cleanups = append(s.cleanups, stop)
		r = readAhead(ctx, r)
	}
	buffer := bufio.NewReaderSize(r, 64<<10)
	if head, err = buffer.Peek(128); err == io.EOF {
		err = nil
	}
	return buffer, head, err
}

var errEmpty = errors.New("the file is empty")

// openContent prepares the medium that suits the first bytes. onDisk says that
// r is the very file at s.Path.
func (s *source) openContent(r io.Reader, head []byte, onDisk bool) error {
	if len(head) == 0 {
		return errEmpty
	}
	zipped := bytes.HasPrefix(head, []byte("PK\x03\x04")) || bytes.HasPrefix(head, []byte("PK\x05\x06"))
	sniffed := find(func(f *codec.Format) bool { return f.Medium != codec.Text && f.Sniff != nil && f.Sniff(head) })
	switch {
	case zipped && s.format != nil && s.format.Holds == nil:
		return fmt.Errorf("it is a zip archive, not %s; unpack it, or name it .zip if it holds a Shapefile or GTFS", s.format.Name)
	case zipped:
		return s.openZip(r, onDisk)
	case s.format == nil && sniffed == nil, s.format != nil && s.format.Medium == codec.Text && sniffed == nil:
		return s.openText(r)
	case sniffed == nil:
		return option.Errorf("--from", "it does not start as %s does; it is damaged, or in another format, which --from can name", s.format.Name)
	case s.format != nil && s.format != sniffed:
		return option.Errorf("--from", "it is not %s but %s; give --from %[2]s", s.format.Name, sniffed.Name)
	}
	switch s.format = sniffed; s.format.Medium {
	case codec.Binary:
		s.Bytes = r
	case codec.File:
		return s.toDisk(r, onDisk)
	case codec.Archive:
		if !onDisk {
			return fmt.Errorf("a %s is several files, so it must be zipped to come through a pipe or gzip", s.format.Name)
		}
		s.Files, s.Names = os.DirFS(filepath.Dir(s.Path)), []string{filepath.Base(s.Path)}
	}
	return nil
}

// toDisk makes s.Path a real file, for formats that are not read from start to end.
func (s *source) toDisk(r io.Reader, onDisk bool) error {
	if onDisk {
		return nil
	}
	f, err := os.CreateTemp("", "unlap-*")
	if err != nil {
		return err
	}
	s.Path = f.Name()
	s.cleanups = append(s.cleanups, func() { _ = os.Remove(f.Name()) }) // the system clears what is left
	_, err = io.Copy(f, r)
	return cmp.Or(err, f.Close())
}

func (s *source) openZip(r io.Reader, onDisk bool) error {
	if err := s.toDisk(r, onDisk); err != nil {
		return err
	}
	archive, err := zip.OpenReader(s.Path)
	if err != nil {
		return fmt.Errorf("the zip archive is cut short or damaged (%w)", err)
	}
	s.closeLater(archive)
	for _, f := range archive.File {
		f.Name = strings.ReplaceAll(codec.ZipName(f.Name, s.Encoding), `\`, "/") // as some Windows programs write folders
	}
	return s.openFiles(archive, codec.MaxDepth)
}

// openFiles finds the format of a folder or zip archive, looking so many levels deep.
func (s *source) openFiles(files fs.FS, levels int) error {
	held := map[*codec.Format][]string{}
	err := fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
			return err
		case entry.IsDir() && strings.Contains(entry.Name(), "="): // a partition of a Parquet table
			return nil
		case entry.IsDir() && (strings.Count(name, "/")+1 >= levels || entry.Name() == "__MACOSX"):
			return fs.SkipDir
		case entry.IsDir() || strings.HasPrefix(entry.Name(), "._"):
			return nil
		}
		f := find(func(f *codec.Format) bool { return f.Holds != nil && f.Holds(strings.ToLower(entry.Name())) })
		if f == parquet.Format || f != nil && strings.Count(name, "/") < levels {
			held[f] = append(held[f], name)
		}
		return nil
	})
	if err != nil {
		return err
	}
	if s.format == nil && held[shapefile.Format] != nil && len(held[gtfs.Format]) > 2 {
		return option.Errorf("--from", "it holds both a Shapefile and a GTFS feed; give --from shapefile or --from gtfs")
	}
	s.format = cmp.Or(s.format, find(func(f *codec.Format) bool { return held[f] != nil }))
	if s.Files, s.Names = files, held[s.format]; s.Names == nil {
		return errors.New("it holds no Shapefile, GTFS feed or Parquet file that can be read; name a file inside it, after unpacking if need be")
	}
	return nil
}

func (s *source) openText(r io.Reader) error {
	w, err := codec.NewWindow(r, s.Encoding)
	if err != nil {
		return err
	}
	s.Text = w
	if w.EOF && len(bytes.TrimSpace(w.Buf)) == 0 {
		return errEmpty
	}
	// Tables with a column of WKT are saved as .txt and .wkt too.
	_, extension := splitName(s.Path)
	if s.format == wkt.Format && !s.named && !s.format.Sniff(w.Buf) &&
		(s.Geometry != "" || s.Polyline != 0 || csv.IsTable(w.Buf) || extension == ".txt" && csv.Format.Sniff(w.Buf)) {
		s.format = csv.Format
	}
	if s.format == nil && slices.Contains([]string{".dbf", ".prj", ".cpg"}, extension) {
		return errors.New("it is only one file of a Shapefile; name the .shp")
	}
	if s.format == wkt.Format && gtfs.Format.Holds(filepath.Base(s.Path)) && !s.format.Sniff(w.Buf) {
		return errors.New("it is only one file of a GTFS feed; name the feed's folder or zip archive")
	}
	if s.format != nil {
		return nil
	}
	s.format = find(func(f *codec.Format) bool { return f.Medium == codec.Text && f.Sniff(w.Buf) })
	if s.format == nil && (s.Geometry != "" || s.Polyline != 0) {
		s.format = csv.Format
	}
	if s.format == nil {
		return option.Errorf("--from", "its format is not recognised; give --from with one of %s, or convert it with ogr2ogr", strings.Join(Formats(), ", "))
	}
	return nil
}

// noteIdleOptions warns of options that cannot apply to the file, lest they be
// thought to have chosen something.
func (s *source) noteIdleOptions(notes *codec.Notes) {
	if s.Layer != "" && !s.format.HasLayers && (s.format.Medium == codec.Text || s.format.Medium == codec.Binary || s.format == parquet.Format) {
		notes.Add("it has no layers to choose from, so --layer is ignored")
	}
	if s.Polyline != 0 && s.format != csv.Format {
		notes.Add("it is not CSV, so --polyline is ignored")
	}
	if s.Geometry != "" && s.format != csv.Format && s.format != parquet.Format {
		notes.Add("it is not CSV or Parquet, so --geometry is ignored")
	}
}

// gunzip words the errors of a gzip stream.
type gunzip struct {
	from io.Reader
	r    *gzip.Reader
}

func (g *gunzip) Read(p []byte) (n int, err error) {
	if g.r == nil {
		g.r, err = gzip.NewReader(g.from)
	}
	if err == nil {
		n, err = g.r.Read(p)
	}
	if err != nil && err != io.EOF {
		err = fmt.Errorf("the gzip data is cut short or damaged (%w)", err)
	}
	return n, err
}

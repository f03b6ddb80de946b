// Package codectest drives one format as geofile does, for that format's own tests.
package codectest

import (
	"bytes"
	"cmp"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/internal/atomicfile"
)

// Read returns the layer in the file at in.Path, and the warnings, one to a line.
func Read(t testing.TB, format *codec.Format, in *codec.Input) (layer *geo.Layer, warnings string, err error) {
	t.Helper()
	layer, in.Notes = new(geo.Layer), new(codec.Notes)
	switch format.Medium {
	case codec.Archive:
		in.Files, in.Names = os.DirFS(filepath.Dir(in.Path)), []string{filepath.Base(in.Path)}
	case codec.Text, codec.Binary:
		data, err := os.ReadFile(in.Path)
		Must(t, err)
		if in.Bytes = bytes.NewReader(data); format.Medium == codec.Text {
			in.Text, err = codec.NewWindow(in.Bytes, in.Encoding)
			Must(t, err)
		}
	}
	in.Emit = func(job codec.Job) error {
		piece, err := job(in.Notes)
		if err == nil {
			layer.Name, layer.CRS = cmp.Or(layer.Name, piece.Name), cmp.Or(layer.CRS, piece.CRS)
			layer.Fields, layer.Features = append(layer.Fields, piece.Fields...), append(layer.Features, piece.Features...)
			layer.Numbers = append(layer.Numbers, piece.Numbers...)
		}
		return err
	}
	err = format.Read(t.Context(), in)
	return layer, strings.Join(in.Notes.Messages(), "\n"), err
}

// Write writes layer to out.Path, and returns the warnings, one to a line.
func Write(t testing.TB, format *codec.Format, out *codec.Output, layer *geo.Layer) (warnings string, err error) {
	out.Notes, out.Name, out.Extension = new(codec.Notes), "lines", filepath.Ext(out.Path)
	err = atomicfile.Do(t.Context(), func(batch *atomicfile.Batch) error {
		if out.Batch = batch; format.Stream == nil {
			return format.Write(t.Context(), out, layer)
		}
		return batch.Write(out.Path, func(to io.Writer) error { return stream(format, out, layer, to) })
	})
	return strings.Join(out.Notes.Messages(), "\n"), err
}

func stream(format *codec.Format, out *codec.Output, layer *geo.Layer, to io.Writer) error {
	out.Emit = func(job func(*codec.Notes) ([]byte, error)) error {
		text, err := job(out.Notes)
		_, writeErr := to.Write(text)
		return cmp.Or(err, writeErr)
	}
	s := format.Stream(out)
	err := cmp.Or(s.Add(layer, layer.Features), s.Finish(layer))
	if closer, ok := s.(io.Closer); ok {
		err = cmp.Or(err, closer.Close())
	}
	return err
}

// File returns the path of a new file in a folder of its own.
func File(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	Must(t, os.WriteFile(path, []byte(content), 0o644))
	return path
}

// Line returns a feature with properties, along the given x and y.
func Line(properties geo.Value, coords ...float64) geo.Feature {
	return geo.Feature{Properties: properties, Geometry: geo.Geometry{Type: geo.LineString, Coords: coords}}
}

// Meeting returns the features whose bounds meet a box, by looking at each.
func Meeting(layer *geo.Layer, box codec.Box) (found geo.Layer) {
	for i, f := range layer.Features {
		if b := codec.BoxOf(&f.Geometry); b.Min[0] <= box.Max[0] && box.Min[0] <= b.Max[0] && b.Min[1] <= box.Max[1] && box.Min[1] <= b.Max[1] {
			found.Features, found.Numbers = append(found.Features, f), append(found.Numbers, i)
		}
	}
	return found
}

// Must ends the test at an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Mentions checks that an error or a text holds a phrase.
func Mentions(t testing.TB, got any, phrase string) {
	t.Helper()
	text, _ := got.(string)
	if err, ok := got.(error); ok {
		text = err.Error()
	}
	if !strings.Contains(text, phrase) {
		t.Errorf("%q does not mention %q", text, phrase)
	}
}

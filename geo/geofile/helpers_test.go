package geofile_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/unlap/unlap/geo/geofile"
)

const street = `{"type":"LineString","coordinates":[[13.4,52.5],[13.41,52.5]]}`

func feature(properties, geometry string) string {
	return `{"type":"Feature","properties":` + properties + `,"geometry":` + geometry + "}"
}

func collection(features ...string) string {
	return `{"type":"FeatureCollection","features":[` + "\n" + strings.Join(features, ",\n") + "\n]}"
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// file returns the path of a new file in a folder of its own.
func file(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(content), 0o644))
	return path
}

func contents(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}

// try converts to out, and returns standard output and the warnings.
func try(t testing.TB, out string, opts geofile.Options, paths ...string) (text, warnings string, err error) {
	var stdout strings.Builder
	opts.Stdout, opts.Warn = &stdout, func(message string) { warnings += message + "\n" }
	_, err = geofile.Convert(t.Context(), paths, out, opts)
	return strings.TrimSuffix(stdout.String(), "\n"), warnings, err
}

// as returns a file's contents in a text format.
func as(t testing.TB, format, path string) string {
	t.Helper()
	text, _, err := try(t, "-", geofile.Options{To: format}, path)
	must(t, err)
	return text
}

// converted returns a new file with the contents of path, and the warnings.
func converted(t testing.TB, path, name string) (out, warnings string) {
	t.Helper()
	out = filepath.Join(t.TempDir(), name)
	_, warnings, err := try(t, out, geofile.Options{}, path)
	must(t, err)
	return out, warnings
}

func equal(t testing.TB, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got\n%.2000s\nwant\n%.2000s", got, want)
	}
}

func mentions(t testing.TB, text string, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(text, word) {
			t.Errorf("%q does not mention %q", text, word)
		}
	}
}

func fails(t testing.TB, err error, words ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error, though one about %q is due", words)
	}
	mentions(t, err.Error(), words...)
}

func gzipped(t testing.TB, text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write([]byte(text))
	must(t, err)
	must(t, w.Close())
	return packed.String()
}

func zipped(t testing.TB, files map[string]string) string {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		w, err := archive.Create(name)
		must(t, err)
		_, err = w.Write([]byte(files[name]))
		must(t, err)
	}
	must(t, archive.Close())
	return packed.String()
}

// folder returns the contents of each file beside path.
func folder(t testing.TB, path string) map[string]string {
	entries, err := os.ReadDir(filepath.Dir(path))
	must(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		files[entry.Name()] = contents(t, filepath.Join(filepath.Dir(path), entry.Name()))
	}
	return files
}

// Package geofile reads, writes and converts files of map features.
package geofile

import (
	"context"
	"errors"
	"io"

	"github.com/unlap/unlap/geo"
)

// Options say how files are read and written. The zero value finds out what it can.
type Options struct {
	// From and To name the formats, as Formats lists them. By default they come
	// from the extension, else from the content.
	From, To string
	// Layer names the layer to read from a file that has several, and OutLayer
	// the one to write in a GeoPackage.
	Layer, OutLayer string
	// Geometry names the geometry column of a CSV file.
	Geometry string
	// Encoding names the character set of text that is read, such as "shift_jis".
	Encoding string
	// Verbatim leaves CSV cells that a spreadsheet would run as formulas unguarded.
	Verbatim bool
	// EPSG labels input that has no coordinate system. Input in another system
	// is an error, since nothing is reprojected.
	EPSG int
	// Stdin and Stdout stand for the path "-". They default to those of the process.
	Stdin  io.Reader
	Stdout io.Writer
	// Warn is told of whatever is assumed, or cannot be kept. It may be nil.
	Warn func(message string)
}

// An Error is a fault in a file.
type Error struct {
	Path string
	// Line counts from 1, and is 0 where it is unknown.
	Line int
	// Feature counts from 0 within the file, and is -1 where it is unknown.
	Feature int
	// Err says what is wrong, and the likely fix.
	Err error
}

func (e *Error) Error() string { return e.Path + ": " + e.Err.Error() }

func (e *Error) Unwrap() error { return e.Err }

var errPending = errors.New("no format is available yet")

// Formats returns the names of the formats. All but "gtfs" can be written.
func Formats() []string {
	return []string{"geojson", "geojsonseq", "wkt", "csv", "gpkg", "shapefile", "flatgeobuf", "gtfs"}
}

// Read returns the features of all paths as one layer, and the name of the
// first one's format.
func Read(ctx context.Context, paths []string, opts Options) (layer *geo.Layer, format string, err error) {
	return nil, "", errPending
}

// OutputFormat returns the format that suits path: opts.To, else that of its
// extension. Standard output takes input, the name that Read returned, if that
// is a text format, and otherwise GeoJSON. A caller can pass "" for input to
// refuse an unknown format before it reads anything.
func OutputFormat(path, input string, opts Options) (string, error) {
	return "geojson", nil
}

// Write writes layer to path, or leaves an existing file as it was.
func Write(ctx context.Context, path string, layer *geo.Layer, opts Options) error {
	return errPending
}

// Convert writes the features of all paths to out, and returns their number.
// Text formats are streamed.
func Convert(ctx context.Context, paths []string, out string, opts Options) (int, error) {
	return 0, errPending
}

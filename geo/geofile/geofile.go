// Package geofile reads, writes and converts files of map features: GeoJSON and
// its sequences, WKT, CSV, GeoPackage, Shapefile, FlatGeobuf, GeoParquet, GTFS, GPX and
// OpenStreetMap. What a format cannot hold is named in a warning, and output is all or nothing.
package geofile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/internal/wellformed"
)

// Options say how files are read and written. The zero value finds out what it can.
type Options struct {
	// From and To name the formats, as Formats lists them. By default they come
	// from the extension, else from the content. Reading looks at To as well: NaN and
	// the infinities in Parquet become null, or strings if To is "parquet" too.
	From, To string
	// Layer names the layer to read from a file that has several, and OutLayer
	// the one to write in a GeoPackage.
	Layer, OutLayer string
	// Geometry names the geometry column of a CSV or Parquet file.
	Geometry string
	// Encoding names the character set of text that is read, such as "shift_jis".
	Encoding string
	// Polyline is 5 or 6 where the geometry of a CSV file is encoded polylines with so many decimals.
	Polyline int
	// BBox keeps only the features that meet it. It is in the file's own coordinates, and
	// lies across longitude 180 if its least x is the greater.
	BBox *orb.Bound
	// Where keeps only the features for which every condition holds, such as
	// "highway=primary,secondary", "oneway!=yes" and "lanes>=2". The layer's Numbers say which they were.
	Where []string
	// DecimalComma makes Where read a comma in text as the decimal mark.
	DecimalComma bool
	// ImplyOneway gives oneway=yes to the roundabouts and motorways of OpenStreetMap that
	// have no such tag, with a warning.
	ImplyOneway bool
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

func (e *Error) Error() string {
	place := e.Path
	if e.Line > 0 {
		place += fmt.Sprintf(", line %d", e.Line)
	}
	if e.Feature >= 0 {
		place += fmt.Sprintf(", feature %d", e.Feature)
	}
	return fmt.Sprintf("%s: %v", place, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// inFile makes err an Error, unless it is the end of the context.
func inFile(ctx context.Context, name string, err error) error {
	if err == nil {
		return nil
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if fault, ok := errors.AsType[*codec.Fault](err); ok {
		return &Error{name, fault.Line, fault.Feature, fault.Err}
	}
	if pathErr, ok := err.(*fs.PathError); ok && pathErr.Path == name {
		err = pathErr.Err
	}
	return &Error{name, 0, -1, err}
}

func (o *Options) warn(name string, notes *codec.Notes) {
	if o.Warn != nil {
		for _, message := range notes.Messages() {
			o.Warn(name + ": " + message)
		}
	}
}

// Read returns the features of all paths as one layer, and the name of the
// first one's format.
func Read(ctx context.Context, paths []string, opts Options) (layer *geo.Layer, format string, err error) {
	var pieces [][]geo.Feature
	var numbers []int
	r := reader{opts: opts}
	r.use = func(features []geo.Feature) error {
		pieces, numbers = append(pieces, features), append(numbers, r.numbers...)
		return nil
	}
	if err := r.readAll(ctx, paths); err != nil {
		return nil, "", err
	}
	layer = new(r.head)
	layer.Features, layer.Numbers = slices.Concat(pieces...), numbers
	return layer, r.format.Name, nil
}

// Write writes layer to path, or leaves an existing file as it was. The Values
// in layer must be valid JSON.
func Write(ctx context.Context, path string, layer *geo.Layer, opts Options) error {
	if layer == nil {
		return errors.New("the layer is nil")
	}
	format, err := outputFormat(path, nil, opts)
	if err != nil {
		return err
	}
	for i := range layer.Features {
		g := &layer.Features[i].Geometry
		if err := cmp.Or(wellformed.Check(g), codec.CheckCoords(g)); err != nil {
			return &Error{outputName(path), 0, layer.Number(i), err}
		}
		if p := layer.Features[i].Properties; !p.IsNull() && !strings.HasPrefix(strings.TrimSpace(string(p)), "{") {
			return &Error{outputName(path), 0, layer.Number(i), errors.New("its properties must be an object, or null")}
		}
	}
	if opts.EPSG != 0 {
		layer = new(*layer)
		if err := label(&layer.CRS, opts.EPSG, "", ""); err != nil {
			return inFile(ctx, outputName(path), err)
		}
	}
	return newWriter(path, opts).layer(ctx, format, layer)
}

// Package codec is what the file formats share: how a format presents itself to
// geofile, the limits on input, and helpers for text, geometry and columns.
package codec

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/atomicfile"
	"github.com/unlap/unlap/internal/option"
)

// Medium is what a format is read from.
type Medium uint8

// The media.
const (
	Text    Medium = iota // Input.Text
	Binary                // Input.Bytes
	File                  // the file at Input.Path
	Archive               // Input.Files
)

// A Format is one kind of file.
type Format struct {
	Name       string
	Extensions []string
	Medium     Medium
	// HasLayers says that Input.Layer chooses among the features, though the medium has no such parts.
	HasLayers bool
	// Sniff recognises a file by its first bytes, which for Text are UTF-8.
	Sniff func(head []byte) bool
	// Holds recognises an Archive, or a folder of parts, by the name of one of its files, in lower case.
	Holds func(name string) bool
	Read  func(ctx context.Context, in *Input) error
	// A format is written by Stream, as every Text is, or by Write, or not at all.
	Stream func(out *Output) Stream
	Write  func(ctx context.Context, out *Output, layer *geo.Layer) error
}

// An Input is a file being read.
type Input struct {
	Path  string
	Text  *Window
	Bytes io.Reader
	Files fs.FS
	// Names are the paths within Files that the format Holds.
	Names                     []string
	Layer, Geometry, Encoding string
	Notes                     *Notes
	// Shared is what each format, under its name, keeps from one input of a layer to the next.
	Shared map[string]any
	// Box, if set, lets a format leave out the features whose bounds miss it. One that does
	// gives each piece its Numbers, and sets Count to the number of features in the file.
	Box   *Box
	Count int
	// Polyline and ImplyOneway are the options of those names.
	Polyline    int
	ImplyOneway bool
	// HoldsGeoJSON is set by a format whose geometry is GeoJSON, and so in WGS 84 if it fits.
	HoldsGeoJSON bool
	// ForParquet says that the features will be written to Parquet, which holds what others cannot.
	ForParquet bool
	// Emit queues a job. Jobs run in parallel, and their results are used in order.
	Emit func(Job) error
}

// A Job parses a piece of a layer: some features, some facts about the whole, or both.
type Job func(*Notes) (*geo.Layer, error)

// Put emits a piece that is already parsed.
func (in *Input) Put(piece *geo.Layer) error {
	return in.Emit(func(*Notes) (*geo.Layer, error) { return piece, nil })
}

// A Piler collects the features of a reader that parses them one by one.
type Piler struct {
	In       *Input
	features []geo.Feature
	numbers  []int
	size     int
}

// Add emits the pile whenever it is large enough.
func (p *Piler) Add(f geo.Feature) error {
	p.features = append(p.features, f)
	if p.size += TextSize(&f); p.size < PieceSize {
		return nil
	}
	return p.Flush()
}

// AddNumbered is Add for a reader that leaves features out.
func (p *Piler) AddNumbered(f geo.Feature, number int) error {
	p.numbers = append(p.numbers, number)
	return p.Add(f)
}

// Flush emits what is left.
func (p *Piler) Flush() error {
	piece := &geo.Layer{Features: p.features, Numbers: p.numbers}
	p.features, p.numbers, p.size = make([]geo.Feature, 0, len(p.features)), nil, 0
	return p.In.Put(piece)
}

// ChooseLayer returns which of a file's layers is to be read.
func (in *Input) ChooseLayer(names []string) (int, error) {
	switch {
	case len(names) == 0:
		return 0, errors.New("it has no layer of features")
	case in.Layer == "" && len(names) == 1:
		return 0, nil
	case in.Layer == "":
		return 0, option.Errorf("--layer", "it has several layers; give --layer with one of %s", List(names))
	}
	if i := slices.Index(names, in.Layer); i >= 0 {
		return i, nil
	}
	if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, in.Layer) }); i >= 0 {
		return i, nil
	}
	return 0, option.Errorf("--layer", "it has no layer %s; give --layer with one of %s", Quote(in.Layer), List(names))
}

// An Output is a file being written.
type Output struct {
	// Text formats Emit their bytes, and have no Batch on standard output. The
	// others make Path in Batch.
	Path  string
	Batch *atomicfile.Batch
	// Name is the default name of a layer, and Layer the one that the user asked for.
	Name, Layer string
	// Extension is that of the file, in lower case and without .gz.
	Extension string
	Verbatim  bool
	// Unmoved says that the coordinates are as they were read.
	Unmoved bool
	Notes   *Notes
	// Emit queues the making of some text, as Input.Emit queues parsing.
	Emit func(func(*Notes) ([]byte, error)) error
}

// A Stream writes a layer piece by piece. head is what is known of the whole so
// far; its Features are to be ignored. Add is called at least once. A Stream that
// is an io.Closer is closed, whether it was finished or not.
type Stream interface {
	Add(head *geo.Layer, features []geo.Feature) error
	Finish(head *geo.Layer) error
}

// A Fault is an error with its place in a file.
type Fault struct {
	Line    int // from 1, or 0
	Feature int // from 0, or -1
	Err     error
}

func (f *Fault) Error() string { return f.Err.Error() }

func (f *Fault) Unwrap() error { return f.Err }

// AtLine places err on a line.
func AtLine(line int, err error) error { return &Fault{line, -1, err} }

// AtFeature places err in a feature.
func AtFeature(feature int, err error) error { return &Fault{0, feature, err} }

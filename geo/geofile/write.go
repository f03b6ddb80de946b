package geofile

import (
	"cmp"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/internal/atomicfile"
	"github.com/unlap/unlap/internal/progress"
)

type writer struct {
	opts   Options
	out    codec.Output
	stream codec.Stream
}

func outputName(path string) string {
	if isStandard(path) {
		return "standard output"
	}
	return path
}

func newWriter(path string, opts Options) *writer {
	w := &writer{opts: opts, out: codec.Output{Path: path, Layer: opts.OutLayer, Verbatim: opts.Verbatim, Notes: new(codec.Notes)}}
	if w.out.Name, w.out.Extension = splitName(path); isStandard(path) || w.out.Name == "" {
		w.out.Name = "lines"
	}
	return w
}

// layer writes a layer that is all in memory.
func (w *writer) layer(ctx context.Context, format *codec.Format, layer *geo.Layer) error {
	if format.Stream == nil {
		return w.binary(ctx, format, layer)
	}
	return w.text(ctx, func() error {
		for lo := 0; ; {
			hi := pieceEnd(layer.Features, lo)
			if err := w.add(format, layer, layer.Features[lo:hi]); err != nil {
				return err
			}
			if lo = hi; lo == len(layer.Features) {
				return w.finish(format, layer)
			}
			progress.Report(ctx, "writing", float64(lo)/float64(len(layer.Features)))
		}
	})
}

// pieceEnd cuts off the features for one job.
func pieceEnd(features []geo.Feature, i int) int {
	for size := 0; i < len(features) && size < codec.PieceSize; i++ {
		size += codec.TextSize(&features[i])
	}
	return i
}

func (w *writer) add(format *codec.Format, head *geo.Layer, features []geo.Feature) error {
	if w.stream == nil {
		w.stream = format.Stream(&w.out)
	}
	return w.stream.Add(codec.Portable(w.out.Notes, format, head), features)
}

func (w *writer) finish(format *codec.Format, head *geo.Layer) error {
	codec.LostHeights(w.out.Notes, format, head.CRS)
	return w.stream.Finish(codec.Portable(w.out.Notes, format, head))
}

// text opens the output, and has produce feed and finish w.stream.
func (w *writer) text(ctx context.Context, produce func() error) error {
	var notes codec.Notes
	write := func(to io.Writer) error {
		jobs := queue[[]byte]{ctx: ctx, notes: &notes, use: func(text []byte) error {
			_, err := to.Write(text)
			return err
		}}
		w.out.Emit = jobs.add
		err := produce()
		if closer, ok := w.stream.(io.Closer); ok {
			err = cmp.Or(err, closer.Close())
		}
		if err != nil {
			return err
		}
		return jobs.drain(0)
	}
	var err error
	if isStandard(w.out.Path) {
		err = onStdout(write(w.stdout()))
	} else {
		err = atomicfile.Do(ctx, func(batch *atomicfile.Batch) error {
			w.out.Batch = batch
			return batch.Write(w.out.Path, func(to io.Writer) error {
				if !isGzipName(w.out.Path) {
					return write(to)
				}
				packer := gzip.NewWriter(to)
				return cmp.Or(write(packer), packer.Close())
			})
		})
	}
	if err == nil {
		notes.Merge(w.out.Notes)
		w.opts.warn(outputName(w.out.Path), &notes)
	}
	return err
}

func (w *writer) stdout() io.Writer { return cmp.Or[io.Writer](w.opts.Stdout, os.Stdout) }

func onStdout(err error) error {
	if pathErr, ok := err.(*fs.PathError); ok && pathErr.Path == os.Stdout.Name() {
		return fmt.Errorf("cannot write to standard output: %w", pathErr.Err)
	}
	return err
}

func (w *writer) binary(ctx context.Context, format *codec.Format, layer *geo.Layer) error {
	name := outputName(w.out.Path)
	write := func(batch *atomicfile.Batch) error {
		w.out.Batch = batch
		return format.Write(ctx, &w.out, codec.Portable(w.out.Notes, format, layer))
	}
	var err error
	if isStandard(w.out.Path) {
		err = w.throughDisk(write)
	} else {
		err = atomicfile.Do(ctx, write)
	}
	if _, placed := errors.AsType[*codec.Fault](err); placed || ctx.Err() != nil {
		return inFile(ctx, name, err)
	}
	if err == nil {
		codec.LostHeights(w.out.Notes, format, layer.CRS)
		codec.LostLayerMembers(w.out.Notes, layer)
		codec.LostMembers(w.out.Notes, layer.Features)
		w.opts.warn(name, w.out.Notes)
	}
	return err
}

// throughDisk sends a binary format to standard output. A Shapefile comes zipped.
func (w *writer) throughDisk(write func(*atomicfile.Batch) error) error {
	folder, err := os.MkdirTemp("", "unlap-*")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(folder) }() // the system clears what is left
	w.out.Path, w.out.Extension = filepath.Join(folder, "out.zip"), ".zip"
	var batch atomicfile.Batch
	defer batch.Abort()
	if err := write(&batch); err != nil {
		return err
	}
	if err := batch.Commit(); err != nil {
		return err
	}
	f, err := os.Open(w.out.Path)
	if err != nil {
		return err
	}
	_, err = io.Copy(w.stdout(), f)
	return cmp.Or(onStdout(err), f.Close())
}

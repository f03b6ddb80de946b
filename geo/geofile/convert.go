package geofile

import (
	"context"
	"strings"

	"github.com/unlap/unlap/geo"
)

// Convert writes the features of all paths to out, and returns their number.
// Text formats and Parquet are streamed.
func Convert(ctx context.Context, paths []string, out string, opts Options) (int, error) {
	count, _, err := convert(ctx, paths, out, opts, nil)
	return count, err
}

// Edit is [Convert] with a function that replaces each batch of features on its
// way. A batch has what is known of the layer so far. There is at least one, and
// the last may have no features. Edit returns the name of the first path's format.
func Edit(ctx context.Context, paths []string, out string, opts Options, edit func(batch *geo.Layer) (*geo.Layer, error)) (format string, err error) {
	_, format, err = convert(ctx, paths, out, opts, edit)
	return format, err
}

// Scan is [Read] for more features than fit in memory: it gives them to use in
// batches, like those of [Edit].
func Scan(ctx context.Context, paths []string, opts Options, use func(batch *geo.Layer) error) (format string, err error) {
	r := reader{opts: opts}
	r.use = func(features []geo.Feature) error { return use(r.batch(features)) }
	if err := r.readAll(ctx, paths); err != nil {
		return "", err
	}
	return r.format.Name, r.use(nil)
}

func convert(ctx context.Context, paths []string, out string, opts Options, edit func(*geo.Layer) (*geo.Layer, error)) (count int, from string, err error) {
	format, err := outputFormat(out, nil, opts)
	if err != nil {
		return 0, "", err
	}
	if !isStandard(out) && !strings.HasPrefix(out, "/dev/") {
		opts.To = format.Name
	}
	w := newWriter(out, opts)
	if w.out.Unmoved = edit == nil; edit == nil {
		edit = func(batch *geo.Layer) (*geo.Layer, error) { return batch, nil }
	}
	if format.Stream == nil {
		layer, from, err := Read(ctx, paths, opts)
		if err == nil {
			layer, err = edit(layer)
		}
		if err != nil {
			return 0, "", err
		}
		return len(layer.Features), from, w.layer(ctx, format, layer)
	}
	r := reader{opts: opts}
	var batch *geo.Layer
	r.use = func(features []geo.Feature) (err error) {
		// The format of standard output is known only once the input is open.
		if format, err = outputFormat(out, r.format, opts); err != nil {
			return err
		}
		if batch, err = edit(r.batch(features)); err != nil {
			return err
		}
		from = r.format.Name
		return w.add(format, batch, batch.Features)
	}
	err = w.text(ctx, func() error {
		if err := r.readAll(ctx, paths); err != nil {
			return err
		}
		if err := r.use(nil); err != nil {
			return err
		}
		return w.finish(format, batch)
	})
	return r.count, from, err
}

// batch returns the features that were read last as a layer.
func (r *reader) batch(features []geo.Feature) *geo.Layer {
	layer := r.head
	layer.Features, layer.Numbers = features, make([]int, len(features))
	if r.filter != nil {
		copy(layer.Numbers, r.numbers)
		return &layer
	}
	for i := range features {
		layer.Numbers[i] = r.count - len(features) + i
	}
	return &layer
}

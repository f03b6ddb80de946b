package geofile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/filter"
	"github.com/unlap/unlap/geo/internal/geojson"
)

// A reader passes on the features of several files, and gathers what they say
// of the whole layer.
type reader struct {
	opts Options
	use  func([]geo.Feature) error

	format   *codec.Format // of the first file
	head     geo.Layer
	declared map[string]bool // the names in head.Fields
	shared   map[string]any
	labelled *file // the first that named a coordinate system

	filter *filter.Filter
	seen   filter.Seen
	extent codec.Box // of the features that were read
	// count is of the features that were used, and passed of all those in the files before this one.
	count, passed int
	// numbers are those of the features being used.
	numbers []int
	// useErr is an error from use, which is no fault of the input.
	useErr error
}

// A file is what is known of the one being read.
type file struct {
	name  string
	path  string
	crs   geo.CRS
	box   codec.Box
	count int
	notes codec.Notes
}

func (r *reader) readAll(ctx context.Context, paths []string) error {
	if len(paths) == 0 {
		return errors.New("there is no input; name a file, or - for standard input")
	}
	if i := slices.Index(paths, "-"); i >= 0 && slices.Contains(paths[i+1:], "-") {
		return errors.New("standard input can be read only once")
	}
	r.head.CRS.EPSG, r.declared, r.shared = r.opts.EPSG, map[string]bool{}, map[string]any{}
	var err error
	if r.filter, err = filter.New(r.opts.BBox, r.opts.Where, r.opts.DecimalComma); err != nil {
		return err
	}
	r.extent = codec.NewBox()
	var unlabelled []*file
	for _, path := range paths {
		f := &file{name: path, path: path, box: codec.NewBox()}
		if path == "-" {
			f.name = "standard input"
		}
		if err := r.read(ctx, path, f); err != nil {
			return cmp.Or(r.useErr, inFile(ctx, f.name, err))
		}
		if !codec.Known(f.crs) && f.box.Has(0) {
			unlabelled = append(unlabelled, f)
		}
		r.opts.warn(f.name, &f.notes)
		r.passed += f.count
		r.extent.Join(f.box)
	}
	for _, f := range unlabelled {
		if err := r.adopt(f); err != nil {
			return inFile(ctx, f.name, err)
		}
	}
	return r.checkFilter()
}

func (r *reader) checkFilter() error {
	if r.filter == nil {
		return nil
	}
	err := r.filter.Check(r.seen, r.head.Fields)
	if err == nil && r.count == 0 && r.passed > 0 && r.opts.Warn != nil {
		r.opts.Warn(r.filter.WhyNone(r.seen, r.extent))
	}
	return err
}

// A piece is the result of a job, with the bounds of its features.
type piece struct {
	*geo.Layer
	box codec.Box
	// bad is the first feature whose coordinates break the limit, with the error.
	bad int
	err error
	// kept are the positions of the features that pass the filter, if there is one.
	kept []int
	seen filter.Seen
}

// number returns that of a feature in its file, after so many in earlier pieces.
func (p *piece) number(i, earlier int) int {
	if p.Numbers != nil {
		return p.Numbers[i]
	}
	return earlier + i
}

func survey(layer *geo.Layer) piece {
	p := piece{Layer: layer, box: codec.NewBox()}
	for i := range layer.Features {
		g := &layer.Features[i].Geometry
		if p.bad, p.err = i, codec.CheckCoords(g); p.err != nil {
			break
		}
		p.box.Add(g)
	}
	return p
}

func (r *reader) read(ctx context.Context, path string, f *file) error {
	src, err := open(ctx, path, &r.opts)
	if err != nil {
		return err
	}
	defer src.close()
	src.noteIdleOptions(&f.notes)
	r.format = cmp.Or(r.format, src.format)
	jobs := queue[piece]{ctx: ctx, notes: &f.notes, use: func(p piece) error { return r.take(f, p) }}
	// The format's own notes are kept apart, or their order would depend on the cores.
	src.Notes, src.Shared = new(codec.Notes), r.shared
	src.Box = r.filter.Box()
	src.Emit = func(parse codec.Job) error {
		onGlobe := r.filter != nil && f.crs.Units() != geo.Planar
		return jobs.add(func(notes *codec.Notes) (piece, error) {
			layer, err := parse(notes)
			if err != nil {
				return piece{}, err
			}
			p := survey(layer)
			if r.filter != nil && p.err == nil {
				p.kept, p.seen = r.filter.Keep(layer, onGlobe, notes)
			}
			return p, nil
		})
	}
	err = src.format.Read(ctx, &src.Input)
	// A fault in a job that is still running lies earlier in the file.
	if err = cmp.Or(jobs.drain(0), err); err != nil {
		return err
	}
	f.notes.Merge(src.Notes)
	f.count = max(f.count, src.Count)
	isJSON := src.format == geojson.Format || src.format == geojson.Sequence || src.HoldsGeoJSON
	if isJSON && !codec.Known(f.crs) && f.box.Has(0) && f.box.FitsLonLat() {
		f.crs.EPSG, f.crs.Assumed = codec.WGS84, true
		return r.agree(f)
	}
	return nil
}

func (r *reader) take(f *file, p piece) error {
	if p.err != nil {
		return codec.AtFeature(p.number(p.bad, f.count), p.err)
	}
	if p.CRS != (geo.CRS{}) {
		if err := codec.Agree(&f.crs, p.CRS); err != nil {
			return err
		}
		if err := r.agree(f); err != nil {
			return err
		}
	}
	r.head.Name, r.head.Parquet = cmp.Or(r.head.Name, p.Name), cmp.Or(r.head.Parquet, p.Parquet)
	for _, field := range p.Fields {
		if !r.declared[field.Name] {
			r.declared[field.Name] = true
			r.head.Fields = append(r.head.Fields, field)
		}
	}
	r.addMembers(p.Members, &f.notes)
	f.box.Join(p.box)
	features := r.choose(f, p)
	f.count += len(p.Features)
	r.count += len(features)
	if len(features) > 0 {
		r.useErr = r.use(features)
	}
	return r.useErr
}

// choose returns the features of a piece that pass the filter, and notes their numbers.
func (r *reader) choose(f *file, p piece) []geo.Feature {
	if r.filter == nil {
		return p.Features
	}
	r.seen.Add(p.seen)
	features := make([]geo.Feature, len(p.kept))
	r.numbers = make([]int, len(p.kept))
	for k, i := range p.kept {
		features[k], r.numbers[k] = p.Features[i], r.passed+p.number(i, f.count)
	}
	return features
}

// addMembers adds the foreign members of a collection. The first of a name stays.
func (r *reader) addMembers(members geo.Value, notes *codec.Notes) {
	if members == "" || r.head.Members == "" {
		r.head.Members += members
		return
	}
	have := map[string]geo.Value{}
	for name, value := range r.head.Members.All() {
		have[name] = value
	}
	object := []byte(r.head.Members[:len(r.head.Members)-1])
	for name, value := range members.All() {
		if old, ok := have[name]; !ok {
			object = fmt.Appendf(object, ",%s:%s", geo.String(name), value)
		} else if old != value && name != "bbox" && name != "name" {
			notes.Name("these members of the collection are dropped in favour of earlier ones: %s", name)
		}
	}
	r.head.Members = geo.Value(append(object, '}'))
}

package geofile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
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
	count    int
	// useErr is an error from use, which is no fault of the input.
	useErr error
}

// A file is what is known of the one being read.
type file struct {
	name  string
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
	var unlabelled []*file
	for _, path := range paths {
		f := &file{name: path, box: codec.NewBox()}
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
	}
	for _, f := range unlabelled {
		if err := r.adopt(f); err != nil {
			return inFile(ctx, f.name, err)
		}
	}
	return nil
}

// adopt judges whether a file with no coordinate system can be in that of the others.
func (r *reader) adopt(f *file) error {
	crs := r.head.CRS
	var notes codec.Notes
	switch misfit := crs.Units() == geo.LonLat && !f.box.FitsLonLat(); {
	case misfit && r.opts.EPSG != 0:
		notes.Add("its coordinates are not longitude and latitude, as those of " + codec.CRSName(crs) + " are; --crs only labels, and ogr2ogr reprojects")
	case misfit:
		return fmt.Errorf("its coordinates are not longitude and latitude, but the other input is in %s; bring them to one system with ogr2ogr", codec.CRSName(crs))
	case codec.Known(crs) && !crs.Assumed && r.opts.EPSG == 0:
		notes.Add("it names no coordinate system, and is taken to be in " + codec.CRSName(crs) + " like the other input")
	}
	r.opts.warn(f.name, &notes)
	return nil
}

// A piece is the result of a job, with the bounds of its features.
type piece struct {
	*geo.Layer
	box codec.Box
	// bad is the first feature whose coordinates break the limit, with the error.
	bad int
	err error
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
	src.Emit = func(parse codec.Job) error {
		return jobs.add(func(notes *codec.Notes) (piece, error) {
			layer, err := parse(notes)
			if err != nil {
				return piece{}, err
			}
			return survey(layer), nil
		})
	}
	err = src.format.Read(ctx, &src.Input)
	// A fault in a job that is still running lies earlier in the file.
	if err = cmp.Or(jobs.drain(0), err); err != nil {
		return err
	}
	f.notes.Merge(src.Notes)
	isJSON := src.format == geojson.Format || src.format == geojson.Sequence
	if isJSON && !codec.Known(f.crs) && f.box.Has(0) && f.box.FitsLonLat() {
		f.crs.EPSG, f.crs.Assumed = codec.WGS84, true
		return r.agree(f)
	}
	return nil
}

func (r *reader) take(f *file, p piece) error {
	if p.err != nil {
		return codec.AtFeature(f.count+p.bad, p.err)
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
	f.count += len(p.Features)
	r.count += len(p.Features)
	if len(p.Features) > 0 {
		r.useErr = r.use(p.Features)
	}
	return r.useErr
}

// agree adds what a file says of its coordinate system to what is known.
func (r *reader) agree(f *file) error {
	crs := f.crs
	if r.opts.EPSG != 0 {
		if err := label(&crs, r.opts.EPSG); err != nil {
			return err
		}
		if f.crs.EPSG == 0 && codec.Known(f.crs) {
			f.notes.Add(fmt.Sprintf("its system %s is taken to be EPSG:%d; nothing is reprojected", codec.CRSName(f.crs), crs.EPSG))
		}
		if crs.WKT != "" || crs.JSON != "" {
			r.head.CRS = crs
		}
		return nil
	}
	return codec.Agree(&r.head.CRS, crs)
}

// label gives crs an EPSG code, unless it is plainly another system.
func label(crs *geo.CRS, code int) error {
	if !codec.System(*crs).CouldBe(code) {
		return fmt.Errorf("it is in %s, and --crs only labels a file that has no system; use ogr2ogr -t_srs EPSG:%d to reproject it, or -a_srs if it is wrongly labelled", codec.CRSName(*crs), code)
	}
	if crs.EPSG == 0 {
		crs.JSON = "" // so that the code is written in its place
	}
	crs.EPSG, crs.Assumed = cmp.Or(crs.EPSG, code), false
	return nil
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

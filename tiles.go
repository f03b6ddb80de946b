package unlap

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/option"
	"github.com/unlap/unlap/internal/progress"
	"github.com/unlap/unlap/internal/routemap/labels"
	"github.com/unlap/unlap/internal/routemap/paper"
	"github.com/unlap/unlap/internal/routemap/stops"
	"github.com/unlap/unlap/internal/routemap/tiles"
)

// TileOptions control [SeparateTiles].
type TileOptions struct {
	// SeparateOptions may not set Scale, Gap, Offsets or Like.
	SeparateOptions
	// MinZoom and MaxZoom are the first and the last zoom, for tiles of 512
	// pixels. If MaxZoom is zero, it suits the size of the data, as does a MinZoom of zero then.
	MinZoom, MaxZoom int
}

// A Zoom is the figures of one zoom of [SeparateTiles].
type Zoom struct {
	Zoom int `json:"zoom"`
	// Gap is the pixels between lanes.
	Gap       float64 `json:"gap"`
	Crossings int     `json:"crossings"`
}

func (opts TileOptions) validate() error {
	switch {
	case opts.MinZoom < 0 || opts.MinZoom > cmp.Or(opts.MaxZoom, tiles.MostZoom) || opts.MaxZoom > tiles.MostZoom:
		return option.Errorf("--zooms", "--zooms is %d-%d, but must rise from 0 or more to %d or less", opts.MinZoom, opts.MaxZoom, tiles.MostZoom)
	case opts.Scale != 0 || opts.Gap != 0:
		return option.Errorf("--zooms", "each zoom of tiles has a scale and a gap of its own; leave out --scale and --gap")
	case opts.Offsets || opts.Like != nil:
		return option.Errorf("--zooms", "tiles are drawn anew for each zoom; leave out --offsets and --like")
	}
	return opts.SeparateOptions.validate()
}

// SeparateTiles draws a route map for each zoom of a web map, as [Separate] does
// with a Scale. The layer must be in longitude and latitude. The result is that
// of the last zoom, and its [Result.WritePMTiles] writes them all.
func SeparateTiles(ctx context.Context, layer *geo.Layer, opts TileOptions) (*Result, error) {
	if err := opts.validate(); err != nil {
		return nil, err
	}
	in, err := newInput(ctx, layer, opts.Options, opts.joining())
	if err != nil {
		return nil, err
	}
	if err := in.checkTileable(); err != nil {
		return nil, err
	}
	if opts.MaxZoom == 0 {
		first, last := in.suitableZooms()
		opts.MinZoom, opts.MaxZoom = cmp.Or(opts.MinZoom, first), max(opts.MinZoom, last)
	}
	t := tiling{in: in, opts: opts.SeparateOptions, set: new(tiles.Set), pixels: lanePixels}
	err = progress.Each(ctx, "drawing zooms", opts.MaxZoom-opts.MinZoom+1, func(ctx context.Context, i int) error {
		return t.add(ctx, opts.MaxZoom-i)
	})
	if errors.Is(err, errNotSeparable) {
		return t.first, nil
	} else if err != nil {
		return nil, err
	}
	// Each zoom has found a gap that fits, so advice on the gap is spent.
	t.first.Report.Warnings = slices.DeleteFunc(t.first.Report.Warnings, func(text string) bool { return strings.Contains(text, "--gap") })
	if t.first.tiles = t.set; in.Polygons+in.Points > 0 {
		t.first.Report.warn("tiles hold only lanes, so %d features with points or polygons are left out of them", in.Polygons+in.Points)
	}
	return t.first, nil
}

func (in *input) checkTileable() error {
	switch {
	case in.Count() == 0:
		return errors.New("there are no lines to make tiles of")
	case in.metric.LonLat && in.angles == nil:
		return nil
	}
	return fmt.Errorf("%w; reproject the lines with ogr2ogr -t_srs EPSG:4326", tiles.ErrProjected)
}

// suitableZooms run from where all the data fits in a tile to where streets show.
func (in *input) suitableZooms() (first, last int) {
	const streets, most = 16, 8
	fits := math.Log2(tiles.Pixel(0, paper.Centre(in.metric, in.Drawn)) * tiles.Size / in.diagonal())
	first = int(min(max(math.Ceil(fits), 0), tiles.MostZoom-1))
	return first, max(min(first+most-1, streets), first+1)
}

// lanePixels are the gaps to try at a zoom, until the bundles fit.
var lanePixels = []float64{5, 4, 3, 2.5, 2, 1.5, 1}

// Bundles fit if their lines stay within either of these of the ground.
const fittingPixels, fittingMetres = 26, 200

var errNotSeparable = errors.New("the lanes of a zoom must cross")

// A tiling draws one zoom after another, from the last.
type tiling struct {
	in   *input
	opts SeparateOptions
	set  *tiles.Set
	// first is the map of the last zoom, which is drawn first, and latest that of the zoom before.
	first, latest *Result
	// pixels are the gaps that are left: what did not fit at one zoom will not at the next.
	pixels []float64
}

func (t *tiling) add(ctx context.Context, zoom int) error {
	r, err := t.draw(ctx, zoom)
	if err != nil {
		return err
	}
	if !r.OK {
		t.first = r
		return errNotSeparable
	}
	t.first, t.latest = cmp.Or(t.first, r), r
	t.first.routeMap.paint()
	// A route keeps its colour and its badge from zoom to zoom.
	m, routes, gap := r.routeMap, t.first.routeMap.legend, t.pixels[0]
	t.first.Report.Zooms = slices.Insert(t.first.Report.Zooms, 0, Zoom{zoom, gap, r.Report.Crossings})
	marks := stops.Legible(m.marks, gap)
	return t.set.Add(ctx, tiles.Drawing{
		Zoom: zoom, Gap: gap, Lanes: routes.Coloured(r.Layer, true), Stops: stops.Layer(marks, m.paper, r.Layer.CRS),
		Labels: labels.Place(ctx, m.lanes, routes, marks, tiles.NameSize/gap, false).Layer(m.paper),
	})
}

// draw returns the map with the widest gap that fits.
func (t *tiling) draw(ctx context.Context, zoom int) (*Result, error) {
	const millimetre = 1e-3
	for opts := t.opts; ; t.pixels = t.pixels[1:] {
		opts.Gap = t.pixels[0] * tiles.Pixel(zoom, paper.Centre(t.in.metric, t.in.Drawn))
		opts.Scale = opts.Gap / millimetre
		r, err := separate(ctx, t.in.Layer, opts, t.latest)
		if err != nil || !r.OK || len(t.pixels) == 1 {
			return r, err
		}
		if shift := r.routeMap.usualShift(); shift*t.pixels[0] <= fittingPixels || shift*opts.Gap <= fittingMetres {
			return r, nil
		}
	}
}

var errNoTiles = errors.New("only a result of SeparateTiles that is OK has tiles")

// WritePMTiles writes the tiles of [SeparateTiles] as a PMTiles archive, with the
// layers lanes, stops and labels.
func (r *Result) WritePMTiles(w io.Writer, title string) error {
	if r.tiles == nil {
		return errNoTiles
	}
	return r.tiles.WriteArchive(w, title)
}

// WriteStyle writes a MapLibre style for the tiles of [SeparateTiles], which a
// page will find at a URL. The look may change between releases.
func (r *Result) WriteStyle(w io.Writer, title, url string) error {
	if r.tiles == nil {
		return errNoTiles
	}
	return r.tiles.WriteStyle(w, title, url)
}

package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/geofile"
	systems "github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/routemap/tiles"
	"github.com/unlap/unlap/internal/words"
)

// A mapTask is the part of separate that makes route maps: for paper, or as tiles.
type mapTask struct {
	*task
	opts  *unlap.SeparateOptions
	zooms zoomRange
	title string
	// piped keeps standard input, since a feed's stops are read after its lines.
	piped bytes.Buffer
}

func (m *mapTask) flags() section {
	return section{"Route maps", func(f *pflag.FlagSet) {
		f.Var((*scale)(&m.opts.Scale), "scale", "draw for paper at 1:`N`, with curves and lanes 1 mm apart; --plot map.svg is then the finished map")
		m.layerFlag(f, "stops", "write a mark for each station of a GTFS feed to `FILE`", func(r *unlap.Result) *geo.Layer { return r.Stops })
		f.BoolVar(&m.opts.Palette, "palette", false, "give each route a color unlike those beside it, in place of its own")
		f.Var(&m.zooms, "zooms", "with -o map.pmtiles, draw the zooms `A-B` (default: to suit the data)")
		m.addOutput(f, &output{flag: "style", text: m.writeStyle}, "", "with -o map.pmtiles, write a MapLibre style to `FILE`")
	}}
}

func (m *mapTask) isTiled() bool {
	return m.files.To == "" && extension(m.path(mainOutput)) == ".pmtiles"
}

// prepare runs once the flags are read, and turns the outputs into those of a map.
func (m *mapTask) prepare(cmd *cobra.Command, inputs []string) error {
	for _, flag := range []string{"zooms", "style"} {
		if cmd.Flags().Changed(flag) && !m.isTiled() {
			return usage(cmd, fmt.Errorf("--%s is for tiles; give -o a name that ends in .pmtiles", flag))
		}
	}
	if m.files.OutLayer != "" && m.isTiled() {
		return usage(cmd, errors.New("the layers of tiles are always lanes, stops and labels; leave out --out-layer"))
	}
	for _, out := range m.outputs {
		switch {
		case out.flag == mainOutput && m.isTiled():
			out.layer, out.text = nil, func(w io.Writer, r *unlap.Result) error { return r.WritePMTiles(w, m.title) }
			out.onlyIfOK = true
		case out.flag == "style":
			out.onlyIfOK = true
		case out.flag == "plot" && m.isPrinted():
			out.text = func(w io.Writer, r *unlap.Result) error { return r.WriteSVG(w, m.title) }
		}
	}
	if slices.Contains(inputs, stream) && m.needsStops() {
		m.files.Stdin = io.TeeReader(os.Stdin, &m.piped)
	}
	return nil
}

func (m *mapTask) isPrinted() bool {
	return (m.opts.Scale > 0 || m.isTiled()) && !m.opts.Offsets && extension(m.path("plot")) == ".svg"
}

func (m *mapTask) needsStops() bool { return m.wants("stops") || m.isTiled() || m.isPrinted() }

// separate draws the lanes, with the stops that the outputs need.
func (m *mapTask) separate(ctx context.Context, in *input) (result *unlap.Result, err error) {
	m.title = cmp.Or(soleAgency(in.layer), strings.SplitN(filepath.Base(m.inputs[0]), ".", 2)[0])
	if m.wants("stops") && in.format != "gtfs" {
		return nil, errors.New("--stops needs a GTFS feed as the input, since other formats have no stops")
	}
	if m.needsStops() && in.format == "gtfs" {
		if m.opts.Stops, err = m.readStops(ctx); err != nil && (m.wants("stops") || ctx.Err() != nil) {
			return nil, err
		} else if err != nil {
			m.con.warn(fmt.Sprintf("%v; the map has no stops", err))
		}
	}
	if !m.isTiled() {
		return unlap.Separate(ctx, in.layer, *m.opts)
	}
	result, err = unlap.SeparateTiles(ctx, in.layer, unlap.TileOptions{SeparateOptions: *m.opts, MinZoom: m.zooms[0], MaxZoom: m.zooms[1]})
	if errors.Is(err, tiles.ErrProjected) {
		from := systems.System{EPSG: in.layer.CRS.EPSG, WKT: in.layer.CRS.WKT}
		err = fmt.Errorf("%w; reproject first: %s", tiles.ErrProjected, systems.Reproject(m.inputs[0], m.files.Layer, from, systems.System{EPSG: 4326}))
	}
	return result, err
}

func soleAgency(layer *geo.Layer) (agency string) {
	for i, f := range layer.Features {
		if name := f.Properties.Get("agency").Text(); i == 0 {
			agency = name
		} else if name != agency {
			return ""
		}
	}
	return agency
}

func (m *mapTask) readStops(ctx context.Context) (*geo.Layer, error) {
	feeds := slices.DeleteFunc(slices.Clone(m.inputs), func(path string) bool {
		info, err := os.Stat(path)
		return path != m.inputs[0] && err == nil && !info.IsDir() && extension(path) != ".zip"
	})
	layer, _, err := geofile.Read(ctx, feeds, geofile.Options{
		From: m.files.From, Layer: "stops", Encoding: m.files.Encoding, Stdin: &m.piped,
		Warn: func(text string) {
			if !slices.Contains(m.con.warnings, text) {
				m.con.warn(text)
			}
		},
	})
	return layer, err
}

// writeStyle names the tiles by their place from the style, where a page is likely to be too.
func (m *mapTask) writeStyle(w io.Writer, r *unlap.Result) error {
	archive := m.path(mainOutput)
	path, err := filepath.Rel(filepath.Dir(m.path("style")), archive)
	if err != nil {
		path = filepath.Base(archive)
	}
	return r.WriteStyle(w, m.title, (&url.URL{Path: filepath.ToSlash(path)}).String())
}

// tell adds to the summary what drawing for a scale has changed.
func (m *mapTask) tell(s summary) {
	if s.Layer == nil {
		return
	}
	if m.opts.Scale > 0 && !m.opts.Offsets {
		s.say("At 1:%s, small loops, spurs and close streets are collapsed; the largest shift is %s.", words.Digits(int(m.opts.Scale)), s.length(s.Report.LargestShift))
	}
	if m.wants("stops") {
		s.say("Wrote %s to %s.", words.Count(len(s.Stops.Features), "stop mark"), m.place("stops"))
	}
}

func (s summary) tiles() {
	zooms := s.Report.Zooms
	gaps := fmt.Sprint(zooms[0].Gap)
	if last := zooms[len(zooms)-1]; last.Gap != zooms[0].Gap {
		gaps += fmt.Sprint(" to ", last.Gap)
	}
	span := fmt.Sprint("zoom ", zooms[0].Zoom)
	if len(zooms) > 1 {
		span = fmt.Sprintf("zooms %d to %d", zooms[0].Zoom, zooms[len(zooms)-1].Zoom)
	}
	s.say("Wrote %s to %s: lanes %s pixels apart.", span, s.task.place(mainOutput), gaps)
}

// A scale is the N of 1:N.
type scale float64

func (*scale) String() string { return "" }
func (*scale) Type() string   { return "N" }

// grouped is a whole number with its thousands marked.
var grouped = regexp.MustCompile(`^\d{1,3}([,.' _]\d{3})+$`)

func (s *scale) Set(word string) error {
	word = strings.TrimPrefix(strings.TrimPrefix(word, "1:"), "1/")
	if grouped.MatchString(word) {
		word = strings.NewReplacer(",", "", ".", "", "'", "", " ", "", "_", "").Replace(word)
	}
	n, err := strconv.ParseFloat(word, 64)
	if err != nil || !(n >= 1) || math.IsInf(n, 0) {
		return errors.New("give a scale such as 25000 or 1:25000")
	}
	*s = scale(n)
	return nil
}

// A zoomRange is the first and the last zoom.
type zoomRange [2]int

func (*zoomRange) String() string { return "" }
func (*zoomRange) Type() string   { return "A-B" }

func (z *zoomRange) Set(word string) error {
	from, to, _ := strings.Cut(word, "-")
	first, err1 := strconv.Atoi(from)
	last, err2 := strconv.Atoi(cmp.Or(to, from))
	if err1 != nil || err2 != nil || first > last || last < 1 || last > tiles.MostZoom {
		return fmt.Errorf("give a zoom or a range such as 10-16, that ends between 1 and %d", tiles.MostZoom)
	}
	*z = zoomRange{first, last}
	return nil
}

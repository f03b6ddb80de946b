package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/geofile"
	"github.com/unlap/unlap/internal/atomicfile"
)

// mainOutput is the flag of a command's own result. Other outputs are asides.
const mainOutput = "output"

// An output is a file that a flag asks for. Defining the flag puts it in the
// task's table, by which paths are checked and files are written.
type output struct {
	flag, path string
	// layer picks a layer from the result, or nil if there is none to write.
	layer func(*unlap.Result) *geo.Layer
	// text, in place of layer, writes a file that is no layer.
	text func(io.Writer, *unlap.Result) error
	// onlyIfOK says that there is no such text after a "no".
	onlyIfOK bool
	// check, if not nil, refuses a path before the work starts.
	check func(path string) error
}

func (o *output) String() string { return "--" + o.flag + " " + o.path }

// rank orders the outputs. The main one is late, since standard output cannot be
// taken back, and the report is last, since it lists the warnings of the others.
var rank = map[string]int{mainOutput: 1, "report": 2}

func (t *task) addOutput(f *pflag.FlagSet, out *output, short, usage string) {
	f.StringVarP(&out.path, out.flag, short, "", usage)
	t.outputs = append(t.outputs, out)
	slices.SortStableFunc(t.outputs, func(a, b *output) int { return rank[a.flag] - rank[b.flag] })
}

// layerFlag defines a flag that writes a layer of the result.
func (t *task) layerFlag(f *pflag.FlagSet, flag, usage string, layer func(*unlap.Result) *geo.Layer) {
	t.addOutput(f, &output{flag: flag, layer: layer}, "", usage)
}

func (t *task) outputFlag(f *pflag.FlagSet) {
	t.addOutput(f, &output{flag: mainOutput, layer: func(r *unlap.Result) *geo.Layer { return r.Layer }},
		"o", "write the result to `FILE` (default: standard output)")
}

func (t *task) conflictsFlag(f *pflag.FlagSet) {
	t.layerFlag(f, "conflicts", "write the conflicts to `FILE`, as a layer", func(r *unlap.Result) *geo.Layer { return r.Conflicts })
}

func (t *task) reportFlags(f *pflag.FlagSet) {
	t.addOutput(f, &output{flag: "report", text: t.writeReport}, "", "write the figures to `FILE`, as JSON; - is standard output")
	t.addOutput(f, &output{flag: "plot", text: t.writePlot, check: checkPlot}, "", "draw a map to `FILE`: .svg, or .html with pan and zoom")
}

func (t *task) write(ctx context.Context, out *output, result *unlap.Result, inputFormat string) error {
	switch {
	case out.onlyIfOK && !result.OK:
		return nil
	case out.text != nil && out.path == stream:
		return out.text(t.files.Stdout, result)
	case out.text != nil:
		return atomicfile.Write(ctx, out.path, func(w io.Writer) error { return out.text(w, result) })
	case out.layer(result) == nil:
		return nil
	}
	opts, err := t.layerOptions(out, inputFormat)
	if err != nil {
		return err
	}
	return geofile.Write(ctx, out.path, out.layer(result), opts)
}

// layerOptions returns the options that write a layer to out. --to and
// --out-layer are for the main output, if the command has one; the other layers
// go by their extension first, and in a GeoPackage take the name of their flag.
func (t *task) layerOptions(out *output, inputFormat string) (opts geofile.Options, err error) {
	opts = t.files
	aside := out.flag != mainOutput
	if aside && t.wants(mainOutput) {
		opts.OutLayer = ""
		if format, err := geofile.OutputFormat(out.path, "", geofile.Options{}); err == nil && out.path != stream {
			opts.To = format
		}
	}
	opts.To, err = geofile.OutputFormat(out.path, inputFormat, opts)
	if aside && opts.To == "gpkg" && opts.OutLayer == "" {
		opts.OutLayer = out.flag
	}
	return opts, err
}

func (t *task) writeReport(w io.Writer, result *unlap.Result) error {
	report := result.Report
	report.Warnings = t.con.warnings // with those about files
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(report)
}

var plotters = map[string]func(*unlap.Result, io.Writer, string) error{
	".svg": (*unlap.Result).WriteSVG, ".html": (*unlap.Result).WriteHTML, ".htm": (*unlap.Result).WriteHTML,
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

func checkPlot(path string) error {
	if plotters[extension(path)] == nil {
		return fmt.Errorf("--plot %s: end the name with .svg or .html", path)
	}
	return nil
}

func (t *task) writePlot(w io.Writer, result *unlap.Result) error {
	shown := *result
	shown.Report.Warnings = t.con.warnings // with those about files
	return plotters[extension(t.path("plot"))](&shown, w, "unlap "+result.Report.Command+" "+filepath.Base(t.inputs[0]))
}

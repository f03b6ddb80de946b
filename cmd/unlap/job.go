package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/geofile"
	"github.com/unlap/unlap/internal/atomicfile"
	"github.com/unlap/unlap/internal/plot"
)

// stream is the path of standard input and of standard output.
const stream = "-"

// A job is one command's files: it reads them, calls the library, and writes them.
type job struct {
	con    *console
	files  geofile.Options
	inputs []string
	like   string
	// The outputs' paths are empty where they are not wanted.
	out, conflicts, orders, report, plot string
}

// runs makes cmd check its command line, and then do the work.
func (j *job) runs(cmd *cobra.Command, work func(context.Context) error) *cobra.Command {
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := checkFlags(cmd.Flags()); err != nil {
			return usage(cmd, err)
		}
		j.setPaths(args, cmd.Flags().Lookup("output") != nil)
		if err := cmp.Or(j.checkInputs(), j.checkOutputs()); err != nil {
			return usage(cmd, err)
		}
		if err := cmp.Or(j.checkWritable(), j.checkReadable()); err != nil {
			return err
		}
		j.files.Warn, j.files.Stdout = j.con.warn, j.con.stdout()
		j.con.begin()
		err := work(cmd.Context())
		if errors.Is(err, syscall.EPIPE) && len(j.outputs()) > 1 {
			return errors.New("the pipe was closed before the output ended, so no file was written")
		}
		return err
	}
	return cmd
}

// An input is what a job has read.
type input struct {
	layer, like *geo.Layer
	format      string
}

// join returns the rule to use: the routes of a timetable are no road network.
func (in *input) join(asked unlap.Join, by [2]string) unlap.Join {
	if asked == "" && by[0] == "" && in.format == "gtfs" {
		return unlap.JoinNone
	}
	return asked
}

// process reads the input, operates on it, and writes and tells the result.
func (j *job) process(ctx context.Context, operate func(*input) (*unlap.Result, error), tell func(summary)) error {
	in, err := j.read(ctx)
	if err != nil {
		return err
	}
	saveMemory()
	result, err := operate(in)
	if err != nil {
		return err
	}
	for _, warning := range result.Report.Warnings {
		j.con.warn(warning)
	}
	if err := j.write(ctx, in, result); err != nil {
		return err
	}
	tell(summary{j.con, result, j, in.layer})
	j.con.hints = result.Report.Hints
	if !result.OK {
		return errNo
	}
	return nil
}

func (j *job) read(ctx context.Context) (in *input, err error) {
	in = new(input)
	if in.layer, in.format, err = geofile.Read(ctx, j.inputs, j.files); err != nil || j.like == "" {
		return in, err
	}
	opts := j.files
	opts.From, opts.Layer, opts.Geometry = "", "", "" // these describe the input
	if in.like, _, err = geofile.Read(ctx, []string{j.like}, opts); err == nil {
		return in, nil
	}
	for _, flag := range []string{"--from", "--layer", "--geometry"} {
		if strings.Contains(err.Error(), flag) {
			return in, fmt.Errorf("%w; %s does not apply to --like, so give it to unlap convert first", err, flag)
		}
	}
	return in, err
}

func (j *job) write(ctx context.Context, in *input, result *unlap.Result) error {
	layers := map[string]*geo.Layer{"output": result.Layer, "conflicts": result.Conflicts, "orders": result.Orders}
	for _, out := range j.outputs() {
		var err error
		switch layer := layers[out.flag]; {
		case layer != nil:
			var opts geofile.Options
			if opts, err = j.layerOptions(out, in.format); err == nil {
				err = geofile.Write(ctx, out.path, layer, opts)
			}
		case out.flag == "plot":
			err = j.writePlot(ctx, in.layer, result)
		case out.flag == "report":
			err = j.writeReport(ctx, result.Report)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (j *job) writeReport(ctx context.Context, report unlap.Report) error {
	report.Warnings = j.con.warnings // with those about files
	write := func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetEscapeHTML(false)
		return encoder.Encode(report)
	}
	if j.report == stream {
		return write(j.files.Stdout)
	}
	return atomicfile.Write(ctx, j.report, write)
}

// plotter returns the function that draws a plot of path's kind, or nil.
func plotter(path string) func(io.Writer, *plot.Scene) error {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".svg":
		return plot.SVG
	case ".html", ".htm":
		return plot.HTML
	}
	return nil
}

func (j *job) writePlot(ctx context.Context, before *geo.Layer, result *unlap.Result) error {
	report := &result.Report
	scene := &plot.Scene{
		Title:  "unlap " + report.Command + " " + filepath.Base(j.inputs[0]),
		LonLat: report.Units == unlap.LonLat,
		Before: before,
		After:  result.Layer,
		Gap:    report.Gap,
	}
	if report.Command == "merge" {
		scene.WidthBy = countProperty(before)
	}
	for _, c := range report.Conflicts {
		scene.Conflicts = append(scene.Conflicts, plot.Conflict{At: c.At, Features: c.Features, Kind: c.Kind, Reason: c.Reason})
	}
	return atomicfile.Write(ctx, j.plot, func(w io.Writer) error { return plotter(j.plot)(w, scene) })
}

// countProperty returns the name under which merge writes its count, which
// gives way to the input's own properties.
func countProperty(input *geo.Layer) string {
	name := "count"
	for slices.ContainsFunc(input.Features, func(f geo.Feature) bool { return f.Properties.Get(name) != "" }) {
		name = "_" + name
	}
	return name
}

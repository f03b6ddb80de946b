package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/geofile"
)

// stream is the path of standard input and of standard output.
const stream = "-"

// A task is one command's files: it reads them, calls the library, and writes them.
type task struct {
	con    *console
	files  geofile.Options
	inputs []string
	// laneBy says that --lane-by is given, which has a rule of its own for joins.
	laneBy bool
	// growth is the collector's pace for a large layer.
	growth int
	// sources and outputs have an entry for each flag that names a file. Once the
	// command line is read, only those that were given are left.
	sources []*source
	outputs []*output
}

// A source is a file that a flag names, to be read beside the input.
type source struct {
	flag, path string
	// raw says that it is no layer, so that the command reads it.
	raw bool
	// layerFlag, if the source has one, picks its layer.
	layerFlag, layer string
}

// sourceFlag defines a flag that names a layer to read.
func (t *task) sourceFlag(f *pflag.FlagSet, flag, usage string) *source {
	s := &source{flag: flag}
	f.StringVar(&s.path, flag, "", usage)
	t.sources = append(t.sources, s)
	return s
}

// path returns the file that a flag names, or "".
func (t *task) path(flag string) string {
	if i := slices.IndexFunc(t.outputs, func(o *output) bool { return o.flag == flag }); i >= 0 {
		return t.outputs[i].path
	}
	if s := t.source(flag); s != nil {
		return s.path
	}
	return ""
}

func (t *task) source(flag string) *source {
	if i := slices.IndexFunc(t.sources, func(s *source) bool { return s.flag == flag }); i >= 0 {
		return t.sources[i]
	}
	return nil
}

func (t *task) wants(flag string) bool { return t.path(flag) != "" }

// place names an output in a sentence.
func (t *task) place(flag string) string {
	if path := t.path(flag); path != stream {
		return path
	}
	return "standard output"
}

// runs makes cmd check its command line, and then do the work.
func (t *task) runs(cmd *cobra.Command, work func(context.Context) error) *cobra.Command {
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := checkFlags(cmd.Flags()); err != nil {
			return usage(cmd, err)
		}
		t.setPaths(args)
		if err := cmp.Or(t.checkInputs(), t.checkOutputs()); err != nil {
			return usage(cmd, err)
		}
		if err := cmp.Or(t.checkWritable(), t.checkReadable()); err != nil {
			return err
		}
		t.files.Warn, t.files.Stdout = t.con.warn, t.con.stdout()
		oneway, _ := cmd.Flags().GetString("oneway") // not every command has it
		t.files.ImplyOneway, t.laneBy = oneway == "oneway", cmd.Flags().Changed("lane-by")
		if t.growth = tightGrowth; cmd.Flags().Changed("width") {
			t.growth = tightestGrowth
		}
		t.con.begin()
		ctx, done := t.con.withEarlyHints(cmd.Context(), earlyDelay)
		defer done()
		err := work(ctx)
		if errors.Is(err, syscall.EPIPE) && len(t.outputs) > 1 {
			return errors.New("the pipe was closed before the output ended, so no file was written")
		}
		return err
	}
	return cmd
}

// An input is what a task has read.
type input struct {
	layer  *geo.Layer
	format string
	laneBy bool
	// aside has the layer of each source, by its flag.
	aside map[string]*geo.Layer
}

// join returns the rule to use: routes are no road network, and the ways of
// OpenStreetMap are not cut at their junctions.
func (in *input) join(asked unlap.Join, by [2]string) unlap.Join {
	switch osm := in.format == "osm" || in.format == "pbf"; {
	case asked != "" || by[0] != "":
	case in.format == "gtfs", osm && in.layer.Name == "routes":
		return unlap.JoinNone
	case osm && !in.laneBy:
		return unlap.JoinAll
	}
	return asked
}

// process reads the input, operates on it, and writes and tells the result.
func (t *task) process(ctx context.Context, operate func(*input) (*unlap.Result, error), tell func(summary)) error {
	var in *input
	err := holdLayer(t.growth, func() (err error) {
		in, err = t.read(ctx)
		return err
	})
	if err != nil {
		return err
	}
	result, err := operate(in)
	if err != nil {
		return err
	}
	return t.finish(ctx, in, result, tell)
}

// finish writes and tells a result.
func (t *task) finish(ctx context.Context, in *input, result *unlap.Result, tell func(summary)) error {
	for _, warning := range result.Report.Warnings {
		t.con.warn(warning)
	}
	for _, out := range t.outputs {
		if err := t.write(ctx, out, result, in.format); err != nil {
			return err
		}
	}
	tell(summary{t.con, result, t, in.layer})
	t.con.hints = result.Report.Hints
	if !result.OK {
		return errNo
	}
	return nil
}

// readOptions name the output's format too, since Parquet holds values that others do not.
func (t *task) readOptions() geofile.Options {
	opts := t.files
	opts.To, _ = geofile.OutputFormat(t.path(mainOutput), "", opts) // checkOutputs has reported any error
	return opts
}

func (t *task) read(ctx context.Context) (in *input, err error) {
	in = &input{laneBy: t.laneBy, aside: map[string]*geo.Layer{}}
	in.layer, in.format, err = geofile.Read(ctx, t.inputs, t.readOptions())
	for _, s := range t.sources {
		if err == nil && !s.raw {
			in.aside[s.flag], err = t.readSource(ctx, s)
		}
	}
	return in, err
}

// inputOnly are the flags that describe the input, and no source.
var inputOnly = []string{"--from", "--layer", "--geometry", "--polyline"}

func (t *task) readSource(ctx context.Context, s *source) (*geo.Layer, error) {
	opts := t.readOptions()
	opts.From, opts.Layer, opts.Geometry, opts.Polyline, opts.BBox, opts.Where = "", s.layer, "", 0, nil, nil
	layer, _, err := geofile.Read(ctx, []string{s.path}, opts)
	if bad, ok := errors.AsType[*unlap.OptionError](err); ok && bad.Flag == "--layer" && s.layerFlag != "" {
		err = errors.New(strings.ReplaceAll(err.Error(), bad.Flag, s.layerFlag))
	} else if ok && slices.Contains(inputOnly, bad.Flag) {
		err = fmt.Errorf("%w; %s does not apply to --%s, so give it to unlap convert first", err, bad.Flag, s.flag)
	}
	return layer, err
}

package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/unlap/unlap/geo/geofile"
	"github.com/unlap/unlap/internal/atomicfile"
)

// Whatever can be wrong with a command line is found here, before the long work.

func checkFlags(flags *pflag.FlagSet) (err error) {
	flags.Visit(func(f *pflag.Flag) {
		// An unset shell variable must not pass for a default, nor the next flag for a file.
		value := f.Value.String()
		if f.Value.Type() == "string" && (value == "" || strings.HasPrefix(value, "--")) || value == "[]" {
			err = fmt.Errorf("--%s needs a value", f.Name)
		}
	})
	for _, two := range [][2]string{{"join", "join-by"}, {"lane-by", "join-by"}, {"lane-by", "like"}} {
		if flags.Changed(two[0]) && flags.Changed(two[1]) {
			return fmt.Errorf("--%s and --%s exclude each other; give only one", two[0], two[1])
		}
	}
	return err
}

// An output is a path, with the flag that asked for it.
type output struct{ flag, path string }

func (o output) String() string { return "--" + o.flag + " " + o.path }

func (o output) isLayer() bool { return o.flag != "plot" && o.flag != "report" }

// outputs lists what the job writes, in order. The main layer is late, since
// standard output cannot be taken back, and the report is last, since it lists
// the warnings of the others.
func (j *job) outputs() []output {
	all := []output{{"plot", j.plot}, {"conflicts", j.conflicts}, {"orders", j.orders}, {"output", j.out}, {"report", j.report}}
	return slices.DeleteFunc(all, func(o output) bool { return o.path == "" })
}

// sources lists what the job reads.
func (j *job) sources() []string {
	if j.like == "" {
		return j.inputs
	}
	return append(slices.Clip(j.inputs), j.like)
}

// layerOptions returns the options that write a layer to out. --to and
// --out-layer are for the main output, if the command has one; the other layers
// go by their extension first, and in a GeoPackage take the name of their flag.
func (j *job) layerOptions(out output, inputFormat string) (opts geofile.Options, err error) {
	opts = j.files
	aside := out.flag != "output"
	if aside && j.out != "" {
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

// setPaths takes the inputs, and gives standard output its one name, by which
// its default format is chosen and a second output there is refused.
func (j *job) setPaths(inputs []string, hasOutput bool) {
	j.inputs = inputs
	if hasOutput && j.out == "" {
		j.out = stream
	}
	for _, path := range []*string{&j.out, &j.conflicts, &j.orders, &j.report} {
		if *path == "/dev/stdout" {
			*path = stream
		}
	}
}

func (j *job) checkInputs() error {
	if len(j.inputs) == 0 {
		return errors.New("name an input file, or - for standard input")
	}
	if i := slices.Index(j.sources(), stream); i >= 0 && slices.Contains(j.sources()[i+1:], stream) {
		return errors.New("standard input can be read only once")
	}
	return nil
}

func (j *job) checkReadable() error {
	for i, path := range j.sources() {
		_, err := os.Stat(path)
		switch {
		case path == stream || !errors.Is(err, fs.ErrNotExist):
		case j.out == stream && len(j.inputs) > 1 && i < len(j.inputs):
			return fmt.Errorf("%s: no such file; if it is the output, put -o before it", path)
		default:
			return fmt.Errorf("%s: no such file", path)
		}
	}
	return nil
}

func (j *job) checkOutputs() error {
	if j.plot != "" && plotter(j.plot) == nil {
		return fmt.Errorf("--plot %s: end the name with .svg or .html", j.plot)
	}
	outputs := j.outputs()
	// tables holds the layer that each output names in a GeoPackage.
	tables := make([]string, len(outputs))
	for i, out := range outputs {
		if out.isLayer() {
			opts, err := j.layerOptions(out, "")
			if err != nil {
				return err
			}
			if opts.To == "gpkg" {
				tables[i] = opts.OutLayer
			}
		}
		replaces := func(source string) bool { return samePath(source, out.path) }
		if out.flag != "output" && tables[i] == "" && slices.ContainsFunc(j.sources(), replaces) {
			return fmt.Errorf("%s would replace the input; choose another name", out)
		}
		for k, other := range outputs[:i] {
			if out.path == stream && other.path == stream {
				return fmt.Errorf("--%s and --%s would both go to standard output; give one of them a file", other.flag, out.flag)
			}
			if samePath(out.path, other.path) && (tables[i] == "" || tables[k] == "" || tables[i] == tables[k]) {
				return fmt.Errorf("%s and %s are one file; name another, or in a GeoPackage an --out-layer", other, out)
			}
		}
	}
	return nil
}

// samePath reports whether a and b are one regular file, now or once written.
func samePath(a, b string) bool {
	if a == stream || b == stream {
		return false
	}
	if infoA, err := os.Stat(a); err == nil {
		infoB, err := os.Stat(b)
		return err == nil && infoA.Mode().IsRegular() && os.SameFile(infoA, infoB)
	}
	absA, errA := filepath.Abs(a)
	absB, errB := filepath.Abs(b)
	return errA == nil && errB == nil && absA == absB
}

func (j *job) checkWritable() error {
	for _, out := range j.outputs() {
		if out.path == stream {
			continue
		}
		if err := atomicfile.Check(out.path); err != nil {
			return err
		}
	}
	return nil
}

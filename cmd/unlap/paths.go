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
	for _, flag := range []string{"onto-layer", "reach", "unmatched"} {
		if flags.Changed(flag) && !flags.Changed("onto") {
			return fmt.Errorf("--%s needs --onto, the network to lay the lines on", flag)
		}
	}
	for _, two := range [][2]string{{"join", "join-by"}, {"lane-by", "join-by"}, {"lane-by", "like"}} {
		if flags.Changed(two[0]) && flags.Changed(two[1]) {
			return fmt.Errorf("--%s and --%s exclude each other; give only one", two[0], two[1])
		}
	}
	return err
}

// setPaths takes the inputs, and gives standard output its one name, by which
// its default format is chosen and a second output there is refused.
func (t *task) setPaths(inputs []string) {
	t.inputs = inputs
	for _, out := range t.outputs {
		if out.path == "/dev/stdout" || out.path == "" && out.flag == mainOutput {
			out.path = stream
		}
	}
	t.outputs = slices.DeleteFunc(t.outputs, func(o *output) bool { return o.path == "" })
	t.sources = slices.DeleteFunc(t.sources, func(s *source) bool { return s.path == "" })
}

// reads lists all that the task reads, with the inputs first.
func (t *task) reads() []string {
	paths := slices.Clone(t.inputs)
	for _, s := range t.sources {
		paths = append(paths, s.path)
	}
	return paths
}

func (t *task) checkInputs() error {
	if len(t.inputs) == 0 {
		return errors.New("name an input file, or - for standard input")
	}
	if i := slices.Index(t.reads(), stream); i >= 0 && slices.Contains(t.reads()[i+1:], stream) {
		return errors.New("standard input can be read only once")
	}
	return nil
}

func (t *task) checkReadable() error {
	for i, path := range t.reads() {
		_, err := os.Stat(path)
		switch {
		case path == stream || !errors.Is(err, fs.ErrNotExist):
		case t.path(mainOutput) == stream && len(t.inputs) > 1 && i < len(t.inputs):
			return fmt.Errorf("%s: no such file; if it is the output, put -o before it", path)
		default:
			return fmt.Errorf("%s: no such file", path)
		}
	}
	return nil
}

// A target is the files that an output writes, and in a GeoPackage its layer.
type target struct {
	*output
	files []string
	table string
}

func (t *task) target(out *output) (target, error) {
	if out.check != nil {
		if err := out.check(out.path); err != nil {
			return target{}, err
		}
	}
	if out.layer == nil {
		return target{output: out, files: []string{out.path}}, nil
	}
	opts, err := t.layerOptions(out, "")
	if opts.To != "gpkg" {
		opts.OutLayer = ""
	}
	return target{out, withSidecars(out.path), opts.OutLayer}, err
}

// withSidecars returns a path, and the other files of a Shapefile that it names.
func withSidecars(path string) []string {
	files := []string{path}
	if extension(path) == ".shp" {
		stem := strings.TrimSuffix(path, filepath.Ext(path))
		for _, sidecar := range []string{".shx", ".dbf", ".prj", ".cpg"} {
			files = append(files, stem+sidecar, stem+strings.ToUpper(sidecar))
		}
	}
	return files
}

func (a target) touches(files []string) bool {
	return slices.ContainsFunc(a.files, func(own string) bool {
		return slices.ContainsFunc(files, func(other string) bool { return samePath(own, other) })
	})
}

func (t *task) checkOutputs() error {
	var read []string
	for _, path := range t.reads() {
		read = append(read, withSidecars(path)...)
	}
	var earlier []target
	for _, out := range t.outputs {
		a, err := t.target(out)
		if err != nil {
			return err
		}
		if out.flag == "report" && samePath(out.path, t.path("baseline")) {
			return fmt.Errorf("%s would replace the baseline by what is new; to renew it, leave out --baseline", out)
		}
		if out.flag != mainOutput && a.table == "" && a.touches(read) {
			return fmt.Errorf("%s would replace the input; choose another name", out)
		}
		if t.wants("onto") && a.table == "" && a.touches(withSidecars(t.path("onto"))) {
			return fmt.Errorf("%s would replace the base; choose another name, or in a GeoPackage a new --out-layer", out)
		}
		for _, b := range earlier {
			if a.path == stream && b.path == stream {
				return fmt.Errorf("--%s and --%s would both go to standard output; give one of them a file", b.flag, a.flag)
			}
			if a.touches(b.files) && a.table == "" && b.table != "" {
				return fmt.Errorf("%s and %s are one GeoPackage; give --out-layer NAME, and it gets both layers", b, a)
			}
			if a.touches(b.files) && (a.table == "" || b.table == "" || a.table == b.table) {
				return fmt.Errorf("%s and %s are one file, or parts of one Shapefile; name another, or in a GeoPackage an --out-layer", b, a)
			}
		}
		earlier = append(earlier, a)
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

func (t *task) checkWritable() error {
	for _, out := range t.outputs {
		if out.path == stream {
			continue
		}
		if err := atomicfile.Check(out.path); err != nil {
			return err
		}
	}
	return nil
}

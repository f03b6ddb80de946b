package geofile

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/csv"
	"github.com/unlap/unlap/geo/internal/flatgeobuf"
	"github.com/unlap/unlap/geo/internal/geojson"
	"github.com/unlap/unlap/geo/internal/gpkg"
	"github.com/unlap/unlap/geo/internal/gpx"
	"github.com/unlap/unlap/geo/internal/gtfs"
	"github.com/unlap/unlap/geo/internal/osm"
	"github.com/unlap/unlap/geo/internal/parquet"
	"github.com/unlap/unlap/geo/internal/shapefile"
	"github.com/unlap/unlap/geo/internal/wkt"
)

// formats is in the order in which content is tried.
var formats = []*codec.Format{
	geojson.Format,
	geojson.Sequence,
	osm.XML,
	gpx.Format,
	wkt.Format,
	csv.Format,
	gpkg.Format,
	shapefile.Format,
	flatgeobuf.Format,
	gtfs.Format,
	parquet.Format,
	osm.PBF,
}

// Formats returns the names of the formats. All but "gtfs", "gpx", "osm" and "pbf" can be written.
func Formats() []string {
	var names []string
	for _, f := range formats {
		names = append(names, f.Name)
	}
	return names
}

func find(wanted func(*codec.Format) bool) *codec.Format {
	if i := slices.IndexFunc(formats, wanted); i >= 0 {
		return formats[i]
	}
	return nil
}

// byName also takes an extension for a name, as in "shp".
func byName(name string) (*codec.Format, error) {
	lower := strings.ToLower(name)
	if f := find(func(f *codec.Format) bool { return f.Name == lower || slices.Contains(f.Extensions, "."+lower) }); f != nil {
		return f, nil
	}
	return nil, fmt.Errorf("the format %s is unknown; choose from %s", codec.Quote(name), strings.Join(Formats(), ", "))
}

func byExtension(path string) *codec.Format {
	_, extension := splitName(path)
	return find(func(f *codec.Format) bool { return slices.Contains(f.Extensions, extension) })
}

func isGzipName(path string) bool { return strings.EqualFold(filepath.Ext(path), ".gz") }

// splitName returns a file's name, and its extension in lower case and without .gz.
func splitName(path string) (stem, extension string) {
	name := filepath.Base(path)
	if isGzipName(name) {
		name = name[:len(name)-len(".gz")]
	}
	extension = filepath.Ext(name)
	return strings.TrimSuffix(name, extension), strings.ToLower(extension)
}

func isStandard(path string) bool { return path == "-" || path == "" }

// OutputFormat returns the format that suits path: opts.To, else that of its
// extension. Standard output takes input, the name that Read returned, if that
// is a text format, and otherwise GeoJSON. A caller can pass "" for input to
// refuse an unknown format before it reads anything.
func OutputFormat(path, input string, opts Options) (string, error) {
	f, err := outputFormat(path, find(func(f *codec.Format) bool { return f.Name == input }), opts)
	if err != nil {
		return "", err
	}
	return f.Name, nil
}

func outputFormat(path string, input *codec.Format, opts Options) (f *codec.Format, err error) {
	_, extension := splitName(path)
	switch {
	case opts.To != "":
		if f, err = byName(opts.To); err != nil {
			return nil, err
		}
	case isStandard(path) || extension == "" && strings.HasPrefix(path, "/dev/"):
		if f = input; f == nil || f.Stream == nil || f.Medium != codec.Text {
			f = geojson.Format
		}
	case extension == ".zip":
		f = byExtension(".shp")
	default:
		f = byExtension(path)
	}
	switch {
	case f == nil:
		err = fmt.Errorf("the name does not tell which format to write; end it in an extension such as .geojson or .gpkg, or give --to")
	case f.Stream == nil && f.Write == nil:
		err = fmt.Errorf("%s can be read but not written; choose another format with --to", f.Name)
	case f.Medium != codec.Text && isGzipName(path):
		err = fmt.Errorf("only text formats are written as .gz, and %s is not one", f.Name)
	default:
		return f, nil
	}
	return nil, &Error{outputName(path), 0, -1, err}
}

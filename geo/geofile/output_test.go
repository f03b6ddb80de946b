package geofile_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"strings"
	"testing"

	"github.com/unlap/unlap/geo/geofile"
	"github.com/unlap/unlap/internal/progress"
)

func TestOutputFormat(t *testing.T) {
	for _, c := range []struct{ path, input, to, want string }{
		{"a.GeoJSON.gz", "", "", "geojson"},
		{"a.zip", "", "", "shapefile"},
		{"a.json", "", "csv", "csv"},
		{"-", "wkt", "", "wkt"},
		{"-", "gpkg", "", "geojson"},
		{"a.kml", "", "", "give --to"},
		{"a.gpkg.gz", "", "", "only text formats"},
		{"a.zip", "", "gtfs", "read but not written"},
		{"a", "", "kml", "choose from geojson, geojsonseq"},
	} {
		format, err := geofile.OutputFormat(c.path, c.input, geofile.Options{To: c.to})
		if format != c.want {
			fails(t, err, c.want)
		}
	}
}

func TestFailureLeavesTheOldOutput(t *testing.T) {
	long := strings.Repeat(feature(`{"a":1}`, street)+"\n", 5000)
	good, bad := file(t, "good.jsonl", long), file(t, "bad.jsonl", long+"{")
	layer, _, err := geofile.Read(t.Context(), []string{good}, geofile.Options{})
	must(t, err)
	for _, name := range append(binaryNames, "a.geojson", "a.csv.gz") {
		out, _ := converted(t, typedFile(t, 4326), name)
		before := folder(t, out)
		_, _, err := try(t, out, geofile.Options{}, bad)
		fails(t, err, "bad.jsonl, line 5001")

		ctx, cancel := context.WithCancel(t.Context())
		midway := progress.With(ctx, func(_ string, share float64) {
			if share > 0.2 {
				cancel()
			}
		})
		if err := geofile.Write(midway, out, layer, geofile.Options{}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: cancelling gave %v", name, err)
		}
		cancel()
		if !maps.Equal(folder(t, out), before) {
			t.Errorf("%s was changed, or litter was left beside it", name)
		}
	}
}

func TestConvertInPlace(t *testing.T) {
	for _, name := range append(binaryNames, "a.geojson") {
		out, _ := converted(t, typedFile(t, 4326), name)
		_, _, err := try(t, out, geofile.Options{}, out)
		must(t, err)
		equal(t, as(t, "geojsonseq", out), strings.Join(typedFeatures, "\n"))
	}
}

func TestCancellingEndsAWaitForInput(t *testing.T) {
	stdin, feeder := io.Pipe()
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		_, _ = io.WriteString(feeder, streetWKT+"\n") // then the pipe stays open and silent
		cancel()
	}()
	if _, _, err := geofile.Read(ctx, []string{"-"}, geofile.Options{Stdin: stdin}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	must(t, feeder.Close())
}

func TestFullDiskIsNoticed(t *testing.T) {
	if _, err := os.Stat("/dev/full"); err != nil {
		t.Skip("there is no /dev/full")
	}
	for _, format := range []string{"geojson", "csv", "flatgeobuf"} {
		_, _, err := try(t, "/dev/full", geofile.Options{To: format}, typedFile(t, 4326))
		fails(t, err, "cannot write /dev/full: no space left")
	}
}

func ExampleConvert() {
	table := "route;wkt\n007;LINESTRING (13.4 52.5, 13.41 52.5)\n"
	opts := geofile.Options{To: "geojsonseq", Stdin: strings.NewReader(table)}
	if _, err := geofile.Convert(context.Background(), []string{"-"}, "-", opts); err != nil {
		fmt.Println(err)
	}
	// Output:
	// {"type":"Feature","properties":{"route":"007"},"geometry":{"type":"LineString","coordinates":[[13.4,52.5],[13.41,52.5]]}}
}

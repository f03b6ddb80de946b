package flatgeobuf

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/codec/codectest"
)

func TestALayerReadsBack(t *testing.T) {
	want := &geo.Layer{CRS: geo.CRS{EPSG: 2154}, Features: []geo.Feature{codectest.Line(`{"name":"A1","tags":[1],"km":0.5}`, 0, 0, 3, 4)}}
	path := codectest.File(t, "a.fgb", "")
	_, err := codectest.Write(t, Format, &codec.Output{Path: path}, want)
	codectest.Must(t, err)
	got, _, err := codectest.Read(t, Format, &codec.Input{Path: path})
	if codectest.Must(t, err); !reflect.DeepEqual(got.Features, want.Features) || got.CRS != want.CRS {
		t.Errorf("got %v", got)
	}
	whole, _ := os.ReadFile(path)
	_, _, err = codectest.Read(t, Format, &codec.Input{Path: codectest.File(t, "cut.fgb", string(whole[:len(whole)-9]))})
	codectest.Mentions(t, err, "cut short")
}

// byGDAL returns a file that ogr2ogr has made from rows of WKT, with an index.
func byGDAL(t *testing.T, rows string) string {
	if _, err := exec.LookPath("ogr2ogr"); err != nil {
		t.Skip("ogr2ogr is not on the PATH")
	}
	path := filepath.Join(t.TempDir(), "a.fgb")
	codectest.Must(t, exec.CommandContext(t.Context(), "ogr2ogr", path, codectest.File(t, "a.csv", "n;WKT\n"+rows)).Run())
	return path
}

func TestSearchingTheIndexAgreesWithReadingAll(t *testing.T) {
	for _, n := range []int{1, 16, 700} {
		rows := ""
		for i := range n {
			rows += fmt.Sprintf("%d;LINESTRING (%d %d, %d %[3]d)\n", i, i*37%100, i*11%97, i*37%100+3)
		}
		path, box := byGDAL(t, rows), codec.Box{Max: [4]float64{40, 55}}
		all, _, err := codectest.Read(t, Format, &codec.Input{Path: path})
		codectest.Must(t, err)
		in := &codec.Input{Path: path, Box: &box}
		got, _, err := codectest.Read(t, Format, in)
		codectest.Must(t, err)
		if want := codectest.Meeting(all, box); !slices.Equal(got.Numbers, want.Numbers) || !reflect.DeepEqual(got.Features, want.Features) || in.Count != n {
			t.Errorf("got %v of %d, want %v", got.Numbers, in.Count, want.Numbers)
		}
		whole, _ := os.ReadFile(path)
		_, _, err = codectest.Read(t, Format, &codec.Input{Path: codectest.File(t, "cut.fgb", string(whole[:len(whole)-9])), Box: &box})
		codectest.Mentions(t, err, "cut short")
	}
}

func TestCurvesWithNoArcAreLines(t *testing.T) {
	layer, _, err := codectest.Read(t, Format, &codec.Input{Path: byGDAL(t, "1;MULTICURVE (COMPOUNDCURVE ((0 0, 1 1), (1 1, 2 0)))\n")})
	codectest.Must(t, err)
	want := geo.Geometry{Type: geo.MultiLineString, Parts: []geo.Geometry{codectest.Line("", 0, 0, 1, 1, 2, 0).Geometry}}
	if got := layer.Features[0].Geometry; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v", got)
	}
}

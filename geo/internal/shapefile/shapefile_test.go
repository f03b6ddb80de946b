package shapefile

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/codec/codectest"
)

// written returns the path, without .shp, of a new Shapefile.
func written(t *testing.T, features ...geo.Feature) (stem string) {
	stem = filepath.Join(t.TempDir(), "roads")
	_, err := codectest.Write(t, Format, &codec.Output{Path: stem + ".shp"}, &geo.Layer{Features: features, CRS: geo.CRS{EPSG: 25832}})
	codectest.Must(t, err)
	return stem
}

func TestALayerReadsBack(t *testing.T) {
	want := []geo.Feature{codectest.Line(`{"name":"Łódź","lanes":2}`, 0, 0, 3, 4)}
	got, _, err := codectest.Read(t, Format, &codec.Input{Path: written(t, want...) + ".shp"})
	if codectest.Must(t, err); !reflect.DeepEqual(got.Features, want) || got.CRS.EPSG != 25832 || got.Name != "roads" {
		t.Errorf("got %v", got)
	}
}

func TestLanguageIDs(t *testing.T) {
	for _, c := range []struct {
		id                       byte
		cpg, cell, want, warning string
	}{
		{0x1f, "", "\x9d\xa2d\xab", "Łódź", ""},
		{0x00, "LDID/31", "\x9d\xa2d\xab", "Łódź", ""},
		{0x0f, "", "K\x94ln", "Köln", ""},
		{0x58, "", "K\xf6ln", "Köln", ""},
		{0x96, "", "\x8e\xec\xf1\xea", "Омск", ""},
		{0x1f, "1252", "K\xf6ln", "Köln", ""},
		{0x68, "", "Brno", "Brno", `.dbf file names the unknown encoding "895"`},
	} {
		stem := written(t, codectest.Line(`{"n":"####"}`, 0, 0, 3, 4))
		dbf, err := os.ReadFile(stem + ".dbf")
		codectest.Must(t, err)
		dbf[29] = c.id
		codectest.Must(t, os.WriteFile(stem+".dbf", []byte(strings.Replace(string(dbf), "####", c.cell, 1)), 0o644))
		codectest.Must(t, os.WriteFile(stem+".cpg", []byte(c.cpg), 0o644))
		layer, warnings, err := codectest.Read(t, Format, &codec.Input{Path: stem + ".shp"})
		codectest.Must(t, err)
		if got := layer.Features[0].Properties.Get("n").Text(); got != c.want || (warnings == "") != (c.warning == "") {
			t.Errorf("%#x gives %q, with the warnings %q", c.id, got, warnings)
		}
		codectest.Mentions(t, warnings, c.warning)
	}
}

func TestEmptyPartsAreLimited(t *testing.T) {
	const parts = 1_000_001
	record := make([]byte, 44+4*parts)
	record[0] = polyLine
	binary.LittleEndian.PutUint32(record[36:], parts)
	if _, err := parseShape(t.Context(), record, new(codec.Slab)); err != codec.ErrTooManyParts {
		t.Errorf("got %v", err)
	}
}

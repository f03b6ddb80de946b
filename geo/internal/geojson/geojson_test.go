package geojson_test

import (
	"os"
	"strings"
	"testing"

	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/codec/codectest"
	"github.com/unlap/unlap/geo/internal/geojson"
)

func TestACollectionBecomesASequenceAsSpelled(t *testing.T) {
	const feature = `{"type":"Feature","id":9007199254740993,"properties":{"b":2.50,"a":{}},"geometry":{"type":"Point","coordinates":[1,2,3]}}`
	path := codectest.File(t, "a.json", `{"features":[`+feature+`],"type":"FeatureCollection","crs":"urn:ogc:def:crs:OGC:1.3:CRS84"}`)
	layer, _, err := codectest.Read(t, geojson.Format, &codec.Input{Path: path})
	codectest.Must(t, err)
	_, err = codectest.Write(t, geojson.Sequence, &codec.Output{Path: path}, layer)
	codectest.Must(t, err)
	if text, _ := os.ReadFile(path); string(text) != feature+"\n" || layer.CRS.EPSG != 4326 {
		t.Errorf("got %s in %v", text, layer.CRS)
	}
}

func TestEmptyPartsAreCountedOverTheWholeFeature(t *testing.T) {
	half := `{"type":"MultiPolygon","coordinates":[` + strings.Repeat("[],", 500_000) + "[]]}"
	read := func(text string) error {
		_, _, err := codectest.Read(t, geojson.Format, &codec.Input{Path: codectest.File(t, "a.json", text)})
		return err
	}
	codectest.Must(t, read(half+half))
	codectest.Mentions(t, read(`{"type":"GeometryCollection","geometries":[`+half+","+half+"]}"), "a million parts")
}

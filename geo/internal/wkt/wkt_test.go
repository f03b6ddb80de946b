package wkt_test

import (
	"os"
	"testing"

	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/codec/codectest"
	"github.com/unlap/unlap/geo/internal/wkt"
)

func TestWhatPsqlPrintsBecomesOneGeometryALine(t *testing.T) {
	path := codectest.File(t, "a.wkt", " geom\n------\n SRID=2154;MULTICURVE (\n  LINESTRING (0 0,\n 1 1))\n point(2 3)\n(2 rows)\n")
	layer, _, err := codectest.Read(t, wkt.Format, &codec.Input{Path: path})
	codectest.Must(t, err)
	_, err = codectest.Write(t, wkt.Format, &codec.Output{Path: path}, layer)
	codectest.Must(t, err)
	if text, _ := os.ReadFile(path); string(text) != "SRID=2154;MULTILINESTRING ((0 0, 1 1))\nSRID=2154;POINT (2 3)\n" {
		t.Errorf("got %s", text)
	}
}

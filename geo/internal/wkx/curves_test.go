package wkx_test

import (
	"encoding/binary"
	"strings"
	"testing"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/wkx"
)

func TestCurvesWithNoArcAreLines(t *testing.T) {
	const line = "010200000002000000" + "00000000000000000000000000000000" + "000000000000F03F000000000000F03F"
	for text, want := range map[string]string{
		"MULTICURVE ((0 0, 1 1), COMPOUNDCURVE ((1 1, 2 1), (2 1, 2 2)))":    "MULTILINESTRING ((0 0, 1 1), (1 1, 2 1, 2 2))",
		"COMPOUNDCURVE M ((1 1 5, 2 1 6), LINESTRING (2 1 6, 2 2 7))":        "LINESTRING M (1 1 5, 2 1 6, 2 2 7)",
		"MULTISURFACE (CURVEPOLYGON (COMPOUNDCURVE ((0 0, 1 0, 1 1, 0 0))))": "MULTIPOLYGON (((0 0, 1 0, 1 1, 0 0)))",
		"MULTICURVE EMPTY": "MULTILINESTRING EMPTY",
		"010B00000001000000" + "010900000001000000" + line: "MULTILINESTRING ((0 0, 1 1))",
		"010900000000000000":                          "LINESTRING EMPTY",
		"MULTICURVE (CIRCULARSTRING (0 0, 1 1, 2 0))": "CONVERT_TO_LINEAR",
		"010B00000001000000" + "010800000000000000":   "CONVERT_TO_LINEAR",
		"MULTICURVE (POINT (1 1))":                    "holds a Point",
	} {
		g, err := wkx.Parse(text, new(geo.CRS), new(codec.Slab))
		got := ""
		if err == nil {
			got, err = wkx.Text(&g, new(codec.Notes))
		}
		if got != want && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%s gives %q, %v", text, got, err)
		}
	}
}

func TestTinyPartsAreLimited(t *testing.T) {
	const parts = 1_000_001
	if _, err := wkx.Parse("MULTIPOINT ("+strings.Repeat("0 0,", parts)+"0 0)", new(geo.CRS), new(codec.Slab)); err != codec.ErrTooManyParts {
		t.Errorf("WKT gives %v", err)
	}
	rings := append(binary.LittleEndian.AppendUint32([]byte{1, 3, 0, 0, 0}, parts), make([]byte, 4*parts)...)
	if _, _, err := wkx.ParseBinary(rings, new(codec.Slab)); err != codec.ErrTooManyParts {
		t.Errorf("WKB gives %v", err)
	}
	if _, err := wkx.Parse("LINESTRING ("+strings.Repeat(",", 5*parts)+")", new(geo.CRS), new(codec.Slab)); err != codec.ErrTooManyPositions {
		t.Errorf("a long line gives %v", err)
	}
	if err := codec.CheckParts(5*parts, 5*parts*len("13.41234 52.51234,")); err != nil {
		t.Errorf("real points give %v", err)
	}
}

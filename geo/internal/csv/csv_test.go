package csv_test

import (
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/codec/codectest"
	"github.com/unlap/unlap/geo/internal/csv"
	"github.com/unlap/unlap/internal/option"
)

func TestASpreadsheetsTableBecomesAPlainOne(t *testing.T) {
	path := codectest.File(t, "a.csv", "Routes\r\nline;km;Geom\r\n007;0,70;LINESTRING (0 0, 1 1)\r\n")
	layer, warnings, err := codectest.Read(t, csv.Format, &codec.Input{Path: path})
	codectest.Must(t, err)
	codectest.Mentions(t, warnings, "titles")
	_, err = codectest.Write(t, csv.Format, &codec.Output{Path: path}, layer)
	codectest.Must(t, err)
	if text, _ := os.ReadFile(path); string(text) != "WKT,line,km\n\"LINESTRING (0 0, 1 1)\",007,\"0,70\"\n" {
		t.Errorf("got %s", text)
	}
}

func TestTwoGeometriesNeedAnOption(t *testing.T) {
	path := codectest.File(t, "a.csv", "from,to\nPOINT (0 0),POINT (1 1)\n")
	_, _, err := codectest.Read(t, csv.Format, &codec.Input{Path: path})
	if bad, ok := errors.AsType[*option.Error](err); !ok || bad.Flag != "--geometry" {
		t.Errorf("got %v", err)
	}
}

// Finding the layout looks only at the start of a long cell, but reading keeps all of it.
func TestLongCellsStayWhole(t *testing.T) {
	const n = 1 << 20
	path := codectest.File(t, "a.csv", "a;b\n"+strings.Repeat("x", 2*n)+";LINESTRING ("+strings.Repeat("1 2,", n/2)+"3 4)\n")
	layer, _, err := codectest.Read(t, csv.Format, &codec.Input{Path: path})
	codectest.Must(t, err)
	if f := layer.Features[0]; len(f.Properties.Get("a").Text()) != 2*n || f.Geometry.Len() != n/2+1 {
		t.Error("a cell is cut")
	}
}

package projjson

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/unlap/unlap/geo"
)

func TestCodes(t *testing.T) {
	for code, units := range map[int]geo.Units{4326: geo.LonLat, 4258: geo.LonLat, 2154: geo.Planar, 7415: geo.Planar} {
		crs := Parse(OfCode(code))
		if crs.EPSG != code || crs.Units() != units || Of(crs) != crs.PROJJSON {
			t.Errorf("EPSG:%d became %v", code, crs)
		}
	}
	// 9807 is the code of a method, which many definitions hold.
	if definition := OfCode(9807); definition != "" {
		t.Errorf("got %s", definition)
	}
}

func TestAnUnknownKindGetsNoWKT(t *testing.T) {
	for _, definition := range []geo.Value{`{"type":"DerivedGeographicCRS","name":"rotated"}`, `{"type":"ProjectedCRS","name":"no parts"}`} {
		if crs := Parse(definition); crs.WKT != "" || Of(crs) != definition {
			t.Errorf("%s became %v", definition, crs)
		}
	}
}

func TestGDALReadsTheSameSystem(t *testing.T) {
	if _, err := exec.LookPath("gdalsrsinfo"); err != nil {
		t.Skip("GDAL is not on the PATH")
	}
	spell := func(format, system string) string {
		out, err := exec.CommandContext(t.Context(), "gdalsrsinfo", "-o", format, system).Output()
		if err != nil {
			t.Fatalf("GDAL cannot read %s: %v", system, err)
		}
		return strings.TrimSpace(string(out))
	}
	systems := []string{"+proj=tmerc +lon_0=9 +ellps=bessel +towgs84=598.1,73.7,418.2,0.202,0.045,-2.455,6.7", "+proj=laea +lat_0=50 +R=6371000 +units=us-ft"}
	// Grads and a meridian, feet, an ensemble, a pole, a dynamic datum, and heights.
	for _, code := range []int{27572, 2263, 25833, 3031, 9000, 7415} {
		systems = append(systems, fmt.Sprint("EPSG:", code))
	}
	for _, system := range systems {
		wkt := toWKT(geo.Value(spell("projjson", system)))
		if got, want := spell("proj4", wkt), spell("proj4", system); got != want {
			t.Errorf("%s became %s, which is\n%s, not\n%s", system, wkt, got, want)
		}
	}
}

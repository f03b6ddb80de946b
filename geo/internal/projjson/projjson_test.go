package projjson

import (
	"fmt"
	"os/exec"
	"regexp"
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

// spell has GDAL write a system in a format, or skips the test.
func spell(t *testing.T, format, system string) string {
	t.Helper()
	if _, err := exec.LookPath("gdalsrsinfo"); err != nil {
		t.Skip("GDAL is not on the PATH")
	}
	out, err := exec.CommandContext(t.Context(), "gdalsrsinfo", "-o", format, system).Output()
	if err != nil {
		t.Fatalf("GDAL cannot read %s: %v", system, err)
	}
	return strings.TrimSpace(string(out))
}

func TestGDALReadsTheSameSystem(t *testing.T) {
	systems := []string{"+proj=tmerc +lon_0=9 +ellps=bessel +towgs84=598.1,73.7,418.2,0.202,0.045,-2.455,6.7", "+proj=laea +lat_0=50 +R=6371000 +units=us-ft"}
	// Grads and a meridian, feet, an ensemble, a pole, a dynamic datum, and heights.
	for _, code := range []int{27572, 2263, 25833, 3031, 9000, 7415} {
		systems = append(systems, fmt.Sprint("EPSG:", code))
	}
	for _, system := range systems {
		wkt := toWKT(geo.Value(spell(t, "projjson", system)))
		if got, want := spell(t, "proj4", wkt), spell(t, "proj4", system); got != want {
			t.Errorf("%s became %s, which is\n%s, not\n%s", system, wkt, got, want)
		}
	}
}

func TestDefinitionsWithNoCodeAreTranslated(t *testing.T) {
	ownCode := regexp.MustCompile(`,\s*ID\["EPSG",\d+\]\]$`)
	// Each usual projection, on a datum whose name must be translated too.
	for _, code := range []int{26781, 2263, 2154, 28992, 3035, 5070, 24200} {
		for _, dialect := range []string{"wkt_esri", "wkt2"} {
			wkt := ownCode.ReplaceAllString(spell(t, dialect, fmt.Sprint("EPSG:", code)), "]")
			definition := Of(geo.CRS{WKT: wkt})
			if code == 24200 && dialect == "wkt_esri" {
				if definition != "" {
					t.Errorf("a datum that PROJ would not know is written: %s", definition)
				}
			} else if got, want := spell(t, "proj4", string(definition)), spell(t, "proj4", wkt); got != want {
				t.Errorf("EPSG:%d as %s became\n%s, not\n%s", code, dialect, got, want)
			}
		}
	}
}

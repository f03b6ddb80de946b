package csv_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/codec/codectest"
	"github.com/unlap/unlap/geo/internal/csv"
)

const (
	encoded = "_vutG_|mZ?oK"
	quoted  = `"{""coordinates"": [[4.5, 45.5], [4.502, 45.5]], ""type"": ""LineString""}"`
)

func TestOtherSpellingsOfGeometry(t *testing.T) {
	for _, c := range []struct {
		text     string
		polyline int
		want     string
	}{
		{"n;where\n0;\n1;" + quoted, 0, `{"n":"1"} [4.5 45.5 4.502 45.5]`},
		{"n\tshape\n1\t" + `{"type":"Feature","geometry":{"type":"Point","coordinates":[1,2]}}`, 0, `{"n":"1"} [1 2]`},
		{"a,b\n" + quoted + ",POINT (1 2)", 0, `\"LineString\"}"} [1 2]`},
		{"start,path\nPOINT (1 2)," + encoded, 5, `{"start":"POINT (1 2)"} [4.5 45.5 4.502 45.5]`},
		{"street,path\nMAIN," + encoded, 5, `{"street":"MAIN"} [4.5 45.5 4.502 45.5]`},
		{"polyline\n" + encoded, 6, "{} [0.45 4.55 0.4502 4.55]"},
		{"polyline\n" + encoded + strings.Repeat("A?", 10_000), 5, "4.502 45.6]"},
	} {
		layer, _, err := codectest.Read(t, csv.Format, &codec.Input{Path: codectest.File(t, "a.csv", c.text), Polyline: c.polyline})
		codectest.Must(t, err)
		last := layer.Features[len(layer.Features)-1]
		codectest.Mentions(t, fmt.Sprint(last.Properties, " ", last.Geometry.Coords), c.want)
	}
}

func TestFaultsInCells(t *testing.T) {
	for _, c := range []struct {
		text     string
		polyline int
		want     string
	}{
		{"n,path\n1," + encoded, 0, "give --polyline 5"},
		{"n,path\n1,_}a{uA_wqpG?oK", 5, "try --polyline 6"},
		{"n,polyline\n1," + encoded[:11], 5, "cut short"},
		{"n;geojson\n1;" + `{"type":"Point","coordinates":[1,2]} x`, 0, "text follows"},
	} {
		_, _, err := codectest.Read(t, csv.Format, &codec.Input{Path: codectest.File(t, "a.csv", c.text), Polyline: c.polyline})
		codectest.Mentions(t, err, c.want)
	}
}

func FuzzCells(f *testing.F) {
	f.Add(encoded)
	f.Add(quoted)
	f.Fuzz(func(t *testing.T, cell string) {
		_, _, err := codectest.Read(t, csv.Format, &codec.Input{Path: codectest.File(t, "a.csv", "geometry\n"+cell), Polyline: 5})
		if err != nil && strings.ContainsFunc(err.Error(), func(r rune) bool { return r < ' ' }) {
			t.Errorf("control codes in %q", err)
		}
	})
}

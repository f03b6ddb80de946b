package geo_test

import (
	"fmt"
	"testing"

	"github.com/paulmach/orb"
	"github.com/twpayne/go-geom"
	"github.com/twpayne/go-geom/encoding/wkt"

	"github.com/unlap/unlap/geo"
)

func TestOrbRoundTrip(t *testing.T) {
	ring := orb.Ring{{0, 0}, {1, 0}, {1, 1}, {0, 0}}
	for _, o := range []orb.Geometry{
		orb.Point{1, 2}, orb.MultiPoint{{1, 2}}, orb.LineString{}, orb.MultiLineString{{{1, 2}, {3, 4}}},
		orb.Polygon{ring, ring}, orb.MultiPolygon{{ring}}, orb.Collection{orb.Point{1, 2}, orb.Collection{}},
	} {
		if g := geo.FromOrb(o); !orb.Equal(g.Orb(), o) {
			t.Errorf("%v became %v", o, g.Orb())
		}
	}
	if g := geo.FromOrb(nil); g.Type != geo.None || g.Orb() != nil || g.Geom() != nil {
		t.Errorf("nil became %v", g)
	}
}

func TestGeomRoundTrip(t *testing.T) {
	for _, text := range []string{
		"POINT M (1 2 3)", "POINT Z EMPTY", "MULTIPOINT (1 2, EMPTY)", "MULTILINESTRING ZM ((1 2 3 4, 5 6 7 8), EMPTY)",
		"MULTIPOLYGON (EMPTY, ((0 0, 1 0, 1 1, 0 0)))", "GEOMETRYCOLLECTION Z (POINT Z (1 2 3), GEOMETRYCOLLECTION Z EMPTY)",
	} {
		parsed, err := wkt.Unmarshal(text)
		if err != nil {
			t.Fatal(err)
		}
		g := geo.FromGeom(parsed)
		if got, err := wkt.Marshal(g.Geom()); got != text {
			t.Errorf("%s became %s (%v)", text, got, err)
		}
	}
}

func TestGeomKeepsMApartFromZ(t *testing.T) {
	g := geo.Geometry{Type: geo.MultiPoint, Parts: []geo.Geometry{
		{Type: geo.Point, Layout: geo.XYZ, Coords: []float64{1, 2, 3}},
		{Type: geo.Point, Layout: geo.XYM, Coords: []float64{4, 5, 6}},
	}}
	if got := fmt.Sprint(g.Geom().FlatCoords()); got != "[1 2 3 NaN 4 5 NaN 6]" {
		t.Errorf("got %s", got)
	}
}

func TestUnits(t *testing.T) {
	for crs, want := range map[geo.CRS]geo.Units{
		{}: geo.UnknownUnits, {EPSG: 4326}: geo.LonLat, {EPSG: 6668}: geo.LonLat, {EPSG: 4647}: geo.Planar, {EPSG: 3857}: geo.Planar,
		{WKT: `GEOGCS["a"]`}: geo.LonLat, {WKT: `PROJCS["a",GEOGCS["b"]]`}: geo.Planar,
	} {
		if got := crs.Units(); got != want {
			t.Errorf("%v has units %d, not %d", crs, got, want)
		}
	}
}

func TestValueMembers(t *testing.T) {
	got := ""
	for name, value := range geo.Value(` { "a\"" : [1, "]"] , "b":{"c":null},"d":"\u00e9" } `).All() {
		got += name + "=" + value.Text() + ";"
	}
	if want := `a"=[1, "]"];b={"c":null};d=é;`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestATypedNilHasNoGeometry(t *testing.T) {
	if g := geo.FromGeom((*geom.LineString)(nil)); g.Type != geo.None {
		t.Errorf("got %+v", g)
	}
}

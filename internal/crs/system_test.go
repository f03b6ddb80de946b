package crs_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/unlap/unlap/internal/crs"
)

func ExampleIdentify() {
	system := crs.Identify("Projection UTM\nZone 10\nDatum NAD83\nUnits METERS\n")
	fmt.Println(system.EPSG, system.Kind() == crs.Projected, system.InMetres())
	// Output: 26910 true true
}

func TestANameGivesACodeOnlyIfTheNumbersAgree(t *testing.T) {
	utm := crs.CommonWKT(26910)
	for edit, want := range map[[2]string]int{
		{"", ""}:                                                   26910,
		{"500000.0", "5e5"}:                                        26910,
		{"Transverse_Mercator", "Gauss_Kruger"}:                    26910,
		{`"Meter",1.0`, `"Foot_US",0.3048006`}:                     0,
		{"500000.0", "1640416.667"}:                                0,
		{"False_Easting", "False_Northing"}:                        0,
		{"-123.0", "-117.0"}:                                       0,
		{"0.9996", "1.0"}:                                          0,
		{"6378137.0", "6378206.4"}:                                 0,
		{`"Greenwich",0.0`, `"Paris",2.337`}:                       0,
		{"Transverse_Mercator", "Cassini"}:                         0,
		{`1983",SPHEROID`, `1983_HARN",SPHEROID`}:                  0,
		{`"Meter",1.0]`, `"ft",0.3048],AUTHORITY["EPSG","26910"]`}: 0,
		{`"Meter",1.0]`, `"ft",0.3048],AUTHORITY["EPSG","2222"]`}:  2222,
	} {
		system := crs.Identify(strings.Replace(utm, edit[0], edit[1], 1))
		if system.EPSG != want {
			t.Errorf("%q: got %d, want %d", edit, system.EPSG, want)
		}
	}
	if feet := crs.Identify(strings.Replace(utm, `"Meter",1.0`, `"Foot",0.3048`, 1)); feet.CouldBe(26910) || feet.InMetres() {
		t.Error("feet pass for metres")
	}
}

func TestEveryCommonSystemIsItself(t *testing.T) {
	for code := range 33000 {
		if wkt := crs.CommonWKT(code); wkt != "" && crs.Identify(wkt).EPSG != code {
			t.Errorf("%d is taken for %d", code, crs.Identify(wkt).EPSG)
		}
	}
}

func TestIdentify(t *testing.T) {
	const utm = "Projection UTM\r\nDatum WGS84\r\nUnits METERS\r\n"
	for _, c := range []struct {
		text string
		code int
		kind crs.Kind
	}{
		{`GEOGCS["x",UNIT["degree",0.0174532925],AUTHORITY["OGC","CRS84"]]`, 4326, crs.Geographic},
		{`GEOGCRS["WGS 84",ENSEMBLE["World Geodetic System 1984 ensemble"]]`, 4326, crs.Geographic},
		{`PROJCRS["a]b",BASEGEOGCRS["c",ID["EPSG",4171]],ID["EPSG",2154,URI["u"]],REMARK["r"]]`, 2154, crs.Projected},
		{`PROJCS["a",GEOGCS["b",AUTHORITY["EPSG","4171"]]],VERTCS["c",AUTHORITY["EPSG","5720"]]`, 0, crs.Projected},
		{`GEODCRS["a",CS[ellipsoidal,2],REMARK["See ProjCRS 27500"]]`, 0, crs.Geographic},
		{`GEODCRS["a",CS[Cartesian,3]]`, 0, crs.Unknown},
		{utm + "Zone 33", 32633, crs.Projected},
		{utm + "Zone -33", 32733, crs.Projected},
		{utm + "Zone 33\nYshift 10000000.0", 32733, crs.Projected},
		{utm + "Zone 33\nXshift 5", 0, crs.Projected},
		{utm + "Zone 33\nUnits FEET", 0, crs.Projected},
		{"Projection GEOGRAPHIC\nDatum NAD83\nUnits DD", 4269, crs.Geographic},
		{"Projection GEOGRAPHIC\nDatum NAD83\nUnits DS", 0, crs.Unknown},
		{"EPSG:25832\n", 25832, crs.Projected},
		{"]]x[", 0, crs.Unknown},
	} {
		if s := crs.Identify(c.text); s.EPSG != c.code || s.Kind() != c.kind {
			t.Errorf("%q: code %d, kind %d", c.text, s.EPSG, s.Kind())
		}
	}
}

func TestDegreesPerUnit(t *testing.T) {
	const grads = `GEOGCS["NTF",UNIT["grad",0.01570796]]`
	for system, want := range map[crs.System]float64{
		{}: 1, {EPSG: 4326}: 1, {WKT: crs.CommonWKT(4258)}: 1, {EPSG: 4807}: 0.9, {WKT: grads}: 0.9,
		{WKT: `PROJCS["Lambert",` + grads + `,UNIT["m",1]]`}:                                                            1,
		{WKT: `GEOGCRS["x",PRIMEM["P",2,ANGLEUNIT["degree",0.01745]],AXIS["lat",north,ANGLEUNIT["grad",0.015707963]]]`}: 0.9,
	} {
		if got := system.DegreesPerUnit(); got != want {
			t.Errorf("%v: got %v", system, got)
		}
	}
}

func TestHeightsDoNotMakeAnotherSystem(t *testing.T) {
	same := func(a, b int) bool { return crs.System{EPSG: a}.Same(crs.System{EPSG: b}) }
	if !same(4979, 4326) || !same(4326, 4979) || same(4979, 4258) || same(4979, 9518) {
		t.Error("4979 is 4326 with ellipsoidal heights, and nothing else")
	}
}

func FuzzIdentify(f *testing.F) {
	f.Add(crs.CommonWKT(27700))
	f.Add("Projection UTM\nZone 1e99\nDatum WGS84\nUnits METERS")
	f.Fuzz(func(t *testing.T, text string) {
		s := crs.Identify(text)
		if _ = s.Name(); s.EPSG < 0 || !(s.DegreesPerUnit() > 0) || s.EPSG != 0 && !s.CouldBe(s.EPSG) {
			t.Errorf("%q gives %d", text, s.EPSG)
		}
	})
}

package osm_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/codec/codectest"
	"github.com/unlap/unlap/geo/internal/osm"
)

var towns = []string{"town.osm", "dense.osm.pbf", "plain.osm.pbf", "located.osm.pbf"}

// read returns a line of text for each feature, and the warnings.
func read(t *testing.T, in codec.Input) (features, warnings string, err error) {
	format := osm.PBF
	if strings.HasSuffix(in.Path, ".osm") {
		format = osm.XML
	}
	layer, warnings, err := codectest.Read(t, format, &in)
	for _, f := range layer.Features {
		if features += string(f.Properties); !json.Valid([]byte(f.Properties)) {
			t.Errorf("invalid JSON: %s", f.Properties)
		}
		for line := range f.Geometry.Lines(false) {
			features += fmt.Sprint(" ", line.Coords)
		}
		features += "\n"
	}
	return features, warnings, err
}

func TestRoads(t *testing.T) {
	const want = `{"osm_id":10,"highway":"motorway","name":"Café & Quay"} [-75.2 39.7439567 -75.1 39.7439567]
{"osm_id":11,"highway":"motorway","oneway":"no"} [-75.2 39.8 -75.2 39.7439567]
{"osm_id":12,"highway":"primary","junction":"roundabout"} [-75.2 39.9 -75.3 39.9 -75.2 39.8 -75.2 39.9]
{"osm_id":14,"highway":"path"} [-75.1 39.7439567 -75.2 39.8] [-75.2 39.9 -75.3 39.8]
`
	for _, name := range towns {
		got, warnings, err := read(t, codec.Input{Path: "testdata/" + name})
		if codectest.Must(t, err); got != want {
			t.Errorf("%s has\n%s", name, got)
		}
		codectest.Mentions(t, warnings, "cuts 1 way;")
		codectest.Mentions(t, warnings, "nodes in the file: 1 way")
		got, _, _ = read(t, codec.Input{Path: "testdata/" + name, Layer: "ways"})
		codectest.Mentions(t, got, `"railway":"tram"`)
	}
}

func TestARouteRunsAsItIsTravelled(t *testing.T) {
	const want = `{"osm_id":20,"type":"route","route":"bus"} [-75.1 39.7439567 -75.2 39.7439567 -75.2 39.8]` +
		" [-75.2 39.9 -75.3 39.9 -75.2 39.8 -75.2 39.9] [-75.3 39.9 -75.3 39.8]\n"
	for _, name := range towns {
		got, warnings, err := read(t, codec.Input{Path: "testdata/" + name, Layer: "routes"})
		if codectest.Must(t, err); got != want {
			t.Errorf("%s has\n%s", name, got)
		}
		codectest.Mentions(t, warnings, "cuts 1 route;")
	}
}

func TestImpliedOneway(t *testing.T) {
	got, warnings, err := read(t, codec.Input{Path: "testdata/dense.osm.pbf", ImplyOneway: true})
	codectest.Must(t, err)
	codectest.Mentions(t, got, `Quay","oneway":"yes"}`)
	codectest.Mentions(t, got, `"motorway","oneway":"no"}`)
	codectest.Mentions(t, got, `"roundabout","oneway":"yes"}`)
	codectest.Mentions(t, warnings, "added to 2 ways")
}

func TestDialectsOfXML(t *testing.T) {
	const places, road = `<nd lat="1" lon="2"/><nd lat="3" lon="4"/>`, `<tag k="highway" v="a"/>`
	for _, c := range []struct{ name, layer, body string }{
		{"ways before nodes, as from Overpass", "", `<way id="1"><nd ref="-2"/><nd ref="-5"/>` + road + `</way><node id="-2" lat="1" lon="2"/><node id="-5" lat="3" lon="4"/>`},
		{"out geom, and a way deleted in JOSM", "", `<way id="1">` + places + road + `</way><way id="2" action="delete">` + places + road + "</way>"},
		{"out geom on a relation", "routes", `<relation id="1"><member type="way" ref="7">` + places + `</member><tag k="type" v="route"/><tag k="route" v="bus"/></relation>`},
	} {
		got, warnings, err := read(t, codec.Input{Path: codectest.File(t, "a.osm", "<osm>"+c.body+"</osm>"), Layer: c.layer})
		if err != nil || warnings != "" || !strings.HasSuffix(got, "} [2 1 4 3]\n") || strings.Count(got, "\n") != 1 {
			t.Errorf("%s: got %q, %q, %v", c.name, got, warnings, err)
		}
	}
	for text, want := range map[string]string{
		"<osm><remark>runtime error: Query timed out</remark></osm>": "incomplete",
		`<osm><node id="1" lat="91" lon="0"/></osm>`:                 "no place in degrees",
		"<osmChange/>": "osmChange",
	} {
		_, _, err := read(t, codec.Input{Path: codectest.File(t, "a.osm", text)})
		codectest.Mentions(t, err, want)
	}
}

func TestACutFileIsRefused(t *testing.T) {
	for name, want := range map[string]string{"town.osm": "cut short", "dense.osm.pbf": "block at byte"} {
		data, err := os.ReadFile("testdata/" + name)
		codectest.Must(t, err)
		_, _, err = read(t, codec.Input{Path: codectest.File(t, name, string(data[:len(data)-20]))})
		codectest.Mentions(t, err, want)
	}
}

func FuzzOSM(f *testing.F) {
	for _, name := range towns {
		data, err := os.ReadFile("testdata/" + name)
		codectest.Must(f, err)
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		name := "a.pbf"
		if bytes.HasPrefix(data, []byte("<")) {
			name = "a.osm"
		}
		for _, layer := range []string{"ways", "routes"} {
			_, _, err := read(t, codec.Input{Path: codectest.File(t, name, string(data)), Layer: layer})
			if err != nil && strings.ContainsFunc(err.Error(), func(r rune) bool { return r < ' ' }) {
				t.Errorf("control codes in %q", err)
			}
		}
	})
}

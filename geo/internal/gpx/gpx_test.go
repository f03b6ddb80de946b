package gpx_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/codec/codectest"
	"github.com/unlap/unlap/geo/internal/gpx"
)

const walk = `<gpx xmlns="http://www.topografix.com/GPX/1/1" xmlns:x="urn:x"><metadata><name>File</name></metadata>
<wpt lat="47" lon="8"><ele>400</ele><time>2026-01-01T00:00:00Z</time><name><![CDATA[A & B]]></name></wpt>
<rte><number>7</number><rtept lat="47.4" lon="8.1"/><rtept lat="47" lon="8"/></rte>
<trk><name>Up</name><link href="a.html"><text>Map</text></link><extensions><x:Track><x:Color>Red</x:Color></x:Track></extensions>
<trkseg><trkpt lat="47.1" lon="8.1"><ele>410.5</ele><time>2026-01-01T00:00:00Z</time></trkpt><trkpt lat="47.2" lon="8.1"/></trkseg><trkseg/></trk></gpx>`

func read(t *testing.T, text, layerName string) (features, warnings string, err error) {
	layer, warnings, err := codectest.Read(t, gpx.Format, &codec.Input{Path: codectest.File(t, "a.gpx", text), Layer: layerName})
	for _, f := range layer.Features {
		if features += fmt.Sprint(f.Properties, " ", f.Geometry.Type); !json.Valid([]byte(f.Properties)) {
			t.Errorf("invalid JSON: %s", f.Properties)
		}
		for leaf := range codec.Leaves(&f.Geometry) {
			features += fmt.Sprint(leaf.Coords)
		}
		features += "\n"
	}
	return features, warnings, err
}

func TestEveryKind(t *testing.T) {
	const track = `{"kind":"track","name":"Up","link_text":"Map","link":"a.html","Color":"Red"} MultiLineString[8.1 47.1 410.5 8.1 47.2 NaN]` + "\n"
	for layer, want := range map[string]string{"tracks": track, "": `{"kind":"waypoint","name":"A & B","time":"2026-01-01T00:00:00Z"} Point[8 47 400]
{"kind":"route","name":null,"number":7} LineString[8.1 47.4 8 47]
` + track} {
		got, warnings, err := read(t, walk, layer)
		if codectest.Must(t, err); got != want {
			t.Errorf("got\n%swant\n%s", got, want)
		}
		codectest.Mentions(t, warnings, `not "time"`)
	}
}

func TestFaults(t *testing.T) {
	for text, want := range map[string]string{
		walk[:len(walk)-30]:                                     "cut short",
		`<gpx><wpt lat="1"/></gpx>`:                             `lon=""`,
		`<gpx><wpt lat="1" lon="1"><ele>high</ele></wpt></gpx>`: "no number",
		`<gpx><trk><trkpt lat="1" lon="1"/></trk></gpx>`:        "out of place",
		"<kml/>": `"kml"`,
	} {
		_, _, err := read(t, text, "")
		codectest.Mentions(t, err, want)
	}
}

func FuzzGPX(f *testing.F) {
	f.Add(walk)
	f.Fuzz(func(t *testing.T, text string) {
		if _, _, err := read(t, text, ""); err != nil && strings.ContainsFunc(err.Error(), func(r rune) bool { return r < ' ' }) {
			t.Errorf("control codes in %q", err)
		}
	})
}

package flatgeobuf

import (
	"os"
	"reflect"
	"testing"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/codec/codectest"
)

func TestALayerReadsBack(t *testing.T) {
	want := &geo.Layer{CRS: geo.CRS{EPSG: 2154}, Features: []geo.Feature{codectest.Line(`{"name":"A1","tags":[1],"km":0.5}`, 0, 0, 3, 4)}}
	path := codectest.File(t, "a.fgb", "")
	_, err := codectest.Write(t, Format, &codec.Output{Path: path}, want)
	codectest.Must(t, err)
	got, _, err := codectest.Read(t, Format, &codec.Input{Path: path})
	if codectest.Must(t, err); !reflect.DeepEqual(got.Features, want.Features) || got.CRS != want.CRS {
		t.Errorf("got %v", got)
	}
	whole, _ := os.ReadFile(path)
	_, _, err = codectest.Read(t, Format, &codec.Input{Path: codectest.File(t, "cut.fgb", string(whole[:len(whole)-9]))})
	codectest.Mentions(t, err, "cut short")
}

package gtfs

import (
	"fmt"
	"maps"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

type files map[string]string

// town has route 1 on a shape that bends at 4.51 45.51, and route 2 with no trips yet.
var town = files{
	"agency.txt": "agency_id,agency_name\nA,Town Lines\nB,Valley Bus\n",
	"routes.txt": "route_id,agency_id,route_short_name,route_long_name,route_type,route_color,route_text_color\nr1,A,1,Quay - Park,3,CC0000,FFFF00\nr2,A,2,,401,,\n",
	"trips.txt":  "route_id,trip_id,shape_id\nr1,t1,s\n",
	"shapes.txt": "shape_id,shape_pt_lon,shape_pt_lat,shape_pt_sequence\ns,4.5,45.5,1\ns,4.51,45.51,2\ns,4.52,45.5,3\n",
	"stops.txt": "stop_id,stop_name,stop_lon,stop_lat,parent_station\nQ,Quay,4.5,45.5,\nq1,Quay 1,,,Q\n" +
		"p,Park,4.52,45.5,\nm,Mill,4.53,45.5,\nz,Zoo,4.6,45.6,\n",
	"stop_times.txt": "trip_id,stop_id,stop_sequence\nt1,p,10\nt1,q1,9\n",
}

// with returns the feed with text added to some files, or "=" and their new text.
func (f files) with(changes files) files {
	changed := maps.Clone(f)
	for name, text := range changes {
		if whole, ok := strings.CutPrefix(text, "="); ok {
			changed[name] = whole
		} else {
			changed[name] += text
		}
	}
	return changed
}

type reading struct {
	features []geo.Feature
	warnings string
	err      error
}

func readLayer(t testing.TB, layer string, feeds ...files) (r reading) {
	notes, shared := new(codec.Notes), map[string]any{}
	for _, feed := range feeds {
		folder := fstest.MapFS{}
		in := &codec.Input{Files: folder, Layer: layer, Notes: notes, Shared: shared, Emit: func(job codec.Job) error {
			piece, err := job(notes)
			r.features = append(r.features, piece.Features...)
			return err
		}}
		for name, text := range feed {
			if folder[name] = (&fstest.MapFile{Data: []byte(text)}); holds(name) {
				in.Names = append(in.Names, name)
			}
		}
		r.err = read(t.Context(), in)
	}
	r.warnings = strings.Join(notes.Messages(), "\n")
	return r
}

func (r reading) has(t *testing.T, property, want string) {
	t.Helper()
	var values []string
	for _, f := range r.features {
		values = append(values, f.Properties.Get(property).Text())
	}
	if got := strings.Join(values, "|"); got != want || r.err != nil {
		t.Errorf("%s is %s, want %s (error %v)", property, got, want, r.err)
	}
}

func (r reading) warns(t *testing.T, want string) {
	t.Helper()
	if !strings.Contains(r.warnings, want) {
		t.Errorf("no %q in the warnings:\n%s", want, r.warnings)
	}
}

func TestRouteProperties(t *testing.T) {
	r := readLayer(t, "", town.with(files{"trips.txt": "r2,t2,s\n"}))
	r.has(t, "agency", "Town Lines|Town Lines")
	r.has(t, "mode", "bus|metro")
	r.has(t, "long_name", "Quay - Park|")
	r.has(t, "color", "#CC0000|#332288")
	r.has(t, "text_color", "#FFFF00|#FFFFFF")
}

func TestFrequencies(t *testing.T) {
	for rows, want := range map[string]string{
		"t1,06:00:00,10:00:00,600\n":                            "25",
		"t1,06:00:00,06:10:01,600\nt1,24:00:00,25:00:00,1800\n": "5",
		"t1,11:00 AM,1:00:00 PM,3600\n":                         "3",
		"t1,23:00,1:00,3600\n":                                  "3",
		"":                                                      "2",
	} {
		feed := town.with(files{"trips.txt": "r1,t2,s\n", "frequencies.txt": "trip_id,start_time,end_time,headway_secs\n" + rows})
		readLayer(t, "", feed).has(t, "trips", want)
	}
	r := readLayer(t, "", town.with(files{"frequencies.txt": "trip_id,start_time,end_time,headway_secs\nt1,6:00,7:00,0\nt1,5:00,6:00,\"1,200\"\nt1,7:00,8:00,600\n"}))
	r.has(t, "trips", "6")
	r.warns(t, `trip "t1": headway_secs must be 1 or more, in digits only; "trips" may be too low`)
}

func TestRoutesThatShareANumber(t *testing.T) {
	for row, want := range map[string][2]string{
		"x,A,1,,700,,\n":       {"1|1", "#CC0000|#CC0000"},
		"x,A,1,,0,0044CC,\n":   {"1 (bus)|1 (tram)", "#CC0000|#0044CC"},
		"x,B,1,,3,cc0000,\n":   {"1 (Town Lines)|1 (Valley Bus)", "#CC0000|#CC6677"},
		"x,B,1 (bus),,3,,\n":   {"1|1 (bus)", "#CC0000|#CC6677"},
		"x,A,3,,3,,\ny,B,1,\n": {"1|3", "#CC0000|#CC6677"}, // y has no trips
	} {
		r := readLayer(t, "", town.with(files{"routes.txt": row, "trips.txt": "x,t2,s\n"}))
		r.has(t, "route", want[0])
		r.has(t, "color", want[1])
	}
	other := town.with(files{"agency.txt": "=agency_id,agency_name\nA,Hill Coaches\n"})
	r := readLayer(t, "", town, other)
	r.has(t, "route", "1|1 (Hill Coaches)")
	r.has(t, "color", "#CC0000|#CC6677")
}

func TestRoutesWithNoShapes(t *testing.T) {
	feed := town.with(files{"trips.txt": "r2,t2,\nr2,t3,\nr1,t4,\n", "stop_times.txt": "t2,q1,1\nt2,p,2\nt2,m,3\nt3,q1,1\nt3,p,2\nt3,m,3\nt4,m,1\nt4,z,2\n"})
	r := readLayer(t, "", feed)
	r.has(t, "trips", "1|2")
	r.has(t, "shape_id", "s|")
	r.warns(t, `drawn from stop to stop: "2"; --onto`)
	r.warns(t, `some trips of these routes have no shape, and are left out: "1"`)
	if got := fmt.Sprint(r.features[1].Geometry.Coords); got != "[4.5 45.5 4.51 45.51 4.52 45.5 4.53 45.5]" {
		t.Errorf("route 2 runs %s, not along route 1 and then straight", got)
	}
	readLayer(t, "stops", feed).has(t, "routes", `["1","2"]|["1","2"]|["2"]`)

	delete(feed, "shapes.txt")
	readLayer(t, "", feed).has(t, "route", "1|2|1")
	delete(feed, "stops.txt")
	if err := readLayer(t, "", feed).err; err == nil || !strings.Contains(err.Error(), "no stops.txt") {
		t.Errorf("with neither shapes nor stops, the error is %v", err)
	}
}

func TestMissingRoutesAreNamed(t *testing.T) {
	readLayer(t, "", town).warns(t, `missing altogether, since they have no trips: "2"`)
	r := readLayer(t, "", town.with(files{"trips.txt": "a,,\nb,,\nc,,\nd,,\ne,,\nf,,\ng,,\n"}))
	r.warns(t, `neither a shape nor two stops: "a", "b", "c", "d", "e" and 2 more`)
}

func TestStops(t *testing.T) {
	r := readLayer(t, "stops", town.with(files{"stop_times.txt": "t1,nowhere,11\n"}))
	r.has(t, "stop_id", "q1|p")
	r.has(t, "name", "Quay 1|Park")
	r.has(t, "station", "Quay|")
	r.has(t, "routes", `["1"]|["1"]`)
	r.warns(t, `no place for these stops, which are left out: "nowhere"`)
	if got := fmt.Sprint(r.features[0].Geometry.Coords); got != "[4.5 45.5]" {
		t.Errorf("a platform with no place is at %s, not at its station", got)
	}
}

func FuzzTimetable(f *testing.F) {
	f.Add(town["stops.txt"], town["stop_times.txt"]+"t2,q1,1\nt2,p,2\n", "trip_id,start_time,end_time,headway_secs\nt1,6:00,7:00,60\n")
	f.Fuzz(func(t *testing.T, stops, times, frequencies string) {
		feed := town.with(files{"trips.txt": "r2,t2,\n", "stops.txt": "=" + stops, "stop_times.txt": "=" + times, "frequencies.txt": frequencies})
		if r := readLayer(t, "", feed); r.err != nil || len(r.features) == 0 {
			t.Errorf("a fault in the timetable lost the shapes: %v", r.err)
		}
		readLayer(t, "stops", feed)
	})
}

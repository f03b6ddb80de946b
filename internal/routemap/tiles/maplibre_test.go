//go:build unix

package tiles_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"image/png"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo/geofile"
)

type view struct {
	Zoom   float64    `json:"zoom"`
	Center [2]float64 `json:"center"`
}

// A sight is what the page saw of one view.
type sight struct {
	Errors, Stops, Names []string
	Picture              []byte
	Lanes                []struct {
		Route, Color string
		Pixels       []struct{ X, Y float64 }
	}
}

// TestInMapLibre looks at the sample feed's tiles through their style. With -artifacts, the pictures are kept.
func TestInMapLibre(t *testing.T) {
	middle := [2]float64{-3.41, 47.3105}
	views := []view{{13, middle}, {13.6, middle}, {15, middle}, {16.5, middle}} // the last enlarges zoom 15
	for i, seen := range look(t, sampleSite(t), views) {
		must(t, os.WriteFile(filepath.Join(t.ArtifactDir(), fmt.Sprintf("zoom-%v.png", views[i].Zoom)), seen.Picture, 0o600))
		picture, err := png.Decode(bytes.NewReader(seen.Picture))
		must(t, err)
		routes, painted := seen.routes(picture)
		t.Logf("zoom %v: routes %v, %.0f%% of vertices in their colour, %d stops, %d names", views[i].Zoom, routes, 100*painted, len(seen.Stops), len(seen.Names))
		// The rest lie under a stop's mark, or another lane at a crossing.
		if len(routes) < 6 || painted < 0.7 {
			t.Errorf("at zoom %v, lanes are missing or hidden", views[i].Zoom)
		}
		if !slices.Contains(seen.Stops, "Market") || !slices.Contains(seen.Names, "Market") {
			t.Errorf("at zoom %v, Market is not among the stops %q and the names %q", views[i].Zoom, seen.Stops, seen.Names)
		}
	}
}

// routes returns those in sight, and the share of their vertices whose pixel has their colour.
func (s sight) routes(picture image.Image) (routes []string, painted float64) {
	all := 0.0
	for _, lane := range s.Lanes {
		routes = append(routes, lane.Route)
		for _, p := range lane.Pixels {
			if at := image.Pt(int(p.X), int(p.Y)); at.In(picture.Bounds()) {
				r, g, b, _ := picture.At(at.X, at.Y).RGBA()
				if all++; strings.EqualFold(lane.Color, fmt.Sprintf("#%02x%02x%02x", r>>8, g>>8, b>>8)) {
					painted++
				}
			}
		}
	}
	slices.Sort(routes)
	return slices.Compact(routes), painted / max(all, 1)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func sampleSite(t *testing.T) map[string][]byte {
	feed := []string{"../../../samples/gtfs"}
	routes, _, err := geofile.Read(t.Context(), feed, geofile.Options{})
	must(t, err)
	stops, _, err := geofile.Read(t.Context(), feed, geofile.Options{Layer: "stops"})
	must(t, err)
	result, err := unlap.SeparateTiles(t.Context(), routes, unlap.TileOptions{SeparateOptions: unlap.SeparateOptions{Stops: stops}, MinZoom: 12, MaxZoom: 15})
	must(t, err)
	var archive, style bytes.Buffer
	must(t, errors.Join(result.WritePMTiles(&archive, "Town"), result.WriteStyle(&style, "Town", "map.pmtiles")))
	return map[string][]byte{"map.pmtiles": archive.Bytes(), "style.json": style.Bytes()}
}

// look serves a site's files on loopback, and returns what Chromium sees of each view.
func look(t *testing.T, site map[string][]byte, views []view) (sights []sight) {
	cache, _ := os.UserCacheDir() // Without one, the modules are not found.
	modules := cmp.Or(os.Getenv("UNLAP_NODE_MODULES"), filepath.Join(cache, "unlap-maplibre", "node_modules"))
	_, missing := os.Stat(filepath.Join(modules, "maplibre-gl"))
	chromium, err := exec.LookPath(cmp.Or(os.Getenv("CHROMIUM"), "chromium"))
	if err != nil || missing != nil {
		t.Skip("needs Chromium, and npm's maplibre-gl 6 and pmtiles where .ci/run puts them, or in the folder UNLAP_NODE_MODULES")
	}
	site["views.json"], err = json.Marshal(views)
	must(t, err)
	posted, mux := make(chan sight, len(views)+1), http.NewServeMux()
	mux.Handle("/", http.FileServer(http.Dir("testdata")))
	mux.Handle("/modules/", http.StripPrefix("/modules", http.FileServer(http.Dir(modules))))
	for name, content := range site {
		mux.HandleFunc("/"+name, func(w http.ResponseWriter, r *http.Request) {
			http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(content))
		})
	}
	mux.HandleFunc("/sight", func(_ http.ResponseWriter, r *http.Request) {
		var s sight
		if err := json.NewDecoder(r.Body).Decode(&s); err != nil {
			s.Errors = append(s.Errors, err.Error())
		}
		posted <- s
	})
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	openIn(t, chromium, server.URL)
	for range views {
		select {
		case s := <-posted:
			if len(s.Errors) > 0 {
				t.Fatalf("MapLibre reports %q", s.Errors)
			}
			sights = append(sights, s)
		case <-time.After(3 * time.Minute):
			t.Fatal("the page did not answer")
		}
	}
	return sights
}

func openIn(t *testing.T, chromium, url string) {
	args := []string{"--headless", "--no-first-run", "--enable-unsafe-swiftshader", "--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--window-size=1200,900", "--user-data-dir=" + t.TempDir(), url}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // it does not start as root otherwise
	}
	cmd := exec.Command(chromium, args...)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	must(t, cmd.Start())
	t.Cleanup(func() {
		// The whole group must go, or its members keep writing to the profile.
		must(t, syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL))
		_ = cmd.Wait() // it reports the signal
	})
}

package geofile_test

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/geofile"
)

// roads returns lines with the seven decimals of OpenStreetMap.
func roads(lines, points int) *geo.Layer {
	random := rand.New(rand.NewPCG(1, 2))
	layer := &geo.Layer{Features: make([]geo.Feature, lines)}
	for i := range layer.Features {
		line := geo.Geometry{Type: geo.LineString}
		for range points {
			line.Coords = append(line.Coords, math.Round(9e7+1e6*random.Float64())/1e7, math.Round(45e7+1e6*random.Float64())/1e7)
		}
		properties := `{"osm_id":` + strconv.Itoa(4_000_000+i) + `,"highway":"residential","oneway":"yes","reversed":false}`
		layer.Features[i] = geo.Feature{Properties: geo.Value(properties), Geometry: line}
	}
	return layer
}

// eachFile measures work on a file in each format, of many short lines and of one long one.
func eachFile(b *testing.B, work func(b *testing.B, path string, layer *geo.Layer)) {
	for _, extension := range []string{"geojson", "wkt", "csv", "gpkg", "shp", "fgb"} {
		for _, lines := range []int{50_000, 1} {
			b.Run(extension+"/lines="+strconv.Itoa(lines), func(b *testing.B) {
				path, layer := filepath.Join(b.TempDir(), "a."+extension), roads(lines, 200_000/lines)
				must(b, geofile.Write(b.Context(), path, layer, geofile.Options{}))
				b.ReportAllocs()
				for b.Loop() {
					work(b, path, layer)
				}
			})
		}
	}
}

func BenchmarkRead(b *testing.B) {
	eachFile(b, func(b *testing.B, path string, _ *geo.Layer) {
		_, _, err := geofile.Read(b.Context(), []string{path}, geofile.Options{})
		must(b, err)
	})
}

func BenchmarkWrite(b *testing.B) {
	eachFile(b, func(b *testing.B, path string, layer *geo.Layer) {
		must(b, os.Remove(path))
		must(b, geofile.Write(b.Context(), path, layer, geofile.Options{}))
	})
}

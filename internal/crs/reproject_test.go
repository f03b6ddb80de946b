package crs_test

import (
	"fmt"

	"github.com/unlap/unlap/internal/crs"
)

func ExampleReproject() {
	lonLat, lambert := crs.System{EPSG: 4326}, crs.System{EPSG: 2154}
	fmt.Println(crs.Reproject("data/city.gpkg", "bus lines", lambert, lonLat))
	fmt.Println(crs.Reproject("Ann's.csv.gz", "", lonLat, lambert))
	fmt.Println(crs.Reproject("-", "", crs.System{}, crs.System{WKT: "LOCAL_CS[\n\"site\"]"}))
	// Output:
	// ogr2ogr -t_srs EPSG:4326 city-reprojected.gpkg data/city.gpkg 'bus lines'
	// ogr2ogr -s_srs EPSG:4326 -t_srs EPSG:2154 'Ann'\''s-reprojected.gpkg' '/vsigzip/Ann'\''s.csv.gz'
	// ogr2ogr -s_srs EPSG:CODE -t_srs 'LOCAL_CS[ "site"]' FILE-reprojected.gpkg FILE
}

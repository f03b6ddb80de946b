package crs_test

import (
	"fmt"

	"github.com/unlap/unlap/internal/crs"
)

func ExampleReprojection() {
	fmt.Println(crs.Reprojection("maps/roads.geojson.gz", crs.System{}, crs.System{EPSG: 25833}))
	fmt.Println(crs.Reprojection("my roads.csv", crs.System{EPSG: crs.WGS84}, crs.System{}))
	// Output:
	// ogr2ogr -t_srs EPSG:25833 roads-reprojected.gpkg /vsigzip/maps/roads.geojson.gz
	// ogr2ogr -s_srs EPSG:4326 -t_srs EPSG:N 'my roads-reprojected.gpkg' 'my roads.csv'
}

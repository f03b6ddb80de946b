package crs

import (
	"fmt"
	"strings"
	"sync"
)

// A datum has a geographic system and may have UTM zones, whose code is that of
// zone 0 plus their number.
type datum struct {
	code                int
	name, ellipsoid     string
	zonePrefix          string
	north, south        int
	firstZone, lastZone int
	arcInfo             string
}

const grs80 = `"GRS_1980",6378137.0,298.257222101`

// southernNorthing is the y of the equator in a southern UTM zone.
const southernNorthing = 10_000_000

var datums = []datum{
	{WGS84, "WGS_1984", `"WGS_1984",6378137.0,298.257223563`, "WGS_1984_UTM", 32600, 32700, 1, 60, "WGS84"},
	{4258, "ETRS_1989", grs80, "ETRS_1989_UTM", 25800, 0, 28, 37, ""},
	{4269, "North_American_1983", grs80, "NAD_1983_UTM", 26900, 0, 1, 23, "NAD83"},
	{4277, "OSGB_1936", `"Airy_1830",6377563.396,299.3249646`, "", 0, 0, 0, 0, ""},
	{4283, "GDA_1994", grs80, "", 0, 0, 0, 0, ""},
	{4674, "SIRGAS_2000", grs80, "", 0, 0, 0, 0, ""},
}

// commonWKT holds the definitions of common systems in ESRI's dialect, which is
// that of .prj files and has no EPSG codes.
var commonWKT = sync.OnceValue(func() map[int]string {
	wkt := map[int]string{}
	project := func(code int, name string, base int, projection, parameters string) {
		wkt[code] = fmt.Sprintf(`PROJCS["%s",%s,PROJECTION["%s"],%s,UNIT["Meter",1.0]]`, name, wkt[base], projection, parameters)
	}
	transverse := func(code int, name string, base int, east, north, meridian, scale, latitude float64) {
		project(code, name, base, "Transverse_Mercator", fmt.Sprintf(`PARAMETER["False_Easting",%.1f],PARAMETER["False_Northing",%.1f],`+
			`PARAMETER["Central_Meridian",%.1f],PARAMETER["Scale_Factor",%v],PARAMETER["Latitude_Of_Origin",%.1f]`, east, north, meridian, scale, latitude))
	}
	for _, d := range datums {
		wkt[d.code] = fmt.Sprintf(`GEOGCS["GCS_%s",DATUM["D_%[1]s",SPHEROID[%s]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]`, d.name, d.ellipsoid)
		for zone := d.firstZone; zone > 0 && zone <= d.lastZone; zone++ {
			name, meridian := fmt.Sprintf("%s_Zone_%d", d.zonePrefix, zone), float64(6*zone-183)
			transverse(d.north+zone, name+"N", d.code, 500_000, 0, meridian, 0.9996, 0)
			if d.south != 0 {
				transverse(d.south+zone, name+"S", d.code, 500_000, southernNorthing, meridian, 0.9996, 0)
			}
		}
	}
	transverse(27700, "British_National_Grid", 4277, 400_000, -100_000, -2, 0.9996012717, 49)
	project(3857, "WGS_1984_Web_Mercator_Auxiliary_Sphere", WGS84, "Mercator_Auxiliary_Sphere", `PARAMETER["False_Easting",0.0],PARAMETER["False_Northing",0.0],`+
		`PARAMETER["Central_Meridian",0.0],PARAMETER["Standard_Parallel_1",0.0],PARAMETER["Auxiliary_Sphere_Type",0.0]`)
	return wkt
})

var commonCodes = sync.OnceValue(func() map[string]int {
	codes := map[string]int{"WGS 84": WGS84, "WGS 84 (CRS84)": WGS84, "GCS_WGS_84_CRS84": WGS84}
	for code, wkt := range commonWKT() {
		codes[strings.ToUpper(strings.SplitN(wkt, `"`, 3)[1])] = code
	}
	return codes
})

// CommonWKT returns the definition of an EPSG code, or "" if it is not a common one.
func CommonWKT(code int) string { return commonWKT()[code] }

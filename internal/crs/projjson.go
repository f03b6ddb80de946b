package crs

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"
)

// PROJJSON returns the definition of s in that form, or "" unless every part of it has
// a sure translation: it must be geographic or projected, in degrees from Greenwich,
// with no change of datum of its own, and in WKT 1 have a usual projection and a known datum.
func (s System) PROJJSON() string {
	root := parseWKT(s.WKT)
	if root.find("TOWGS84", "EXTENSION", "DYNAMIC", "MERIDIAN") != nil || root.find("PRIMEM").number(1) != 0 {
		return ""
	}
	var system object
	switch {
	case root.is("GEOGCS", "GEOGCRS"):
		system = geographicObject(root)
	case root.is("PROJCS", "PROJCRS"):
		system = projectedObject(root)
	}
	text, err := json.Marshal(system)
	if system == nil || err != nil {
		return ""
	}
	return string(text)
}

// An object is part of a definition. It is nil where there is no translation.
type object map[string]any

func named(e *element, o object) object {
	o["name"] = strings.ReplaceAll(e.text(0), `""`, `"`)
	if code := statedCode(e); code != 0 {
		o["id"] = epsgID(code)
	}
	return o
}

func epsgID(code int) object { return object{"authority": "EPSG", "code": code} }

func isDegree(radians float64) bool { return near(math.Pi/180, radians) }

func axis(name, short, direction string, unit any) object {
	return object{"name": name, "abbreviation": short, "direction": direction, "unit": unit}
}

var longitude, latitude = axis("Longitude", "lon", "east", "degree"), axis("Latitude", "lat", "north", "degree")

// hasPlainAxes reports whether x and y run east and north, in whichever order they are listed.
func hasPlainAxes(system *element) bool {
	axes := system.all("AXIS")
	return len(axes) <= 2 && !slices.ContainsFunc(axes, func(a *element) bool {
		return !slices.Contains([]string{"east", "north"}, strings.ToLower(a.text(1)))
	})
}

// esriDatums holds the EPSG names of common datums. PROJ knows Esri's only in WKT, and
// for a name that it does not know it skips the change of datum, which can be 100 m.
var esriDatums = map[string]string{
	"D_WGS_1984":                    "World Geodetic System 1984",
	"D_North_American_1927":         "North American Datum 1927",
	"D_North_American_1983":         "North American Datum 1983",
	"D_North_American_1983_HARN":    "NAD83 (High Accuracy Reference Network)",
	"D_North_American_1983_CSRS":    "NAD83 Canadian Spatial Reference System",
	"D_NAD_1983_NSRS2007":           "NAD83 (National Spatial Reference System 2007)",
	"D_NAD_1983_2011":               "NAD83 (National Spatial Reference System 2011)",
	"D_ETRS_1989":                   "European Terrestrial Reference System 1989",
	"D_European_1950":               "European Datum 1950",
	"D_RGF_1993":                    "Reseau Geodesique Francais 1993 v1",
	"D_Deutsches_Hauptdreiecksnetz": "Deutsches Hauptdreiecksnetz",
	"D_OSGB_1936":                   "Ordnance Survey of Great Britain 1936",
	"D_Amersfoort":                  "Amersfoort",
	"D_Belge_1972":                  "Reseau National Belge 1972",
	"D_SWEREF99":                    "SWEREF99",
	"D_Pulkovo_1942":                "Pulkovo 1942",
	"D_GDA_1994":                    "Geocentric Datum of Australia 1994",
	"GDA2020":                       "Geocentric Datum of Australia 2020",
	"D_NZGD_2000":                   "New Zealand Geodetic Datum 2000",
	"D_SIRGAS_2000":                 "Sistema de Referencia Geocentrico para las AmericaS 2000",
	"D_JGD_2000":                    "Japanese Geodetic Datum 2000",
	"D_JGD_2011":                    "Japanese Geodetic Datum 2011",
	"D_China_2000":                  "China 2000",
}

func geographicObject(e *element) object {
	datum := e.child("DATUM", "ENSEMBLE")
	ellipsoid := datum.child("SPHEROID", "ELLIPSOID")
	if ellipsoid == nil || cmp.Or(ellipsoid.unit(), 1) != 1 || e.unit() != 0 && !isDegree(e.unit()) || !hasPlainAxes(e) {
		return nil
	}
	shape := object{"radius": ellipsoid.number(1)}
	if ellipsoid.number(2) != 0 {
		shape = object{"semi_major_axis": ellipsoid.number(1), "inverse_flattening": ellipsoid.number(2)}
	}
	frame := named(datum, object{"type": "GeodeticReferenceFrame", "ellipsoid": named(ellipsoid, shape)})
	name := strings.TrimSuffix(datum.text(0), " ensemble")
	isEsri := strings.HasPrefix(name, "D_") || e.is("GEOGCS") && statedCode(datum) == 0
	if frame["name"] = cmp.Or(esriDatums[name], name); isEsri && esriDatums[name] == "" {
		return nil
	}
	axes := []object{longitude, latitude}
	return object{"type": "GeographicCRS", "name": e.text(0), "datum": frame, "coordinate_system": object{"subtype": "ellipsoidal", "axis": axes}}
}

// unitObject spells a unit of a kind, such as "LinearUnit".
func unitObject(kind string, unit *element) any {
	switch size := unit.number(1); {
	case kind == "LinearUnit" && size == 1:
		return "metre"
	case kind == "ScaleUnit" && size == 1:
		return "unity"
	case kind == "AngularUnit" && isDegree(size):
		return "degree"
	}
	return object{"type": kind, "name": unit.text(0), "conversion_factor": unit.number(1)}
}

func projectedObject(e *element) object {
	base := geographicObject(e.child("GEOGCS", "BASEGEOGCRS"))
	unit := unitObject("LinearUnit", cmp.Or(e.child(unitKeywords...), e.child("AXIS").child(unitKeywords...)))
	conversion := classicConversion(e, unit)
	if e.is("PROJCRS") {
		conversion = conversionObject(e.child("CONVERSION"))
	}
	if base == nil || conversion == nil || e.unit() <= 0 || !hasPlainAxes(e) {
		return nil
	}
	// PROJ chooses a change of datum by the code of the base. EPSG's bases have latitude first.
	if code := statedCode(e.child("GEOGCS", "BASEGEOGCRS")); code != 0 {
		base["id"], base["coordinate_system"] = epsgID(code), object{"subtype": "ellipsoidal", "axis": []object{latitude, longitude}}
	}
	axes := []object{axis("Easting", "E", "east", unit), axis("Northing", "N", "north", unit)}
	return object{"type": "ProjectedCRS", "name": e.text(0), "base_crs": base, "conversion": conversion,
		"coordinate_system": object{"subtype": "Cartesian", "axis": axes}}
}

var unitKinds = map[string]string{"LENGTHUNIT": "LinearUnit", "ANGLEUNIT": "AngularUnit", "SCALEUNIT": "ScaleUnit"}

// conversionObject translates WKT 2, whose names are those of PROJJSON.
func conversionObject(e *element) object {
	if e.child("METHOD") == nil {
		return nil
	}
	parameters := []object{}
	for _, p := range e.all("PARAMETER") {
		unit := p.child("LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT")
		if unit == nil {
			return nil
		}
		parameters = append(parameters, named(p, object{"value": p.number(1), "unit": unitObject(unitKinds[unit.keyword], unit)}))
	}
	return named(e, object{"method": named(e.child("METHOD"), object{}), "parameters": parameters})
}

// A method is a projection as EPSG has it.
type method struct {
	name       string
	code       int
	parameters []parameter
}

type parameter struct {
	name string
	code int
	// classic are its names in WKT 1, as GDAL and Esri write it.
	classic []string
}

var (
	latitudeNames  = []string{"latitude_of_origin", "latitude_of_center"}
	longitudeNames = []string{"central_meridian", "longitude_of_center"}
	naturalOrigin  = []parameter{
		{"Latitude of natural origin", 8801, latitudeNames}, {"Longitude of natural origin", 8802, longitudeNames},
		{"False easting", 8806, []string{"false_easting"}}, {"False northing", 8807, []string{"false_northing"}},
	}
	withScale   = slices.Insert(slices.Clone(naturalOrigin), 2, parameter{"Scale factor at natural origin", 8805, []string{"scale_factor"}})
	falseOrigin = []parameter{
		{"Latitude of false origin", 8821, latitudeNames}, {"Longitude of false origin", 8822, longitudeNames},
		{"Latitude of 1st standard parallel", 8823, []string{"standard_parallel_1"}}, {"Latitude of 2nd standard parallel", 8824, []string{"standard_parallel_2"}},
		{"Easting at false origin", 8826, []string{"false_easting"}}, {"Northing at false origin", 8827, []string{"false_northing"}},
	}

	transverseMercator   = method{"Transverse Mercator", 9807, withScale}
	tangentCone          = method{"Lambert Conic Conformal (1SP)", 9801, withScale}
	secantCone           = method{"Lambert Conic Conformal (2SP)", 9802, falseOrigin}
	albers               = method{"Albers Equal Area", 9822, falseOrigin}
	obliqueStereographic = method{"Oblique Stereographic", 9809, withScale}

	classicMethods = map[string]method{
		"transverse_mercator": transverseMercator, "gauss_kruger": transverseMercator,
		"lambert_conformal_conic_1sp": tangentCone, "lambert_conformal_conic_2sp": secantCone, "lambert_conformal_conic": secantCone,
		"albers": albers, "albers_conic_equal_area": albers,
		"oblique_stereographic": obliqueStereographic, "double_stereographic": obliqueStereographic,
		"lambert_azimuthal_equal_area": {"Lambert Azimuthal Equal Area", 9820, naturalOrigin},
	}
)

// classicConversion translates the projection of WKT 1, whose lengths are in the unit of its axes.
func classicConversion(e *element, length any) object {
	values := map[string]float64{}
	for _, p := range e.all("PARAMETER") {
		x, err := strconv.ParseFloat(p.text(1), 64)
		if values[strings.ToLower(p.text(0))] = x; err != nil {
			return nil
		}
	}
	name := strings.ToLower(e.child("PROJECTION").text(0))
	m := classicMethods[name]
	// Esri has one name for both cones, and repeats the origin as the only parallel.
	if _, two := values["standard_parallel_2"]; name == "lambert_conformal_conic" && !two && values["standard_parallel_1"] == values["latitude_of_origin"] {
		m = tangentCone
		delete(values, "standard_parallel_1")
	}
	if m.code == secantCone.code && values["scale_factor"] == 1 {
		delete(values, "scale_factor")
	}
	var parameters []object
	for _, p := range m.parameters {
		i := slices.IndexFunc(p.classic, func(name string) bool { _, ok := values[name]; return ok })
		if i < 0 {
			return nil
		}
		var unit any = "degree"
		if strings.HasPrefix(p.classic[0], "false_") {
			unit = length
		} else if p.classic[0] == "scale_factor" {
			unit = "unity"
		}
		parameters = append(parameters, object{"name": p.name, "value": values[p.classic[i]], "unit": unit, "id": epsgID(p.code)})
		delete(values, p.classic[i])
	}
	if parameters == nil || len(values) > 0 {
		return nil
	}
	return object{"name": "unnamed", "method": object{"name": m.name, "id": epsgID(m.code)}, "parameters": parameters}
}

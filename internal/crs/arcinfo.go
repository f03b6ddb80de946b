package crs

import (
	"strconv"
	"strings"
)

// arcInfo returns the settings of an ArcInfo .prj, which has one on each line,
// all in upper case.
func arcInfo(text string) map[string]string {
	settings := map[string]string{}
	for line := range strings.Lines(strings.ToUpper(text)) {
		if words := strings.Fields(line); len(words) > 1 {
			settings[words[0]] = words[1]
		}
	}
	return settings
}

// arcInfoCode returns the code of plain degrees or a UTM zone on a usual datum, or 0.
func arcInfoCode(text string) int {
	settings := arcInfo(text)
	number := func(key string) float64 {
		v, _ := strconv.ParseFloat(settings[key], 64) // what is missing is 0
		return v
	}
	for _, d := range datums {
		if d.arcInfo == "" || d.arcInfo != settings["DATUM"] || number("XSHIFT") != 0 {
			continue
		}
		if settings["PROJECTION"] == "GEOGRAPHIC" && settings["UNITS"] == "DD" && number("YSHIFT") == 0 {
			return d.code
		}
		zone, first := int(number("ZONE")), d.north
		if zone < 0 && number("YSHIFT") == 0 || zone > 0 && number("YSHIFT") == southernNorthing {
			zone, first = max(zone, -zone), d.south
		} else if number("YSHIFT") != 0 {
			return 0
		}
		if settings["PROJECTION"] == "UTM" && settings["UNITS"] == "METERS" && first != 0 && d.firstZone <= zone && zone <= d.lastZone {
			return first + zone
		}
	}
	return 0
}

package crs

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Identify returns the system that a definition describes. It has an EPSG code
// if the text states one or names a common system, unless its own numbers say
// otherwise: people edit a .prj and leave its name.
func Identify(definition string) System {
	root := parseWKT(definition)
	if root == nil {
		return System{max(arcInfoCode(definition), CodeOf(strings.TrimSpace(definition))), definition}
	}
	code := statedCode(root)
	if name := strings.ToUpper(root.text(0)); code == 0 && sameMethodAndDatum(root, parseWKT(CommonWKT(commonCodes()[name]))) {
		code = commonCodes()[name]
	}
	if contradicts(root, parseWKT(CommonWKT(code))) {
		code = 0
	}
	return System{code, definition}
}

func statedCode(root *element) int {
	for _, id := range root.all("AUTHORITY", "ID") {
		if code := CodeOf(id.text(0) + ":" + id.text(1)); code != 0 {
			return code
		}
	}
	return 0
}

var (
	epsgName = regexp.MustCompile(`(?i)EPSG(?:[:/][\d.]*)?[:/](\d{1,9})$`)
	// A compound system names a horizontal one and then one for heights: as a
	// URN, as a URL, or as EPSG:25832+7837.
	compoundName = regexp.MustCompile(`(?i)(EPSG[:/][\d.:/]*\d)(?:,crs:|&\d=|\+(?:EPSG:)?\d)`)
	// ogcNames are OGC's twins of EPSG systems. They put longitude first, as every file does anyway.
	ogcNames = map[string]int{"CRS84": WGS84, "CRS:84": WGS84, "CRS84H": 4979, "CRS83": 4269, "CRS27": 4267}
)

// CodeOf returns the EPSG code in a name such as EPSG:25832, a URN or a URL, or
// 0. Of a compound system it takes the horizontal part.
func CodeOf(name string) int {
	if match := compoundName.FindStringSubmatch(name); match != nil {
		name = match[1]
	}
	if match := epsgName.FindStringSubmatch(name); match != nil {
		code, _ := strconv.Atoi(match[1]) // nine digits always parse
		return code
	}
	for suffix, code := range ogcNames {
		if strings.HasSuffix(strings.ToUpper(name), suffix) {
			return code
		}
	}
	return 0
}

// IsCompoundName reports whether text names a system for heights beside the horizontal one.
func IsCompoundName(text string) bool { return compoundName.MatchString(text) }

// contradicts reports whether two definitions differ in a number that both state.
func contradicts(a, b *element) bool {
	if a, b = a.horizontal(), b.horizontal(); a == nil || b == nil {
		return false
	}
	differ := func(x, y float64) bool { return x != 0 && y != 0 && !near(x, y) }
	axis := func(e *element) float64 { return e.find("SPHEROID", "ELLIPSOID").number(1) }
	switch {
	case a.is(planarKeywords...) != b.is(planarKeywords...), differ(a.unit(), b.unit()), differ(axis(a), axis(b)):
		return true
	case a.find("PRIMEM").number(1) != b.find("PRIMEM").number(1):
		return true
	case a.find("PROJECTION", "METHOD") == nil || b.find("PROJECTION", "METHOD") == nil:
		return false
	}
	theirs := parameters(b)
	for i, ours := range parameters(a) {
		if !near(ours, theirs[i]) {
			return true
		}
	}
	return false
}

// near allows for the digits that programs leave off, and still tells the two feet apart.
func near(x, y float64) bool { return math.Abs(x-y) <= 1e-7*math.Abs(x) }

// parameterWords tell what a projection's parameter is, in every dialect.
var parameterWords = [...]*regexp.Regexp{
	regexp.MustCompile(`(?i)scale`), regexp.MustCompile(`(?i)easting`), regexp.MustCompile(`(?i)northing`),
	regexp.MustCompile(`(?i)longitude|meridian`), regexp.MustCompile(`(?i)latitude|parallel`),
}

// parameters returns a projection's numbers in the order of parameterWords.
func parameters(system *element) [len(parameterWords)]float64 {
	numbers := [len(parameterWords)]float64{0: 1} // some dialects leave out a scale of 1, and zeros
	for _, p := range append(system.all("PARAMETER"), system.child("CONVERSION").all("PARAMETER")...) {
		for i, words := range parameterWords {
			if words.MatchString(p.text(0)) && p.number(1) != 0 {
				numbers[i] = p.number(1)
				break
			}
		}
	}
	return numbers
}

// datumYear matches the end of a datum's name from its last year on. Dialects
// agree on little else in it, and later realisations add a word or a year.
var datumYear = regexp.MustCompile(`\d\d\D*$`)

// sameMethodAndDatum reports whether e, as far as it names them, has the
// projection and datum of a common system.
func sameMethodAndDatum(e, common *element) bool {
	year := func(e *element) string {
		return datumYear.FindString(strings.TrimSuffix(e.find("DATUM", "ENSEMBLE").text(0), " ensemble"))
	}
	method := func(e *element) string {
		return strings.ToLower(strings.ReplaceAll(e.find("PROJECTION", "METHOD").text(0), " ", "_"))
	}
	// Every common projection is some Mercator, which has many names.
	ours := method(e)
	return (year(e) == "" || year(e) == year(common)) &&
		(ours == "" || strings.Contains(ours, "mercator") && strings.Contains(ours, "transverse") == strings.Contains(method(common), "transverse") ||
			ours == "gauss_kruger" && method(common) == "transverse_mercator")
}

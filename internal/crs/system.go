package crs

import (
	"math"
	"slices"
	"strings"
)

// WGS84 is the EPSG code of ordinary longitude and latitude.
const WGS84 = 4326

// A System is a coordinate system as a file gives it: a code, a definition, both or neither.
type System struct {
	EPSG int
	// WKT is the definition, which in an old .prj may be ArcInfo's instead.
	WKT string
}

// A Kind says what x and y measure.
type Kind uint8

// The kinds, with the values of geo.Units.
const (
	Unknown    Kind = iota
	Geographic      // angles of longitude and latitude
	Projected       // lengths in a projection or a local grid
)

// Kind says whether s is geographic, projected, or neither as far as is known.
func (s System) Kind() Kind {
	switch system := parseWKT(s.WKT).horizontal(); {
	case system.is(planarKeywords...):
		return Projected
	// WKT 2 gives geocentric systems the same keyword, but Cartesian axes.
	case system != nil && !strings.EqualFold(system.child("CS").text(0), "Cartesian"), within(s.EPSG, geographicCodes):
		return Geographic
	case s.EPSG != 0:
		return Projected
	}
	switch settings := arcInfo(s.WKT); {
	case settings["PROJECTION"] == "":
		return Unknown
	case settings["PROJECTION"] != "GEOGRAPHIC":
		return Projected
	case settings["UNITS"] == "DD":
		return Geographic
	}
	return Unknown
}

// degreesPerGrad is for the old French systems, in which a right angle is 100.
const degreesPerGrad = 0.9

// DegreesPerUnit returns the degrees in one unit of a geographic system, such
// as 0.9 for grads. It is exactly 1 for degrees and for every other system.
func (s System) DegreesPerUnit() float64 {
	if s.Kind() != Geographic {
		return 1
	}
	// Definitions give the unit in radians, to as few as seven digits.
	degrees := parseWKT(s.WKT).horizontal().unit() * (180 / math.Pi)
	is := func(unit float64) bool { return math.Abs(degrees-unit) < 1e-3 }
	switch {
	case is(degreesPerGrad), degrees == 0 && slices.Contains(gradCodes, s.EPSG):
		return degreesPerGrad
	case is(1), !(degrees > 0 && degrees < fullTurn):
		return 1
	}
	return degrees
}

// InMetres reports whether s is known to be projected with the metre as its unit.
func (s System) InMetres() bool {
	definition, _ := s.ClassicWKT()
	return s.Kind() == Projected && (parseWKT(definition).horizontal().unit() == 1 || arcInfo(s.WKT)["UNITS"] == "METERS")
}

// Name returns the name that the definition gives, or its first line if that is not WKT.
func (s System) Name() string {
	if root := parseWKT(s.WKT); root != nil {
		return root.text(0)
	}
	line, _, _ := strings.Cut(strings.TrimSpace(s.WKT), "\n")
	return strings.Join(strings.Fields(line), " ")
}

// ClassicWKT returns a definition for a place that expects WKT 1, or "". If the
// only one at hand is WKT 2, it returns that and false.
func (s System) ClassicWKT() (wkt string, ok bool) {
	if s.WKT != "" && !IsWKT2(s.WKT) {
		return s.WKT, true
	}
	if common := CommonWKT(s.EPSG); common != "" || s.WKT == "" {
		return common, true
	}
	return s.WKT, false
}

// Same reports whether the x and y of both systems are known to mean the same.
func (s System) Same(other System) bool {
	if a, b := s.EPSG, other.EPSG; a != 0 && b != 0 {
		return a == b || withoutHeights[a] == b || withoutHeights[b] == a
	}
	bare := func(wkt string) string { return strings.Join(strings.Fields(wkt), "") }
	return s.WKT != "" && strings.EqualFold(bare(s.WKT), bare(other.WKT))
}

// CouldBe reports whether s may be the system with an EPSG code. A definition
// that states no code is refused only for its kind or, where the code's own
// definition is known, for its unit, ellipsoid or the numbers of its projection.
func (s System) CouldBe(code int) bool {
	if s.EPSG != 0 {
		return s.Same(System{EPSG: code})
	}
	return s.Kind() == Unknown || s.Kind() == System{EPSG: code}.Kind() && !contradicts(parseWKT(s.WKT), parseWKT(CommonWKT(code)))
}

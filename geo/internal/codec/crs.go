package codec

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/unlap/unlap/geo"
)

// WGS84 is the EPSG code of ordinary longitude and latitude.
const WGS84 = 4326

// Known reports whether c says anything.
func Known(c geo.CRS) bool { return c.EPSG != 0 || c.WKT != "" || !c.JSON.IsNull() }

// CRSName names c in a message.
func CRSName(c geo.CRS) string {
	switch {
	case c.Assumed:
		return fmt.Sprintf("EPSG:%d (as GeoJSON is when it has no crs)", c.EPSG)
	case c.EPSG != 0:
		return fmt.Sprintf("EPSG:%d", c.EPSG)
	case c.WKT != "":
		return Quote(WKTName(c.WKT))
	}
	properties := c.JSON.Get("properties")
	return Quote(cmp.Or(properties.Get("name"), properties, c.JSON).Text())
}

// WKTName returns the name at the start of a system's definition.
func WKTName(wkt string) string {
	_, rest, _ := strings.Cut(wkt, `"`)
	name, _, _ := strings.Cut(rest, `"`)
	return name
}

// Agree makes have the system that both it and next describe, or fails.
func Agree(have *geo.CRS, next geo.CRS) error {
	if !Known(*have) {
		if Known(next) || have.JSON == "" {
			*have = next
		}
		return nil
	}
	if !Known(next) || *have == next {
		return nil
	}
	if !sameSystem(*have, next) {
		advice := ""
		if have.EPSG == 0 || next.EPSG == 0 {
			advice = ", or give --crs EPSG:N if they are one system under two names"
		}
		return fmt.Errorf("the coordinate systems %s and %s differ, and unlap does not reproject; use ogr2ogr -t_srs first%s", CRSName(next), CRSName(*have), advice)
	}
	if have.Assumed {
		*have = next
	}
	return nil
}

func sameSystem(a, b geo.CRS) bool {
	if a.EPSG != 0 && b.EPSG != 0 {
		return a.EPSG == b.EPSG
	}
	bare := func(wkt string) string { return strings.Join(strings.Fields(wkt), "") }
	return a.WKT != "" && strings.EqualFold(bare(a.WKT), bare(b.WKT)) || a.JSON != "" && a.JSON == b.JSON
}

// CouldBe reports whether c may be the system with an EPSG code. A definition that
// states no code is refused only for its units or, where the code's own
// definition is known, for the numbers of its projection.
func CouldBe(c geo.CRS, code int) bool {
	if c.EPSG != 0 {
		return c.EPSG == code
	}
	if c.Units() == geo.UnknownUnits {
		return true
	}
	known := CommonWKT(code)
	return c.Units() == geo.CRS{EPSG: code}.Units() && (known == "" || slices.Equal(parameters(known), parameters(c.WKT)))
}

var parameter = regexp.MustCompile(`(?i)PARAMETER\[\s*"[^"]*"\s*,\s*([-+.\de]+)`)

// parameters returns the numbers of a projection, rounded and sorted, without the
// 0 and 1 that some dialects leave out.
func parameters(wkt string) (numbers []float64) {
	for _, match := range parameter.FindAllStringSubmatch(wkt, -1) {
		if v, err := strconv.ParseFloat(match[1], 64); err == nil && v != 0 && v != 1 {
			numbers = append(numbers, math.Round(v*1e5))
		}
	}
	slices.Sort(numbers)
	return numbers
}

// LostCRS warns that a format cannot say what the system is. WGS 84 is what any
// reader will assume.
func LostCRS(notes *Notes, format string, c geo.CRS) {
	if Known(c) && c.EPSG != WGS84 {
		notes.Add(fmt.Sprintf("the coordinate system %s is not kept in %s; the coordinates are unchanged", CRSName(c), format))
	}
}

// An authority that closes the outermost bracket is that of the whole system.
var authority = regexp.MustCompile(`(?i)(?:AUTHORITY|ID)\[\s*"EPSG"\s*,\s*"?(\d+)"?\s*\]\s*\]\s*$`)

// FromWKT returns the system that a definition describes, with its EPSG code if
// it states one or is a common system.
func FromWKT(wkt string) geo.CRS {
	c := geo.CRS{WKT: wkt}
	if match := authority.FindStringSubmatch(wkt); match != nil {
		c.EPSG, _ = strconv.Atoi(match[1]) // on overflow it names no system
	} else {
		c.EPSG = commonCodes()[strings.ToUpper(WKTName(wkt))]
	}
	return c
}

// The keywords of WKT 2 end in CRS, as in PROJCRS, and those of WKT 1 in CS.
var secondVersion = regexp.MustCompile(`(?i)^\s*\w+CRS\s*[\[(]`)

// ClassicWKT returns a definition of c for a place that expects WKT 1, or "". If
// the only one at hand is WKT 2, it returns that and false.
func ClassicWKT(c geo.CRS) (wkt string, ok bool) {
	if c.WKT != "" && !secondVersion.MatchString(c.WKT) {
		return c.WKT, true
	}
	if common := CommonWKT(c.EPSG); common != "" || c.WKT == "" {
		return common, true
	}
	return c.WKT, false
}

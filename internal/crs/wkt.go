package crs

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// An element is a keyword of WKT with what its brackets hold. The methods take
// nil for an element that is missing.
type element struct {
	keyword  string // in upper case
	values   []string
	children []*element
}

// wktToken matches a quoted text, a keyword with its bracket, a closing bracket or a bare value.
var wktToken = regexp.MustCompile(`"[^"]*(?:""[^"]*)*"|\w+\s*[\[(]|[\])]|[-+.\w]+`)

// maxDefinition is many times the longest definition in the EPSG registry.
const maxDefinition = 64 << 10

// parseWKT returns the first system in text, in any version or dialect of WKT,
// or nil. It takes what it can from a text that is cut short.
func parseWKT(text string) *element {
	if !IsWKT(text) {
		return nil
	}
	open := []*element{{}}
	for _, token := range wktToken.FindAllString(text[:min(len(text), maxDefinition)], -1) {
		switch top := open[len(open)-1]; token[len(token)-1] {
		case '[', '(':
			child := &element{keyword: strings.ToUpper(strings.TrimSpace(token[:len(token)-1]))}
			top.children, open = append(top.children, child), append(open, child)
		case ']', ')':
			open = open[:max(len(open)-1, 1)]
		default:
			top.values = append(top.values, strings.Trim(token, `"`))
		}
	}
	if len(open[0].children) == 0 {
		return nil
	}
	return open[0].children[0]
}

var (
	wktStart = regexp.MustCompile(`^[\s\x{feff}]*\w+\s*[\[(]`)
	// The keywords of WKT 2 end in CRS, as in PROJCRS, and those of WKT 1 in CS.
	wkt2Start = regexp.MustCompile(`(?i)^\s*\w+CRS\s*[\[(]`)
)

// IsWKT reports whether a definition is WKT, and not for instance ArcInfo's.
func IsWKT(text string) bool { return wktStart.MatchString(text) }

// IsWKT2 reports whether a definition is in the second version of WKT.
func IsWKT2(text string) bool { return wkt2Start.MatchString(text) }

func (e *element) is(keywords ...string) bool {
	return e != nil && slices.Contains(keywords, e.keyword)
}

func (e *element) all(keywords ...string) (found []*element) {
	if e == nil {
		return nil
	}
	for _, child := range e.children {
		if child.is(keywords...) {
			found = append(found, child)
		}
	}
	return found
}

func (e *element) child(keywords ...string) *element {
	if found := e.all(keywords...); found != nil {
		return found[0]
	}
	return nil
}

// find returns the first element with one of the keywords at any depth, e included.
func (e *element) find(keywords ...string) *element {
	if e == nil || e.is(keywords...) {
		return e
	}
	for _, child := range e.children {
		if found := child.find(keywords...); found != nil {
			return found
		}
	}
	return nil
}

func (e *element) text(i int) string {
	if e == nil || i >= len(e.values) {
		return ""
	}
	return e.values[i]
}

// number returns value i, or 0 if it is missing or no number.
func (e *element) number(i int) float64 {
	v, _ := strconv.ParseFloat(e.text(i), 64)
	return v
}

var (
	planarKeywords     = []string{"PROJCS", "PROJCRS", "PROJECTEDCRS", "DERIVEDPROJCRS", "LOCAL_CS", "ENGCRS", "ENGINEERINGCRS"}
	geographicKeywords = []string{"GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS"}
	unitKeywords       = []string{"UNIT", "LENGTHUNIT", "ANGLEUNIT"}
)

// horizontal returns the part of a compound or bound system that x and y belong to.
func (e *element) horizontal() *element {
	return e.find(slices.Concat(planarKeywords, geographicKeywords)...)
}

// unit returns the metres or radians in one unit of a system's x, or 0.
func (e *element) unit() float64 {
	if unit := e.child(unitKeywords...); unit != nil {
		return unit.number(1)
	}
	return e.child("AXIS").child(unitKeywords...).number(1)
}

// Package wkx turns one geometry into WKT or WKB and back, with the dialects of
// PostGIS. go-geom does most of the work; this package smooths over what it refuses.
package wkx

import (
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/twpayne/go-geom"
	"github.com/twpayne/go-geom/encoding/wkt"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

// Text returns g as WKT.
func Text(g *geo.Geometry, notes *codec.Notes) (string, error) {
	t := withAllZ(g, notes)
	if codec.Lacks(g, codec.Widest(g))&geo.XYM != 0 {
		notes.Add("some positions have no M where WKT needs one, since others do; it is written as 0")
		zeroForNaN(t, t.Layout().MIndex())
	}
	return wkt.Marshal(t)
}

func withAllZ(g *geo.Geometry, notes *codec.Notes) geom.T {
	t := g.Geom()
	if codec.FillZ(notes, g, codec.Widest(g)) {
		zeroForNaN(t, t.Layout().ZIndex())
	}
	return t
}

func zeroForNaN(t geom.T, axis int) {
	if collection, ok := t.(*geom.GeometryCollection); ok {
		for _, part := range collection.Geoms() {
			zeroForNaN(part, axis)
		}
		return
	}
	flat := t.FlatCoords()
	for i := axis; i < len(flat); i += t.Stride() {
		if math.IsNaN(flat[i]) {
			flat[i] = 0
		}
	}
}

var (
	start   = regexp.MustCompile(`(?i)^\s*(SRID\s*=\s*-?\d+\s*;\s*)?((MULTI)?(POINT|LINESTRING|POLYGON|CURVE|SURFACE)|GEOMETRYCOLLECTION|LINEARRING|CIRCULARSTRING|COMPOUNDCURVE|CURVEPOLYGON)\s*(ZM|Z|M)?\s*(\(|EMPTY)`)
	hexLike = regexp.MustCompile(`^\s*(\\{1,2}x|0x)?(01[[:xdigit:]]{4}00[02468aceACE]0|00[02468aceACE]000[[:xdigit:]]{4})[[:xdigit:]]{8}`)
	curves  = []string{"CIRCULARSTRING", "COMPOUNDCURVE", "CURVEPOLYGON", "MULTICURVE", "MULTISURFACE", "POLYHEDRALSURFACE", "TIN", "TRIANGLE"}
)

// Resembles reports whether text starts as WKT or hex WKB does.
func Resembles(text string) bool {
	text = text[:min(len(text), 200)]
	return start.MatchString(text) || hexLike.MatchString(text)
}

// Whole reports whether text looks like one geometry with nothing after it.
func Whole(text string) bool {
	if text = strings.TrimSpace(text); !Resembles(text) {
		return false
	}
	depth := 0
	for i := range len(text) {
		switch text[i] {
		case '(':
			depth++
		case ')':
			if depth--; depth == 0 {
				return i == len(text)-1
			}
		}
	}
	return depth == 0 && (strings.EqualFold(text[len(text)-5:], "EMPTY") || strings.Trim(text, `\x0123456789abcdefABCDEF`) == "")
}

// Parse reads WKT, EWKT or hex (E)WKB, and records its SRID in crs.
func Parse(text string, crs *geo.CRS, slab *codec.Slab) (g geo.Geometry, err error) {
	srid := 0
	text = strings.TrimSpace(text)
	if prefix, rest, ok := strings.Cut(text, ";"); ok && len(prefix) > 4 && strings.EqualFold(prefix[:4], "SRID") {
		if srid, err = strconv.Atoi(strings.Trim(prefix[4:], " =")); err != nil {
			return g, fmt.Errorf("%s should look like SRID=4326", codec.Quote(prefix))
		}
		text = strings.TrimSpace(rest)
	}
	if strings.HasPrefix(text, "0") || strings.HasPrefix(text, `\`) {
		data, hexErr := hex.DecodeString(strings.TrimLeft(strings.TrimPrefix(text, "0x"), `\x`))
		if hexErr != nil {
			return g, fmt.Errorf("%s is neither WKT nor whole hex WKB", codec.Quote(text))
		}
		var inner int
		g, inner, err = ParseBinary(data, slab)
		srid = max(srid, inner)
	} else if err = checkBrackets(text); err == nil {
		g, err = parseText(respell.Replace(strings.ToUpper(text)))
	}
	if err == nil && srid > 0 {
		err = codec.Agree(crs, geo.CRS{EPSG: srid})
	}
	if err == nil {
		err = codec.CheckCoords(&g)
	}
	return g, err
}

func checkBrackets(text string) error {
	depth := 0
	for i := range len(text) {
		switch text[i] {
		case '(':
			if depth++; depth > codec.MaxDepth {
				return codec.ErrTooDeep
			}
		case ')':
			if depth--; depth < 0 {
				return errors.New("the WKT closes more brackets than it opens")
			}
		}
	}
	if depth > 0 {
		return errors.New("a bracket in the WKT is never closed; the text may be cut short")
	}
	return nil
}

// respell mends what other programs accept and go-geom does not.
var respell = strings.NewReplacer("E+", "E", "+", " ", "LINEARRING", "LINESTRING", "\u00a0", " ", "\u2212", "-")

func parseText(text string) (geo.Geometry, error) {
	if rest, ok := strings.CutPrefix(text, "GEOMETRYCOLLECTION"); ok {
		if tag, body, ok := strings.Cut(rest, "("); ok && slices.Contains([]string{"", "Z", "M", "ZM"}, strings.TrimSpace(tag)) && strings.HasSuffix(body, ")") {
			return parseCollection(body[:len(body)-1], strings.TrimSpace(tag))
		}
	}
	t, err := unmarshal(text)
	// Decimal commas are plain if each comma between positions has a space after it.
	if err != nil && decimalComma.MatchString(text) && !threeInARow.MatchString(text) {
		if mended, again := unmarshal(twoInARow.ReplaceAllString(text, "$1.$2")); again == nil {
			t, err = mended, nil
		}
	}
	if err != nil {
		return geo.Geometry{}, explain(text, err)
	}
	return geo.FromGeom(t), nil
}

// parseCollection reads members one by one, so that they may differ in dimension.
func parseCollection(body, tag string) (geo.Geometry, error) {
	g := geo.Geometry{Type: geo.GeometryCollection}
	for from, depth, i := 0, 0, 0; i <= len(body); i++ {
		switch {
		case i == len(body) || body[i] == ',' && depth == 0:
			member := strings.TrimSpace(body[from:i])
			// An untagged member of a measured collection has M, not Z.
			if name, rest, ok := strings.Cut(member, "("); ok && tag == "M" && !strings.HasSuffix(strings.TrimSpace(name), "M") {
				member = name + " M (" + rest
			}
			part, err := parseText(member)
			if err != nil {
				return g, err
			}
			g.Parts, from = append(g.Parts, part), i+1
		case body[i] == '(':
			depth++
		case body[i] == ')':
			depth--
		}
	}
	return g, nil
}

// unmarshal guards against the assertions in go-geom's parser.
func unmarshal(text string) (t geom.T, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	return wkt.Unmarshal(text)
}

var (
	syntaxError  = regexp.MustCompile(`^syntax error: (.*) at line (\d+), pos (\d+)`)
	decimalComma = regexp.MustCompile(`\( *-?\d+,\d+ +-?\d+,\d+`)
	twoInARow    = regexp.MustCompile(`(\d),(\d)`)
	threeInARow  = regexp.MustCompile(`\d,\d+,-?\d`)
)

func explain(text string, err error) error {
	keyword := text[:len(text)-len(strings.TrimLeft(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ"))]
	switch {
	case slices.Contains(curves, strings.TrimRight(keyword, "ZM")):
		return fmt.Errorf("%s is a curve or a surface%s", keyword, codec.CurveAdvice)
	case !Resembles(text):
		return fmt.Errorf("expected WKT such as LINESTRING (0 0, 1 1), but found %s", codec.Quote(text))
	case strings.Contains(text, "NAN") || strings.Contains(text, "INF"):
		return errors.New("a coordinate is not a finite number; correct or remove the geometry")
	case decimalComma.MatchString(text):
		return errors.New("WKT needs decimal points, since commas part its positions; write 13.4 52.5, 13.5 52.6")
	}
	match := syntaxError.FindStringSubmatch(err.Error())
	if match == nil {
		return fmt.Errorf("invalid WKT: %s", codec.Quote(err.Error()))
	}
	line, _ := strconv.Atoi(match[2]) // the pattern matched digits
	column, _ := strconv.Atoi(match[3])
	for ; line > 1; line-- {
		_, text, _ = strings.Cut(text, "\n")
	}
	near := text[min(max(column-15, 0), len(text)):min(column+15, len(text))]
	return fmt.Errorf("invalid WKT near %s: %s", codec.Quote(near), match[1])
}

// Package wkx turns one geometry into WKT or WKB and back, with the dialects of
// PostGIS. go-geom does the writing.
package wkx

import (
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"regexp"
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
		g, err = parseLoosely(text, slab)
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

var (
	// respell mends what word processors put in.
	respell      = strings.NewReplacer("\u00a0", " ", "\u2212", "-")
	decimalComma = regexp.MustCompile(`\( *-?\d+,\d+ +-?\d+,\d+`)
	twoInARow    = regexp.MustCompile(`(\d),(\d)`)
	threeInARow  = regexp.MustCompile(`\d,\d+,-?\d`)
)

// parseLoosely mends slips with a plain meaning, if text does not parse as it is.
func parseLoosely(text string, slab *codec.Slab) (geo.Geometry, error) {
	g, err := parseText(text, slab)
	if err == nil || err == codec.ErrTooManyParts || err == codec.ErrTooManyPositions {
		return g, err
	}
	if text = respell.Replace(text); !decimalComma.MatchString(text) {
		return parseText(text, slab)
	}
	// Decimal commas are plain if each comma between positions has a space after it.
	g, err = parseText(twoInARow.ReplaceAllString(text, "$1.$2"), slab)
	plain := err == nil && !threeInARow.MatchString(text)
	for line := range g.Lines(true) {
		plain = plain && line.Len() != 1
	}
	if !plain {
		return g, errors.New("WKT needs decimal points, since commas part its positions; write 13.4 52.5, 13.5 52.6")
	}
	return g, nil
}

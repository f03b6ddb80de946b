package wkx

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/internal/wellformed"
)

var (
	typeNames = map[string]geo.Type{
		"POINT": geo.Point, "LINESTRING": geo.LineString, "LINEARRING": geo.LineString, "POLYGON": geo.Polygon,
		"MULTIPOINT": geo.MultiPoint, "MULTILINESTRING": geo.MultiLineString, "MULTIPOLYGON": geo.MultiPolygon,
		"GEOMETRYCOLLECTION": geo.GeometryCollection, "COMPOUNDCURVE": codec.CompoundCurve,
		"CURVEPOLYGON": codec.CurvePolygon, "MULTICURVE": codec.MultiCurve, "MULTISURFACE": codec.MultiSurface,
	}
	tags   = map[string]geo.Layout{"Z": geo.XYZ, "M": geo.XYM, "ZM": geo.XYZM}
	curves = []string{"CIRCULARSTRING", "POLYHEDRALSURFACE", "TIN", "TRIANGLE"}
)

// A parser reads WKT whose brackets have been checked. go-geom's is not used: it
// refuses the one-point lines and open rings that other formats can hold, and so
// some of what Text writes.
type parser struct {
	text string
	at   int
	slab *codec.Slab
	// layout is that of the geometry being read. Unless it is tagged, the first position sets it.
	layout             geo.Layout
	tagged, known      bool
	partsRead, empties int
}

func parseText(text string, slab *codec.Slab) (geo.Geometry, error) {
	if err := codec.CheckPositions(strings.Count(text, ","), len(text)); err != nil {
		return geo.Geometry{}, err
	}
	p := parser{text: text, slab: slab}
	g, err := p.geometry(geo.XY)
	if p.skipSpace(); err == nil && p.at < len(text) {
		err = p.fail("text follows the geometry; give each geometry a line of its own")
	}
	return g, err
}

func (p *parser) fail(problem string) error {
	near := strings.ToValidUTF8(p.text[max(p.at-15, 0):min(p.at+15, len(p.text))], "")
	return fmt.Errorf("invalid WKT near %s: %s", codec.Quote(near), problem)
}

func (p *parser) skipSpace() {
	for p.at < len(p.text) && p.text[p.at] <= ' ' {
		p.at++
	}
}

// take passes over c if it is next.
func (p *parser) take(c byte) bool {
	if p.skipSpace(); p.at == len(p.text) || p.text[p.at] != c {
		return false
	}
	p.at++
	return true
}

// peek returns the next word or number, which is "" before a bracket or comma.
func (p *parser) peek() string {
	p.skipSpace()
	end := p.at
	for end < len(p.text) && (p.text[end] > ',' || p.text[end] == '+') {
		end++
	}
	return p.text[p.at:end]
}

// geometry reads a type's name and what follows. outer is the tag of the collection around it.
func (p *parser) geometry(outer geo.Layout) (geo.Geometry, error) {
	word := p.peek()
	upper := strings.ToUpper(word)
	name := strings.TrimRight(upper, "ZM")
	tag := upper[len(name):]
	kind, ok := typeNames[name]
	if _, isTag := tags[tag]; !ok || tag != "" && !isTag {
		if slices.Contains(curves, name) {
			return geo.Geometry{}, fmt.Errorf("%s is a curve or a surface%s", name, codec.CurveAdvice)
		}
		return geo.Geometry{}, fmt.Errorf("expected WKT such as LINESTRING (0 0, 1 1), but found %s", codec.Quote(p.text[p.at:]))
	}
	p.at += len(word)
	if next := p.peek(); tag == "" && tags[strings.ToUpper(next)] != geo.XY {
		tag = strings.ToUpper(next)
		p.at += len(next)
	}
	if tag == "" && outer == geo.XYM { // or its third number would be taken for Z
		tag = "M"
	}
	p.layout, p.tagged = tags[tag]
	p.known = p.tagged
	return p.body(kind)
}

// body reads EMPTY, or brackets and what they hold.
func (p *parser) body(kind geo.Type) (g geo.Geometry, err error) {
	g.Type = kind
	switch word := p.peek(); {
	case strings.EqualFold(word, "EMPTY"):
		p.at += len(word)
		g.Type, g.Layout = codec.Plain(kind), p.layout
		return g, nil
	case !p.take('('):
		return g, p.fail(`expected "(" or EMPTY`)
	case kind == geo.Point || kind == geo.LineString:
		err = p.positions(&g)
	default:
		if err = p.parts(&g); err == nil {
			err = codec.Straighten(&g)
		}
	}
	if err == nil && !p.take(')') {
		err = p.fail(`expected a comma or ")"`)
	}
	return g, err
}

func (p *parser) parts(g *geo.Geometry) (err error) {
	for tag, more := p.layout, true; more && err == nil; more = err == nil && p.take(',') {
		part := geo.Geometry{Type: geo.Point}
		switch word := p.peek(); {
		case g.Type == geo.GeometryCollection, g.Type >= codec.CompoundCurve && word != "" && !strings.EqualFold(word, "EMPTY"):
			part, err = p.geometry(tag)
		case g.Type == codec.CompoundCurve:
			part, err = p.body(geo.LineString)
		case g.Type == geo.MultiPoint && word != "" && !strings.EqualFold(word, "EMPTY"):
			err = p.positions(&part)
		default:
			part, err = p.body(wellformed.PartType(codec.Plain(g.Type)))
		}
		g.Parts = append(g.Parts, part)
		p.partsRead++
		err = cmp.Or(err, codec.CheckParts(p.partsRead, p.at), codec.CheckEmpty(&part, &p.empties))
	}
	return err
}

// positions reads the coordinates of a point or a line.
func (p *parser) positions(g *geo.Geometry) error {
	count, most := 1, 4
	if g.Type == geo.LineString {
		// A number takes two bytes at least, which bounds the room that stray commas can claim.
		list, _, _ := strings.Cut(p.text[p.at:], ")")
		count, most = 1+strings.Count(list, ","), (len(list)+1)/2
	}
	for i := range count {
		if i > 0 && !p.take(',') {
			return p.fail(`expected a comma or ")"`)
		}
		numbers, n, err := p.position()
		if err != nil {
			return err
		}
		if g.Type == geo.LineString && count == 1 && n > 2 && !p.tagged {
			return p.fail("the line has only one position; a comma may be missing")
		}
		if i == 0 {
			g.Layout, g.Coords = p.layout, p.slab.Coords(min(count*n, most))
		}
		copy(g.Coords[i*n:], numbers[:n])
	}
	codec.Narrow(g)
	return nil
}

func (p *parser) position() (numbers [4]float64, n int, err error) {
	for word := p.peek(); word != ""; word = p.peek() {
		v, err := strconv.ParseFloat(word, 64)
		if err != nil && !errors.Is(err, strconv.ErrRange) { // CheckCoords words an overflow
			return numbers, n, p.fail(codec.Quote(word) + " is not a number")
		}
		if n == len(numbers) {
			return numbers, n, p.fail("a position has more than four numbers; a comma may be missing")
		}
		numbers[n] = v
		n++
		p.at += len(word)
	}
	if n < 2 {
		return numbers, n, p.fail("expected a position, such as 13.4 52.5")
	}
	if !p.known {
		p.layout, p.known = [...]geo.Layout{geo.XY, geo.XYZ, geo.XYZM}[n-2], true
	}
	if n != p.layout.Stride() {
		return numbers, n, p.fail(fmt.Sprintf("a position has %d numbers where %d are due; look for a missing comma or height", n, p.layout.Stride()))
	}
	return numbers, n, nil
}

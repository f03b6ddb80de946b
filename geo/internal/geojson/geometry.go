package geojson

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/internal/wellformed"
)

func geometryType(kind []byte) geo.Type {
	for t := geo.Point; t <= geo.GeometryCollection; t++ {
		if is(kind, t.String()) {
			return t
		}
	}
	return geo.None
}

func (p *parser) geometry(g *geo.Geometry) error {
	if p.dec.PeekKind() != '{' {
		return p.wrongValue("a geometry must be an object")
	}
	var kind, coordinates, members []byte
	err := p.object(func(name []byte) error {
		switch string(name) {
		case `"type"`:
			return p.once(name, &kind)
		case `"coordinates"`:
			return p.once(name, &coordinates)
		case `"geometries"`:
			if g.Parts != nil {
				return repeated(name)
			}
			return p.geometries(g)
		}
		return p.foreign(&members, name)
	})
	if err != nil {
		return err
	}
	g.Type, g.Members = geometryType(kind), p.closed(members)
	switch {
	case kind == nil && (g.Members.Get("paths") != "" || g.Members.Get("rings") != ""):
		return errors.New("this is Esri JSON; ask the server for f=geojson, or convert it with ogr2ogr")
	case kind == nil:
		return errors.New(`the geometry has no "type"; add one such as "type":"LineString"`)
	case g.Type == geo.None:
		return fmt.Errorf("the geometry type %s is not one of GeoJSON's, such as LineString", codec.Quote(geo.Value(kind).Text()))
	case g.Type == geo.GeometryCollection && (g.Parts == nil || coordinates != nil):
		return errors.New(`a GeometryCollection needs "geometries", and no "coordinates"`)
	case g.Type == geo.GeometryCollection:
		return nil
	case coordinates == nil || g.Parts != nil:
		return fmt.Errorf(`a %s needs "coordinates", and no "geometries"`, g.Type)
	}
	p.brackets += bytes.Count(coordinates, []byte("["))
	if err := codec.CheckPositions(p.brackets, p.offset()-p.start); err != nil {
		return err
	}
	c := cursor{parser: p, text: coordinates, before: p.offset() - p.start - len(coordinates)}
	if err = c.coordinates(g); err == errShape {
		return fmt.Errorf("the coordinates of a %s must look like %s, not %s", g.Type, shapes[g.Type], excerpt(appendCompact(nil, coordinates[:min(len(coordinates), 400)])))
	}
	return err
}

func (p *parser) geometries(g *geo.Geometry) error {
	if p.dec.PeekKind() != '[' {
		return p.wrongValue(`"geometries" must be an array`)
	}
	if _, err := p.dec.ReadToken(); err != nil {
		return err
	}
	for g.Parts = []geo.Geometry{}; p.dec.PeekKind() != ']'; {
		g.Parts = append(g.Parts, geo.Geometry{})
		member := &g.Parts[len(g.Parts)-1]
		if err := cmp.Or(p.geometry(member), codec.CheckEmpty(member, &p.empties)); err != nil {
			return err
		}
	}
	_, err := p.dec.ReadToken()
	return err
}

var (
	errShape = errors.New("the brackets do not suit the type")
	shapes   = [...]string{
		geo.Point: "[x,y]", geo.LineString: "[[x,y],...]", geo.MultiPoint: "[[x,y],...]",
		geo.Polygon: "[[[x,y],...],...]", geo.MultiLineString: "[[[x,y],...],...]", geo.MultiPolygon: "[[[[x,y],...],...],...]",
	}
)

// A cursor walks through coordinates. They are valid JSON, so it needs no checks
// of syntax or of the text's end.
type cursor struct {
	*parser
	text []byte
	at   int
	// before is about how many bytes of the feature precede text.
	before int
}

func (c *cursor) open() bool {
	c.at++
	return c.text[c.at-1] == '['
}

// next moves to the next element of an array, or else past its end.
func (c *cursor) next() bool {
	for c.text[c.at] <= ' ' || c.text[c.at] == ',' {
		c.at++
	}
	if c.text[c.at] == ']' {
		c.at++
		return false
	}
	return true
}

func (c *cursor) coordinates(g *geo.Geometry) error {
	c.positions = c.positions[:0]
	if g.Type == geo.Point {
		n, err := c.position()
		c.store(g, n)
		return err
	}
	if !c.open() {
		return errShape
	}
	widest := 0
	for c.next() {
		if g.Type != geo.LineString {
			c.parts++
			if err := codec.CheckParts(c.parts, c.before+c.at); err != nil {
				return err
			}
			g.Parts = append(g.Parts, geo.Geometry{Type: wellformed.PartType(g.Type)})
			if err := c.coordinates(&g.Parts[len(g.Parts)-1]); err != nil {
				return err
			}
			continue
		}
		n, err := c.position()
		if err != nil {
			return err
		}
		if n == 0 {
			return errors.New("a position is empty; it needs an x and a y")
		}
		widest = max(widest, n)
	}
	c.store(g, widest)
	return nil
}

// position appends four numbers to c.positions, and returns how many were there.
func (c *cursor) position() (n int, err error) {
	if !c.open() {
		return 0, errShape
	}
	p := [4]float64{2: math.NaN(), 3: math.NaN()}
	for ; c.next(); n++ {
		v, size := 0.0, 0
		if first := c.text[c.at]; first-'0' <= 9 || first == '-' {
			v, size = codec.CutNumber(c.text[c.at:])
		} else if v, size, err = oddNumber(c.text[c.at:], n); err != nil {
			return 0, err
		}
		if c.at += size; n < len(p) {
			p[n] = v
		} else {
			c.notes.Add("positions have more than four numbers; x, y, Z and M are kept, and the rest are dropped")
		}
	}
	if n == 1 {
		return 0, errors.New("a position has only one number; it needs an x and a y")
	}
	c.positions = append(c.positions, p[0], p[1], p[2], p[3])
	return min(n, len(p)), nil
}

// oddNumber accepts a quoted number, and null for a Z or M.
func oddNumber(text []byte, axis int) (v float64, size int, err error) {
	switch text[0] {
	case 'n':
		if axis >= 2 {
			return math.NaN(), len("null"), nil
		}
		return 0, 0, errors.New("a coordinate is null or NaN, not a finite number; correct or remove the feature")
	case '"':
		quoted, _, _ := strings.Cut(string(text[1:min(len(text), 100)]), `"`)
		if v, err = strconv.ParseFloat(strings.Replace(strings.TrimSpace(quoted), ",", ".", 1), 64); err != nil || len(quoted) > 90 {
			return 0, 0, fmt.Errorf("the coordinate %s is not a number", codec.Quote(quoted))
		}
		return v, len(quoted) + 2, nil
	}
	return 0, 0, errShape
}

// store moves c.positions to g, keeping the first stride numbers of each.
func (c *cursor) store(g *geo.Geometry, stride int) {
	if stride == 0 {
		return
	}
	g.Layout = [...]geo.Layout{3: geo.XYZ, 4: geo.XYZM}[stride]
	g.Coords = c.slab.Coords(len(c.positions) / 4 * stride)
	for from, to := 0, 0; from < len(c.positions); from, to = from+4, to+stride {
		for k := range stride {
			g.Coords[to+k] = c.positions[from+k]
		}
	}
	codec.Narrow(g)
}

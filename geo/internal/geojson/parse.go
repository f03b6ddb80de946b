package geojson

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/internal/crs"
)

// A run is the text of some whole records, with only white space between them.
type run struct {
	text         []byte
	line         int
	first, count int  // of the features; first is -1 for other text
	top          bool // whether they stand outside any collection
}

func (r run) parse(notes *codec.Notes) (*geo.Layer, error) {
	piece := &geo.Layer{Features: make([]geo.Feature, r.count)}
	return piece, r.each(notes, r.count, func(p *parser) error {
		f := &piece.Features[p.record]
		if err := p.feature(f, r.top); err != nil {
			return err
		}
		piece.CRS = p.crs
		return codec.CheckCoords(&f.Geometry)
	})
}

// each calls parse for n records, and gives its error a place.
func (r run) each(notes *codec.Notes, n int, parse func(*parser) error) error {
	p := newParser(codec.Mend(r.text, notes), notes)
	for ; p.record < n; p.record++ {
		p.start, p.parts, p.empties, p.brackets = skipSpace(p.text, p.offset()), 0, 0, 0
		err := parse(p)
		if err == nil {
			continue
		}
		offset := p.start
		if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
			if mended := nullForNaN(p.text); !bytes.Equal(mended, p.text) {
				notes.Add("JSON has no NaN or Infinity; they were read as null")
				r.text = mended
				return r.each(notes, n, parse)
			}
			offset, err = explain(p.text, syntax)
		}
		return &codec.Fault{Line: r.line + codec.Lines(p.text[:offset]), Feature: r.first + p.record, Err: err}
	}
	return nil
}

type parser struct {
	text                     []byte
	dec                      *jsontext.Decoder
	notes                    *codec.Notes
	record, start            int
	parts, empties, brackets int // in the record so far
	crs                      geo.CRS
	slab                     codec.Slab
	compact                  []byte
	positions                []float64
}

func newParser(text []byte, notes *codec.Notes) *parser {
	return &parser{text: text, notes: notes, dec: jsontext.NewDecoder(bytes.NewBuffer(text), lenient...)}
}

func (p *parser) offset() int { return int(p.dec.InputOffset()) }

// raw returns the next value as a part of p.text, which unlike the decoder's own
// result stays valid.
func (p *parser) raw() ([]byte, error) {
	v, err := p.dec.ReadValue()
	return p.text[p.offset()-len(v) : p.offset()], err
}

func (p *parser) keep(raw []byte) geo.Value {
	if len(raw) > 0 && (raw[0] == '{' || raw[0] == '[') && (bytes.IndexByte(raw, ' ') >= 0 || bytes.IndexByte(raw, '\n') >= 0 || bytes.IndexByte(raw, '\r') >= 0) {
		p.compact = appendCompact(p.compact[:0], raw)
		raw = p.compact
	}
	return p.slab.Value(raw)
}

// object calls member with the quoted name of each member; it must read the value.
func (p *parser) object(member func(name []byte) error) error {
	if _, err := p.dec.ReadToken(); err != nil {
		return err
	}
	for p.dec.PeekKind() != '}' {
		name, err := p.raw()
		if err != nil {
			return err
		}
		if err := member(name); err != nil {
			return err
		}
	}
	_, err := p.dec.ReadToken()
	return err
}

// once reads the value of a member that may not be repeated.
func (p *parser) once(name []byte, value *[]byte) (err error) {
	if *value != nil {
		return repeated(name)
	}
	*value, err = p.raw()
	return err
}

func repeated(name []byte) error {
	return fmt.Errorf("the member %s is there twice; remove one", name)
}

// foreign adds a member to an object that is still open.
func (p *parser) foreign(members *[]byte, name []byte) error {
	value, err := p.raw()
	if err != nil {
		return err
	}
	*members = append(append(append(append(*members, ','), name...), ':'), value...)
	if string(name) == `"crs"` { // PostGIS writes one on every geometry
		if code := parseCRS(p.keep(value)).EPSG; code != 0 {
			return codec.Agree(&p.crs, geo.CRS{EPSG: code})
		}
	}
	return nil
}

func (p *parser) closed(members []byte) geo.Value {
	if members == nil {
		return ""
	}
	members[0] = '{'
	return p.keep(append(members, '}'))
}

// wrongValue says what the next value should have been.
func (p *parser) wrongValue(wanted string) error {
	value, err := p.raw()
	if err != nil {
		return err
	}
	return fmt.Errorf("%s, not %s", wanted, excerpt(value))
}

func is(kind []byte, name string) bool {
	return len(kind) == len(name)+2 && kind[0] == '"' && (string(kind[1:len(kind)-1]) == name || strings.EqualFold(string(kind[1:len(kind)-1]), name))
}

// feature parses a Feature, or at the top a bare geometry.
func (p *parser) feature(f *geo.Feature, top bool) error {
	var kind, id, properties, members []byte
	hasGeometry := false
	*f = geo.Feature{}
	err := p.object(func(name []byte) error {
		switch string(name) {
		case `"type"`:
			return p.once(name, &kind)
		case `"id"`:
			return p.once(name, &id)
		case `"properties"`:
			return p.once(name, &properties)
		case `"geometry"`:
			if hasGeometry {
				return repeated(name)
			}
			if hasGeometry = true; p.dec.PeekKind() == 'n' {
				return p.dec.SkipValue()
			}
			return p.geometry(&f.Geometry)
		}
		return p.foreign(&members, name)
	})
	switch {
	case err != nil:
		return err
	case top && geometryType(kind) != geo.None:
		return p.bareGeometry(f)
	case !is(kind, "Feature"):
		return notAFeature(kind, top)
	case !hasGeometry && bytes.Contains(members, []byte(`"coordinates"`)):
		return errors.New(`the feature has coordinates, but no member called "geometry"; check its spelling`)
	}
	f.ID, f.Properties, f.Members = p.keep(id), p.keep(properties), p.closed(members)
	if f.Properties == "[]" { // as PHP writes an empty object
		f.Properties = "{}"
	}
	if !f.Properties.IsNull() && f.Properties[0] != '{' {
		return fmt.Errorf(`"properties" must be an object or null, not %s`, excerpt(properties))
	}
	return nil
}

// bareGeometry parses the record again, now that it is known to be no Feature.
func (p *parser) bareGeometry(f *geo.Feature) error {
	text, dec := p.text, p.dec
	defer func() { p.text, p.dec = text, dec }()
	p.text = text[p.start:p.offset()]
	p.dec = jsontext.NewDecoder(bytes.NewBuffer(p.text), lenient...)
	*f = geo.Feature{}
	return p.geometry(&f.Geometry)
}

func notAFeature(kind []byte, top bool) error {
	switch {
	case kind == nil && top:
		return errors.New(`the object has no "type", so it is not GeoJSON; if it is Esri JSON or the like, convert it with ogr2ogr`)
	case kind == nil:
		return errors.New(`the feature has no "type"; add "type":"Feature"`)
	case top && is(kind, "FeatureCollection"):
		return errors.New(`a FeatureCollection needs an array called "features"`)
	case is(kind, "Topology"):
		return errors.New("this is TopoJSON; convert it to GeoJSON with ogr2ogr or mapshaper")
	case top:
		return fmt.Errorf("the type %s is not one of GeoJSON's, such as Feature or LineString", codec.Quote(geo.Value(kind).Text()))
	}
	return fmt.Errorf(`a collection holds only objects of the type "Feature", not %s`, codec.Quote(geo.Value(kind).Text()))
}

// collection is what carries over from the members before the features to those after.
type collection struct{ typed bool }

// collection parses the members of a FeatureCollection whose features are left out.
func (p *parser) collection(c *collection, piece *geo.Layer) error {
	var kind, system, features, members []byte
	err := p.object(func(name []byte) error {
		switch string(name) {
		case `"type"`:
			return p.once(name, &kind)
		case `"crs"`:
			return p.once(name, &system)
		case `"features"`:
			return p.once(name, &features)
		}
		return p.foreign(&members, name)
	})
	if err != nil {
		return err
	}
	if kind != nil && !is(kind, "FeatureCollection") {
		return fmt.Errorf(`an object with features must have the type "FeatureCollection", not %s`, codec.Quote(geo.Value(kind).Text()))
	}
	c.typed = c.typed || kind != nil
	piece.Members, piece.CRS = p.closed(members), parseCRS(p.keep(system))
	return nil
}

// parseCRS reads the "crs" member of the 2008 specification.
func parseCRS(member geo.Value) geo.CRS {
	properties := member.Get("properties")
	name := properties.Get("name").Text()
	switch {
	case strings.HasPrefix(string(member), `"`):
		name = member.Text()
	case name == "" && properties.Get("code") != "":
		name = "EPSG:" + properties.Get("code").Text()
	case name == "":
		name = properties.Get("href").Text()
	}
	system := geo.CRS{EPSG: crs.CodeOf(name)}
	if strings.HasSuffix(name, "]") {
		system = codec.FromWKT(name)
	}
	system.JSON = member
	return system
}

// Package gpx reads the tracks, routes and waypoints of GPX 1.0 and 1.1.
package gpx

import (
	"context"
	"encoding/xml"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/xmltext"
	"github.com/unlap/unlap/internal/attr"
)

// Format is GPX.
var Format = &codec.Format{
	Name:       "gpx",
	Extensions: []string{".gpx"},
	Sniff:      func(head []byte) bool { return xmltext.Root(head) == "gpx" },
	Read:       read,
	HasLayers:  true,
}

// kinds holds the value of the property "kind" for each element that is a feature. With an s, it is a layer.
var kinds = map[string]string{"trk": "track", "rte": "route", "wpt": "waypoint"}

type reader struct {
	*xmltext.Reader
	notes *codec.Notes
}

func read(ctx context.Context, in *codec.Input) error {
	layers, only := []string{"tracks", "routes", "waypoints"}, ""
	if in.Layer != "" {
		i, err := in.ChooseLayer(layers)
		if err != nil {
			return err
		}
		only = layers[i]
	}
	fields := []geo.Field{{Name: "kind", Type: "TEXT"}, {Name: "name", Type: "TEXT"}}
	if err := in.Put(&geo.Layer{CRS: geo.CRS{EPSG: codec.WGS84}, Fields: fields}); err != nil {
		return err
	}
	r, pile := reader{xmltext.NewReader(in), in.Notes}, codec.Piler{In: in}
	err := r.Document("gpx", func(e *xml.StartElement) error {
		if kind, ok := kinds[e.Name.Local]; !ok || only != "" && only != kind+"s" {
			return ctx.Err()
		}
		f, err := r.feature(e)
		if err != nil {
			return err
		}
		return pile.Add(f)
	})
	if err != nil {
		return err
	}
	return pile.Flush()
}

func (r reader) feature(e *xml.StartElement) (f geo.Feature, err error) {
	p := properties{names: []string{"kind", "name"}, values: []geo.Value{geo.String(kinds[e.Name.Local]), "null"}}
	g := &f.Geometry
	switch e.Name.Local {
	case "wpt":
		*g = geo.Geometry{Type: geo.Point, Layout: geo.XYZ}
		err = r.point(e, g, func(child *xml.StartElement) error { return r.property(child, &p) })
		codec.Narrow(g)
	case "rte":
		*g, err = r.line("rtept", func(child *xml.StartElement) error { return r.property(child, &p) })
	default:
		g.Type = geo.MultiLineString
		err = r.Children(func(child *xml.StartElement) error {
			if child.Name.Local != "trkseg" {
				return r.property(child, &p)
			}
			segment, err := r.line("trkpt", r.leaveOut)
			if segment.Len() > 0 {
				g.Parts = append(g.Parts, segment)
			}
			return err
		})
	}
	var o attr.Object
	for i, name := range p.names {
		o.Raw(name, p.values[i])
	}
	f.Properties = o.Close()
	return f, err
}

// line reads the children that are points, and gives the others to a function.
func (r reader) line(point string, other func(*xml.StartElement) error) (geo.Geometry, error) {
	g := geo.Geometry{Type: geo.LineString, Layout: geo.XYZ}
	err := r.Children(func(e *xml.StartElement) error {
		if e.Name.Local != point {
			return other(e)
		}
		return r.point(e, &g, r.leaveOut)
	})
	if codec.Narrow(&g); g.Len() == 0 {
		g.Layout = geo.XY
	}
	return g, err
}

func (r reader) leaveOut(e *xml.StartElement) error {
	r.notes.Name("the points of tracks and routes keep only their place and height, not %s", e.Name.Local)
	return nil
}

// point appends a position to g, with NaN for a missing height.
func (r reader) point(e *xml.StartElement, g *geo.Geometry, other func(*xml.StartElement) error) error {
	lon, lat, err := r.Position(e)
	if err != nil {
		return err
	}
	g.Coords = append(g.Coords, lon, lat, math.NaN())
	return r.Children(func(child *xml.StartElement) error {
		if child.Name.Local != "ele" {
			return other(child)
		}
		text, err := r.Each(nil)
		if height, ok := xmltext.Number(text); ok {
			g.Coords[len(g.Coords)-1] = height
		} else if err == nil && text != "" && text != "NaN" {
			err = r.Fault(fmt.Errorf("the height %s is no number", codec.Quote(text)))
		}
		return err
	})
}

type properties struct {
	names  []string
	values []geo.Value
}

// maxProperties is far more than any logger writes.
const maxProperties = 1000

// property adds the text of an element, or of those inside it, as in extensions.
func (r reader) property(e *xml.StartElement, p *properties) error {
	name := e.Name.Local
	if name == "trkpt" || name == "rtept" {
		return r.Fault(fmt.Errorf("a %s is out of place; a trk holds trkseg with trkpt, and a rte holds rtept", name))
	}
	text, err := r.Each(func(child *xml.StartElement) error {
		if name == "link" {
			child.Name.Local = "link_" + child.Name.Local
		}
		return r.property(child, p)
	})
	if name == "link" {
		text = xmltext.Attribute(e, "href")
	}
	value := geo.String(text)
	if n, err := strconv.Atoi(text); err == nil && name == "number" {
		value = geo.Value(strconv.Itoa(n))
	}
	switch i := slices.Index(p.names, name); {
	case text == "":
	case i < 0 && len(p.names) < maxProperties:
		p.names, p.values = append(p.names, name), append(p.values, value)
	case i >= 0 && p.values[i] == "null":
		p.values[i] = value
	default:
		r.notes.Name("only the first %s of a feature is kept", name)
	}
	return err
}

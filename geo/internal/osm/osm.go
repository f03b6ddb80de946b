// Package osm reads the ways and routes of OpenStreetMap extracts, as PBF or XML.
//
// A file lists nodes, then ways, then relations, and each names the ones before
// it. So it is scanned backwards by kind, to learn which nodes are worth holding.
package osm

import (
	"context"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/words"
)

type kind uint8

const (
	nodes kind = iota
	ways
	relations
)

// An element is a node, a way or a relation. Its members are exported for gob.
type element struct {
	ID int64
	// Tags has keys and values in turn.
	Tags []string
	// Refs are the nodes of a way, or the ways of a relation.
	Refs []int64
	// Places holds that of a node, or those of a way's nodes where the file repeats them.
	Places []orb.Point
	// Roles are those of a relation's ways, and Nested says that it holds relations too.
	Roles  []string
	Nested bool
}

func (e *element) tag(key string) string {
	for i := 0; i < len(e.Tags); i += 2 {
		if e.Tags[i] == key {
			return e.Tags[i+1]
		}
	}
	return ""
}

// A scanner visits the elements of one kind in the order of the file. It may reuse e.
type scanner func(k kind, visit func(e *element) error) error

var layers = []string{"roads", "ways", "routes"}

func chooseLayer(in *codec.Input) (string, error) {
	if in.Layer == "" {
		return layers[0], nil
	}
	i, err := in.ChooseLayer(layers)
	return layers[i], err
}

// A builder makes the features of one layer.
type builder struct {
	in     *codec.Input
	scan   scanner
	places places
	pile   codec.Piler
	object attr.Object
	slab   codec.Slab
	// The features that are written, that lack a part, that have no line left, and that were made one-way.
	written, cut, lost, implied int
}

func build(ctx context.Context, in *codec.Input, layer string, scan scanner) (err error) {
	head := &geo.Layer{Name: layer, CRS: geo.CRS{EPSG: codec.WGS84}, Fields: []geo.Field{{Name: idName, Type: "INTEGER"}}}
	if in.ImplyOneway {
		head.Fields = append(head.Fields, geo.Field{Name: "oneway", Type: "TEXT"})
	}
	if err := in.Put(head); err != nil {
		return err
	}
	b := builder{in: in, scan: scan, pile: codec.Piler{In: in}}
	noun := "way"
	if layer == "routes" {
		noun, err = "route", b.routes()
	} else {
		err = b.ways(func(e *element) bool { return layer == "ways" || e.tag("highway") != "" })
	}
	if err != nil {
		return err
	}
	b.note(layer, noun)
	if err := ctx.Err(); err != nil {
		return err
	}
	return b.pile.Flush()
}

func (b *builder) note(layer, noun string) {
	notes := b.in.Notes
	if b.cut > 0 {
		notes.Add(fmt.Sprintf("the edge of the extract cuts %s; what is in the file is kept", words.Count(b.cut, noun)))
	}
	if b.lost > 0 {
		notes.Add(fmt.Sprintf("left out, for want of two neighbouring nodes in the file: %s", words.Count(b.lost, noun)))
	}
	if b.implied > 0 {
		notes.Add(fmt.Sprintf("oneway=yes is added to %s on roundabouts and motorways, where OpenStreetMap implies it", words.Count(b.implied, noun)))
	}
	if b.written+b.lost == 0 {
		notes.Add(fmt.Sprintf("it has no %s; --layer takes one of %s", layer, codec.List(layers)))
	}
}

func (b *builder) ways(wanted func(*element) bool) error {
	err := b.scan(ways, func(e *element) error {
		if wanted(e) {
			b.places.want(e)
		}
		return nil
	})
	if err != nil {
		return err
	}
	if err := b.places.find(b.scan); err != nil {
		return err
	}
	return b.scan(ways, func(e *element) error {
		if !wanted(e) {
			return nil
		}
		lines, whole := b.places.lines(e, &b.slab)
		g := geo.Geometry{Type: geo.MultiLineString, Parts: lines}
		if len(lines) == 1 {
			g = lines[0]
		}
		return b.add(e, g, len(lines), whole)
	})
}

const idName = "osm_id"

// add writes an element that has so many lines.
func (b *builder) add(e *element, g geo.Geometry, lines int, whole bool) error {
	if lines == 0 {
		b.lost++
		return nil
	}
	if b.written++; !whole {
		b.cut++
	}
	b.object.Int(idName, e.ID)
	for i := 0; i < len(e.Tags); i += 2 {
		key := e.Tags[i]
		if key == idName {
			key = "_" + key
			b.in.Notes.Add("the tag osm_id is read as _osm_id")
		}
		b.object.Text(key, e.Tags[i+1])
	}
	if b.in.ImplyOneway && impliesOneway(e) {
		b.object.Text("oneway", "yes")
		b.implied++
	}
	return b.pile.Add(geo.Feature{Properties: b.slab.Value(b.object.CloseBytes()), Geometry: g})
}

func impliesOneway(e *element) bool {
	return e.tag("oneway") == "" && (e.tag("highway") == "motorway" || slices.Contains([]string{"roundabout", "circular"}, e.tag("junction")))
}

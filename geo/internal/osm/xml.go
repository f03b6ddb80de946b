package osm

import (
	"bufio"
	"cmp"
	"context"
	"encoding/gob"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/xmltext"
)

// XML is what the editing API, Overpass and JOSM write.
var XML = &codec.Format{
	Name:       "osm",
	Extensions: []string{".osm"},
	Sniff:      func(head []byte) bool { return xmltext.Root(head) == "osm" },
	Read:       readXML,
	HasLayers:  true,
}

// A spool keeps the elements of one kind in a temporary file, since XML is too slow
// to parse three times, and may come through a pipe.
type spool struct {
	file    *os.File
	buffer  *bufio.Writer
	encoder *gob.Encoder
}

type xmlReader struct {
	*xmltext.Reader
	spools [3]spool
	// routes says that relations are wanted.
	routes bool
}

func readXML(ctx context.Context, in *codec.Input) error {
	layer, err := chooseLayer(in)
	if err != nil {
		return err
	}
	r := xmlReader{Reader: xmltext.NewReader(in), routes: layer == "routes"}
	for k := range r.spools {
		f, err := os.CreateTemp("", "unlap-*")
		if err != nil {
			return err
		}
		defer func() { _, _ = f.Close(), os.Remove(f.Name()) }() // the system clears what is left
		buffer := bufio.NewWriter(f)
		r.spools[k] = spool{f, buffer, gob.NewEncoder(buffer)}
	}
	if err := r.Document("osm", r.element); err != nil {
		return err
	}
	return build(ctx, in, layer, func(k kind, visit func(*element) error) error {
		return r.spools[k].scan(func(e *element) error { return cmp.Or(ctx.Err(), visit(e)) })
	})
}

func (s spool) scan(visit func(*element) error) error {
	if err := s.buffer.Flush(); err != nil {
		return err
	}
	for decoder := gob.NewDecoder(io.NewSectionReader(s.file, 0, math.MaxInt64)); ; {
		var e element
		if err := decoder.Decode(&e); err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		if err := visit(&e); err != nil {
			return err
		}
	}
}

var kindsByName = map[string]kind{"node": nodes, "way": ways, "relation": relations}

func (r *xmlReader) element(start *xml.StartElement) (err error) {
	if start.Name.Local == "remark" {
		return r.remark()
	}
	k, ok := kindsByName[start.Name.Local]
	// JOSM keeps what was deleted until it is uploaded.
	if !ok || k == relations && !r.routes || xmltext.Attribute(start, "action") == "delete" || xmltext.Attribute(start, "visible") == "false" {
		return nil
	}
	var e element
	if e.ID, err = r.number(start, "id"); err != nil {
		return err
	}
	if k == nodes {
		e.Places = make([]orb.Point, 1)
		e.Places[0], err = r.place(start)
	} else {
		err = r.Children(func(child *xml.StartElement) error { return r.child(child, k, &e) })
	}
	return cmp.Or(err, r.spools[k].encoder.Encode(&e))
}

// remark fails where Overpass gave up in the middle of its answer.
func (r *xmlReader) remark() error {
	text, err := r.Each(nil)
	if err == nil && strings.Contains(text, "runtime error") {
		return r.Fault(errors.New("the file is incomplete, since Overpass says " + codec.Quote(text)))
	}
	return err
}

func (r *xmlReader) child(start *xml.StartElement, k kind, e *element) error {
	switch name, member := start.Name.Local, xmltext.Attribute(start, "type"); {
	case name == "tag":
		e.Tags = append(e.Tags, xmltext.Attribute(start, "k"), xmltext.Attribute(start, "v"))
	case name == "nd" && k == ways:
		return r.node(start, e)
	case name == "member" && k == relations && member == "relation":
		e.Nested = true
	case name == "member" && k == relations && member == "way":
		return r.member(start, e)
	}
	return nil
}

// node adds one to a way. With "out geom", Overpass gives its place too, and in a relation only that.
func (r *xmlReader) node(start *xml.StartElement, way *element) (err error) {
	var id int64 = math.MinInt64 // no node has it
	if xmltext.Attribute(start, "ref") != "" {
		id, err = r.number(start, "ref")
	}
	place, placeErr := r.place(start)
	way.Refs, way.Places = append(way.Refs, id), append(way.Places, place)
	return cmp.Or(err, placeErr)
}

func (r *xmlReader) member(start *xml.StartElement, relation *element) (err error) {
	var way element
	if way.ID, err = r.number(start, "ref"); err != nil {
		return err
	}
	relation.Refs, relation.Roles = append(relation.Refs, way.ID), append(relation.Roles, xmltext.Attribute(start, "role"))
	if err := r.Children(func(child *xml.StartElement) error { return r.child(child, ways, &way) }); err != nil || way.Refs == nil {
		return err
	}
	return r.spools[ways].encoder.Encode(&way)
}

func (r *xmlReader) place(start *xml.StartElement) (orb.Point, error) {
	if xmltext.Attribute(start, "lat")+xmltext.Attribute(start, "lon") == "" {
		return nowhere, nil
	}
	lon, lat, err := r.Position(start)
	return orb.Point{lon, lat}, err
}

func (r *xmlReader) number(start *xml.StartElement, name string) (int64, error) {
	text := xmltext.Attribute(start, name)
	n, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
	if err != nil {
		return 0, r.Fault(fmt.Errorf("a %s has %s=%s, which is no whole number", start.Name.Local, name, codec.Quote(text)))
	}
	return n, nil
}

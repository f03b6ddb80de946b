package parquet

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	pq "github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/table"
)

var errTooWide = fmt.Errorf("the properties need more than the %d columns that are written to Parquet; write GeoJSON", pq.MaxColumnIndex)

// A plan is the schema of the file to write.
type plan struct {
	root          *node
	leaves        int
	properties    []property
	geometry, box *node
	metadata      []format.KeyValue
}

type property struct {
	*node
	*column
	asText bool
}

func (w *writer) plan(head *geo.Layer) (*plan, error) {
	source, names := unpackRecord[fileRecord](head.Parquet), &table.Names{Exact: true}
	w.names.Rename(names, w.out.Notes)
	p := &plan{root: newGroup("schema", nil)}
	at := len(w.columns)
	for i, c := range w.columns {
		n, asText := c.settle(w.names.List[i].Name, w.rows, w.out.Notes)
		p.properties, p.root.children = append(p.properties, property{n, c, asText}), append(p.root.children, n)
		if source.Geometry != "" && !slices.Contains(source.Before, n.Name) {
			at = min(at, i)
		}
	}
	system := w.system(head.CRS, &source)
	p.geometry = newLeaf(names.Spare(cmp.Or(source.Geometry, "geometry")), format.ByteArray, nativeType(&source, head.CRS, system))
	p.box = newGroup(names.Spare(cmp.Or(source.Box, "bbox")), nil)
	bound := format.Double
	if source.SingleBox {
		bound = format.Float
	}
	for _, corner := range corners {
		p.box.children = append(p.box.children, newLeaf(corner, bound, nil))
	}
	p.root.children = append(slices.Insert(p.root.children, at, p.geometry), p.box)
	var leaves []*node
	for _, n := range p.root.children {
		leaves = n.place(0, 0, leaves)
	}
	if p.leaves = len(leaves); p.leaves > pq.MaxColumnIndex {
		return nil, errTooWide
	}
	p.metadata = w.metadata(p, &source, system)
	return p, nil
}

// property returns the one that has a name, or nil.
func (p *plan) property(name string) *property {
	if i := slices.IndexFunc(p.properties, func(c property) bool { return c.Name == name }); i >= 0 {
		return &p.properties[i]
	}
	return nil
}

func (p *plan) options() []pq.WriterOption {
	root := &libraryNode{Node: pq.Group{}, of: &node{}, typ: pq.Group{}.Type()}
	// Snappy and the first version of pages are what every reader knows.
	options := []pq.WriterOption{pq.Compression(&pq.Snappy), pq.DataPageVersion(1), pq.DefaultEncoding(&pq.Plain),
		pq.DictionaryMaxBytes(1 << 20), pq.WriteBufferSize(codec.PieceSize), &pq.WriterConfig{CreatedBy: "unlap"}}
	for _, n := range p.root.children {
		var categories [][]byte
		if c := p.property(n.Name); c != nil {
			categories = c.record.Categories
		}
		root.fields, options = append(root.fields, forLibrary(n, categories)), append(options, skipBounds(n, nil)...)
	}
	for _, pair := range p.metadata {
		options = append(options, pq.KeyValueMetadata(pair.Key, pair.Value))
	}
	return append(options, pq.NewSchema(p.root.Name, root))
}

func (p *plan) shred(s *shredder, r *row) {
	for k, v := range r.values {
		if v != "" && p.properties[k].asText {
			v = geo.String(v.Text())
		}
		if !s.member(p.properties[k].node, v, 0) {
			panic("parquet: a value does not fit the type that was found for it")
		}
	}
	if len(r.wkb) == 0 {
		s.absent(p.geometry, 0)
		s.absent(p.box, 0)
		return
	}
	s.add(p.geometry, r.wkb, 0)
	for i, n := range p.box.children {
		if r.box == nil {
			s.absent(n, 0)
			continue
		}
		start := len(s.data)
		s.data = appendFloat(s.data, outward(r.box[i], n.width(), i >= 2), n.width())
		s.add(n, s.data[start:], 0)
	}
}

// outward rounds a bound for a short float so that it still holds.
func outward(x float64, width int, up bool) float64 {
	switch short := float32(x); {
	case width == 8:
	case up && float64(short) < x:
		return float64(math.Nextafter32(short, math.MaxFloat32))
	case !up && float64(short) > x:
		return float64(math.Nextafter32(short, -math.MaxFloat32))
	}
	return x
}

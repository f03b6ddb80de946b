package parquet

import (
	"iter"
	"math"
	"slices"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/parquet-go/parquet-go/format"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/internal/wellformed"
)

// An assembler puts rows together from their leaves.
type assembler struct {
	cursors []cursor
	notes   *codec.Notes
	keepNaN bool
	// column names the one at hand, for a warning.
	column string
	text   []byte
	coords []float64
	// repeated counts the items of lists in the row so far.
	repeated int
	slab     codec.Slab
}

// absent reports whether n is null or an empty list here, and then passes it.
func (a *assembler) absent(n *node) bool {
	if n.is(format.Required) || a.cursors[n.first].def() >= n.def {
		return false
	}
	for i := n.first; i < n.end; i++ {
		a.cursors[i].skip()
	}
	return true
}

// repeats yields once for each time that r is repeated. The caller takes each.
func (a *assembler) repeats(r *node) iter.Seq[int] {
	return func(yield func(int) bool) {
		if a.absent(r) {
			return
		}
		c := &a.cursors[r.first]
		for i := 0; yield(i) && c.rep() == r.rep && !c.overrun && !a.tooLong(); {
			i, a.repeated = i+1, a.repeated+1
		}
	}
}

// tooLong bounds a row, since a few bytes of a page can stand for millions of items. Each counts as a position does.
func (a *assembler) tooLong() bool { return max(len(a.text), 16*a.repeated) > codec.MaxRecord }

// member appends the JSON of a child whose parent is present.
func (a *assembler) member(n *node) {
	switch {
	case n.is(format.Repeated):
		a.list(n, nil)
	case a.absent(n):
		a.text = append(a.text, "null"...)
	default:
		a.value(n)
	}
}

// value appends the JSON of a node that is present.
func (a *assembler) value(n *node) {
	switch n.form {
	case leaf:
		a.scalar(n)
	case list:
		a.list(n.children[0], n.item)
	case mapping:
		a.mapping(n.children[0])
	case record:
		a.text = append(a.text, '{')
		for i, child := range n.children {
			a.key(i, child.Name)
			a.member(child)
		}
		a.text = append(a.text, '}')
	}
}

func (a *assembler) comma(i int) {
	if i > 0 {
		a.text = append(a.text, ',')
	}
}

// key starts member i of an object.
func (a *assembler) key(i int, name string) {
	a.comma(i)
	a.text, _ = jsontext.AppendQuote(a.text, name) // the only error is invalid UTF-8, which is replaced
	a.text = append(a.text, ':')
}

func (a *assembler) scalar(n *node) {
	value, ok := a.cursors[n.first].take()
	if !ok {
		a.text = append(a.text, "null"...)
		return
	}
	start := len(a.text)
	a.text = n.scalar.spell(a.text, value, a.notes)
	if n.scalar.arrow.Kind == arrowFloat && a.text[start] == '"' && !a.keepNaN {
		a.notes.Name("NaN and infinite values in %s were read as null", a.column)
		a.text = append(a.text[:start], "null"...)
	}
}

func (a *assembler) list(r, item *node) {
	a.text = append(a.text, '[')
	for i := range a.repeats(r) {
		if a.comma(i); item != nil {
			a.member(item)
		} else {
			a.value(r)
		}
	}
	a.text = append(a.text, ']')
}

// mapping appends an object. A key that is no string is spelled inside one.
func (a *assembler) mapping(r *node) {
	a.text = append(a.text, '{')
	for i := range a.repeats(r) {
		a.comma(i)
		start := len(a.text)
		if a.scalar(r.children[0]); a.text[start] != '"' {
			a.text = appendText(a.text[:start], slices.Clone(a.text[start:]), a.notes)
		}
		a.text = append(a.text, ':')
		a.member(r.children[1])
	}
	a.text = append(a.text, '}')
}

// geoArrowLayout returns the layout of a column of GeoArrow, unless its nesting does not suit the type.
func geoArrowLayout(n *node, kind geo.Type) (layout geo.Layout, ok bool) {
	number := func(n *node) bool { return n != nil && n.Type.V == format.Double && !n.is(format.Repeated) }
	switch {
	case n == nil || n.is(format.Repeated):
		return 0, false
	case kind == geo.LineString:
		return geoArrowLayout(n.item, geo.Point)
	case kind != geo.Point:
		return geoArrowLayout(n.item, wellformed.PartType(kind))
	}
	names := ""
	if n.form == list && number(n.item) {
		names = n.item.Name // the numbers are interleaved
	}
	for _, child := range n.children {
		if number(child) {
			names += child.Name
		} else if n.form != list {
			return 0, false
		}
	}
	if i := slices.Index([]string{"xy", "xyz", "xym", "xyzm"}, names); i >= 0 {
		return geo.Layout(i), true
	}
	return geo.XY, n.form == list && number(n.item)
}

// geoArrow returns a geometry of a column that geoArrowLayout accepts.
func (a *assembler) geoArrow(n *node, kind geo.Type, layout geo.Layout) (g geo.Geometry) {
	if a.absent(n) {
		return g
	}
	if g.Type = kind; kind != geo.Point && kind != geo.LineString {
		for range a.repeats(n.children[0]) {
			if part := a.geoArrow(n.item, wellformed.PartType(kind), layout); part.Type != geo.None {
				g.Parts = append(g.Parts, part)
			}
		}
		return g
	}
	if a.coords, g.Layout = a.coords[:0], layout; kind == geo.LineString {
		for range a.repeats(n.children[0]) {
			if !a.absent(n.item) {
				a.position(n.item, &g)
			}
		}
	} else if a.position(n, &g); len(a.coords) > 1 && math.IsNaN(a.coords[0]) && math.IsNaN(a.coords[1]) {
		return g
	}
	g.Coords = a.slab.Coords(len(a.coords))
	copy(g.Coords, a.coords)
	codec.Narrow(&g)
	return g
}

func (a *assembler) position(n *node, g *geo.Geometry) {
	start := len(a.coords)
	if n.form == list {
		for range a.repeats(n.children[0]) {
			a.number(n.item)
		}
	} else {
		for _, child := range n.children {
			a.number(child)
		}
	}
	// Only their number tells the layout of interleaved positions that have no name.
	count := len(a.coords) - start
	if start == 0 && g.Layout == geo.XY && count > 2 {
		g.Layout = map[int]geo.Layout{3: geo.XYZ, 4: geo.XYZM}[count]
	}
	if count != g.Layout.Stride() {
		a.coords, a.cursors[n.first].overrun = a.coords[:start], true
	}
}

func (a *assembler) number(n *node) {
	x := math.NaN()
	if !a.absent(n) {
		if value, ok := a.cursors[n.first].take(); ok {
			x = float(value)
		}
	}
	a.coords = append(a.coords, x)
}

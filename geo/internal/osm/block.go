package osm

import (
	"cmp"
	"iter"
	"math"

	"github.com/paulmach/orb"
	"google.golang.org/protobuf/encoding/protowire"

	"github.com/unlap/unlap/geo/internal/codec"
)

// A block decodes the elements of one kind from a PrimitiveBlock. The numbers of fields
// are those of osmformat.proto.
type block struct {
	wire
	notes *codec.Notes
	kind  kind
	lacks [3]bool

	strings []string
	// A coordinate is its offset and so many granules, in billionths of a degree.
	granule, latOffset, lonOffset int64
	element
}

// The fields of a PrimitiveGroup.
const plainNode, denseNodes, way, relation = 1, 2, 3, 4

func (b *block) elements(data []byte) iter.Seq[*element] {
	return func(yield func(*element) bool) {
		b.lacks = [3]bool{true, true, true}
		for _, group := range b.head(data) {
			for number, f := range b.fields(group) {
				if number > relation {
					continue
				}
				k := [...]kind{plainNode: nodes, denseNodes: nodes, way: ways, relation: relations}[number]
				if b.lacks[k] = false; k == b.kind && !b.decode(number, b.parse(f.data), yield) {
					return
				}
			}
		}
	}
}

// head reads what the groups of a block share, and returns the groups.
func (b *block) head(data []byte) (groups [][]byte) {
	b.strings, b.granule, b.latOffset, b.lonOffset = b.strings[:0], 100, 0, 0
	for number, f := range b.fields(data) {
		switch number {
		case 1:
			for _, text := range b.fields(f.data) {
				if b.kind != nodes { // whose tags are not read
					b.strings = append(b.strings, string(codec.Mend(text.data, b.notes)))
				}
			}
		case 2:
			groups = append(groups, f.data)
		case 17:
			b.granule = int64(f.number)
		case 19:
			b.latOffset = int64(f.number)
		case 20:
			b.lonOffset = int64(f.number)
		}
	}
	return groups
}

// decode yields the elements of one field of a group, and reports whether to go on.
func (b *block) decode(number int, f [11]field, yield func(*element) bool) bool {
	b.element = element{ID: int64(f[1].number), Tags: b.Tags[:0], Refs: b.Refs[:0], Places: b.Places[:0], Roles: b.Roles[:0]}
	switch number {
	case denseNodes:
		ids, lats, lons := deltas{list: f[1].data}, deltas{list: f[8].data}, deltas{list: f[9].data}
		for ids.more() || lats.more() || lons.more() {
			b.ID, b.Places = ids.next(&b.wire), append(b.Places[:0], b.place(lats.next(&b.wire), lons.next(&b.wire)))
			if b.err != nil || !yield(&b.element) {
				return false
			}
		}
		return true
	case plainNode:
		b.ID = protowire.DecodeZigZag(f[1].number)
		b.Places = append(b.Places, b.place(protowire.DecodeZigZag(f[8].number), protowire.DecodeZigZag(f[9].number)))
	case way:
		b.tags(f[2].data, f[3].data)
		b.way(deltas{list: f[8].data}, deltas{list: f[9].data}, deltas{list: f[10].data})
	case relation:
		b.tags(f[2].data, f[3].data)
		b.members(f[8].data, deltas{list: f[9].data}, f[10].data)
	}
	return b.err == nil && yield(&b.element)
}

// place divides once, which gives the double nearest to the decimal. Osmium marks a
// missing node with a place beyond the globe.
func (b *block) place(lat, lon int64) orb.Point {
	p := orb.Point{float64(b.lonOffset+b.granule*lon) / 1e9, float64(b.latOffset+b.granule*lat) / 1e9}
	if math.Abs(p[0]) > 180 || math.Abs(p[1]) > 90 {
		return nowhere
	}
	return p
}

// text takes the number of a string from a list.
func (b *block) text(list *[]byte) string {
	i := b.next(list)
	if i >= uint64(len(b.strings)) {
		b.err = errDamaged
		return ""
	}
	return b.strings[i]
}

func (b *block) tags(keys, values []byte) {
	for size := 0; len(keys)+len(values) > 0 && b.err == nil; {
		key, value := b.text(&keys), b.text(&values)
		// A few bytes can name one long string many times.
		if b.Tags, size = append(b.Tags, key, value), size+len(key)+len(value)+32; size > codec.MaxRecord {
			b.err = codec.ErrTooLong
		}
	}
}

func (b *block) way(refs, lats, lons deltas) {
	for refs.more() && b.err == nil {
		if b.Refs = append(b.Refs, refs.next(&b.wire)); lats.more() {
			b.Places = append(b.Places, b.place(lats.next(&b.wire), lons.next(&b.wire)))
		}
		b.err = cmp.Or(b.err, codec.CheckPositions(len(b.Refs), 0))
	}
}

func (b *block) members(roles []byte, ids deltas, kinds []byte) {
	for ids.more() && b.err == nil {
		switch id, role := ids.next(&b.wire), b.text(&roles); b.next(&kinds) {
		case uint64(ways):
			b.Refs, b.Roles = append(b.Refs, id), append(b.Roles, role)
		case uint64(relations):
			b.Nested = true
		}
	}
}

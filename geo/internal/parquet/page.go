package parquet

import (
	"errors"
	"fmt"
	"hash/crc32"

	"github.com/parquet-go/parquet-go/format"

	"github.com/unlap/unlap/geo/internal/codec"
)

// A page may hold the largest record. Writers aim at 1 MiB, and DuckDB at 100.
const (
	maxPageBytes  = 2 * codec.MaxRecord
	maxPageValues = 1 << 26
)

var errCount = errors.New("its counts do not match its data")

// A page holds a stretch of one leaf. It never changes, so jobs share it.
type page struct {
	// There is a level for each value, null and empty list. They are nil if they can only be 0.
	reps, defs []byte
	size       int
	values
}

// values are those that are present, as plain bytes.
type values struct {
	data    []byte
	width   int
	offsets []uint32 // where width is 0
	// indexes, if not nil, says which of the above each value is.
	indexes []int32
}

func (v *values) at(i int) []byte {
	if v.indexes != nil {
		i = int(v.indexes[i])
	}
	if v.width > 0 {
		return v.data[i*v.width:][:v.width]
	}
	return v.data[v.offsets[i]:v.offsets[i+1]]
}

// len counts the values, whatever the indexes.
func (v *values) len() int {
	if v.width > 0 {
		return len(v.data) / v.width
	}
	return max(len(v.offsets)-1, 0)
}

// A chunk reads the pages of one leaf in one row group.
type chunk struct {
	file       *file
	leaf       *node
	meta       *format.ColumnMetaData
	offset     int64
	left       int64 // levels
	dictionary values
}

func (f *file) chunk(group int, leaf *node) *chunk {
	meta := &f.RowGroups[group].Columns[leaf.first].MetaData
	c := &chunk{file: f, leaf: leaf, meta: meta, offset: meta.DataPageOffset, left: meta.NumValues}
	if at := meta.DictionaryPageOffset; at > 0 && (at < c.offset || c.offset == 0) {
		c.offset = at
	}
	return c
}

// next returns the next page of data, or nil after the last.
func (c *chunk) next() (p *page, err error) {
	for p == nil && c.left > 0 {
		start := c.offset
		if p, err = c.readPage(); err != nil {
			return nil, fmt.Errorf("the page at byte %d, of the column %s, is damaged: %w", start, codec.List(c.meta.PathInSchema), err)
		}
	}
	return p, nil
}

// header reads more and more until it has a whole one, since statistics can make it long.
func (c *chunk) header() (h *format.PageHeader, err error) {
	for size := int64(1 << 10); ; size *= 16 {
		data, err := c.file.bytes(c.offset, min(size, c.file.Size()-c.offset))
		if err != nil {
			return nil, err
		}
		h = new(format.PageHeader)
		n, err := decodeThrift(data, h)
		if err == nil || int64(len(data)) < size || size >= 64<<20 {
			c.offset += int64(n)
			return h, err
		}
	}
}

func (c *chunk) readPage() (_ *page, err error) {
	defer asError(&err)
	h, err := c.header()
	if err != nil {
		return nil, err
	}
	size := int(h.UncompressedPageSize)
	if size < 0 || size > maxPageBytes {
		return nil, fmt.Errorf("it claims %d bytes, and the limit is %d MiB", size, maxPageBytes>>20)
	}
	packed, err := c.file.bytes(c.offset, int64(h.CompressedPageSize))
	if c.offset += int64(len(packed)); err != nil {
		return nil, err
	}
	if h.CRC != 0 && uint32(h.CRC) != crc32.ChecksumIEEE(packed) {
		return nil, errors.New("its checksum is wrong")
	}
	switch {
	case h.DictionaryPageHeader.Valid:
		data, err := unpack(c.meta.Codec, packed, size)
		if err == nil {
			c.dictionary, err = c.decode(format.Plain, data, int(h.DictionaryPageHeader.V.NumValues))
		}
		return nil, err
	case h.DataPageHeader.Valid:
		return c.firstVersion(&h.DataPageHeader.V, packed, size)
	case h.DataPageHeaderV2.Valid:
		return c.secondVersion(&h.DataPageHeaderV2.V, packed, size)
	}
	return nil, nil
}

// firstVersion reads a page whose levels are compressed too, each after its length.
func (c *chunk) firstVersion(h *format.DataPageHeader, packed []byte, size int) (*page, error) {
	data, err := unpack(c.meta.Codec, packed, size)
	if err != nil {
		return nil, err
	}
	var reps, defs []byte
	if c.leaf.rep > 0 {
		reps, data = cutPrefixed(data)
	}
	if c.leaf.def > 0 {
		defs, data = cutPrefixed(data)
	}
	return c.page(int(h.NumValues), reps, defs, h.Encoding, data)
}

func cutPrefixed(data []byte) (part, rest []byte) {
	end := 4 + int(little.Uint32(data))
	return data[4:end], data[end:]
}

func (c *chunk) secondVersion(h *format.DataPageHeaderV2, packed []byte, size int) (_ *page, err error) {
	reps, defs := int(h.RepetitionLevelsByteLength), int(h.DefinitionLevelsByteLength)
	data := packed[reps+defs:]
	if !h.IsCompressed.Valid || h.IsCompressed.V {
		if data, err = unpack(c.meta.Codec, data, size-reps-defs); err != nil {
			return nil, err
		}
	}
	return c.page(int(h.NumValues), packed[:reps], packed[reps:reps+defs], h.Encoding, data)
}

func (c *chunk) page(size int, reps, defs []byte, encoding format.Encoding, data []byte) (p *page, err error) {
	if size < 0 || size > maxPageValues || int64(size) > c.left {
		return nil, errCount
	}
	p, c.left = &page{size: size}, c.left-int64(size)
	if p.reps, err = levels(reps, c.leaf.rep, size); err != nil {
		return nil, err
	}
	if p.defs, err = levels(defs, c.leaf.def, size); err != nil {
		return nil, err
	}
	p.values, err = c.decode(encoding, data, p.present(c.leaf, 0, size))
	return p, err
}

package parquet

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math/bits"
	"slices"

	pq "github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/rle"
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

// levels decodes n numbers of a byte or less.
func levels(data []byte, most uint8, n int) ([]byte, error) {
	if most == 0 {
		return nil, nil
	}
	width := bits.Len8(most)
	data, err := runs(data, width, n)
	if err != nil {
		return nil, err
	}
	all, err := (&rle.Encoding{BitWidth: width}).DecodeLevels(make([]byte, 0, n+8), data)
	if err != nil || len(all) < n || n > 0 && slices.Max(all[:n]) > most {
		return nil, errCount
	}
	return all[:n], nil
}

// runs returns the runs that hold n numbers of a width, and fails if they hold far more. A last
// run may lack its padding, which is added.
func runs(data []byte, width, n int) ([]byte, error) {
	const mostPadding = 1 << 10
	end := 0
	for left := uint64(n); left > 0; {
		header, length := binary.Uvarint(data[min(end, len(data)):])
		count, size := header>>1, uint64(width+7)/8
		if header&1 != 0 {
			count, size = 8*count, count*uint64(width)
		}
		if length <= 0 || header > 2*maxPageValues+1 || count > left+mostPadding {
			return nil, errCount
		}
		if end += length; header&1 != 0 && uint64(end)+(min(count, left)*uint64(width)+7)/8 > uint64(len(data)) {
			return nil, errCount
		}
		end, left = end+int(size), left-min(left, count)
	}
	if end > len(data) {
		return slices.Concat(data, make([]byte, end-len(data))), nil
	}
	return data[:end], nil
}

// decode returns n values.
func (c *chunk) decode(encoding format.Encoding, data []byte, n int) (v values, err error) {
	switch {
	case n == 0:
		return v, nil
	case encoding == format.PlainDictionary || encoding == format.RLEDictionary:
		return c.lookUp(data, n)
	case c.leaf.Type.V == format.Boolean:
		return decodeBooleans(encoding, data, n)
	case encoding == format.DeltaBinaryPacked || encoding == format.DeltaLengthByteArray || encoding == format.DeltaByteArray:
		err = checkDeltas(data, n, encoding == format.DeltaByteArray)
	case encoding != format.Plain && encoding != format.ByteStreamSplit:
		err = fmt.Errorf("its values cannot be in the encoding %s", encoding)
	}
	if err != nil {
		return v, err
	}
	if v.width, v.data = c.leaf.width(), data; encoding != format.Plain || v.width == 0 {
		t := physicalType(c.leaf)
		decoded, err := t.Decode(t.NewValues(make([]byte, 0, len(data)), nil), data, pq.LookupEncoding(encoding))
		if err != nil {
			return v, err
		}
		v.data, v.offsets = decoded.Data()
	}
	if v.len() < n {
		return v, errCount
	}
	return v, nil
}

func (c *chunk) lookUp(data []byte, n int) (v values, err error) {
	v = c.dictionary
	codes, err := runs(data[1:], int(data[0]), n)
	if err != nil {
		return v, err
	}
	if v.indexes, err = pq.RLEDictionary.DecodeInt32(make([]int32, 0, n+8), append(data[:1:1], codes...)); err != nil {
		return v, err
	}
	if v.indexes = v.indexes[:n]; slices.Min(v.indexes) < 0 || int(slices.Max(v.indexes)) >= v.len() {
		return v, errors.New("it names a value that its dictionary lacks")
	}
	return v, nil
}

func decodeBooleans(encoding format.Encoding, data []byte, n int) (v values, err error) {
	if v.width = 1; encoding == format.RLE {
		data, _ = cutPrefixed(data)
		v.data, err = levels(data, 1, n)
		return v, err
	}
	if n < 0 || n > 8*len(data) {
		return v, errCount
	}
	v.data = make([]byte, n)
	for i := range v.data {
		v.data[i] = data[i/8] >> (i % 8) & 1
	}
	return v, nil
}

// checkDeltas compares n with the count in the header of delta-encoded numbers, and
// if twice is set, with that of the numbers that follow them.
func checkDeltas(data []byte, n int, twice bool) error {
	number := func() int {
		x, length := binary.Uvarint(data)
		data = data[length:]
		return int(x)
	}
	blockSize, miniBlocks, count := number(), number(), number()
	if count != n || miniBlocks <= 0 || blockSize < miniBlocks {
		return errCount
	}
	if !twice {
		return nil
	}
	number() // the first value
	for left, each := n-1, blockSize/miniBlocks; left > 0; {
		number() // the block's least delta
		widths := data[:miniBlocks]
		for data = data[miniBlocks:]; left > 0 && len(widths) > 0; widths = widths[1:] {
			data, left = data[each*int(widths[0])/8:], left-each
		}
	}
	return checkDeltas(data, n, false)
}

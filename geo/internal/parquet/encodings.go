package parquet

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
	"slices"

	pq "github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/rle"
	"github.com/parquet-go/parquet-go/format"
)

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

// oldDictionary is the name that the first version of Parquet gave to RLEDictionary.
const oldDictionary format.Encoding = 2

// decode returns n values.
func (c *chunk) decode(encoding format.Encoding, data []byte, n int) (v values, err error) {
	switch {
	case n == 0:
		return v, nil
	case encoding == oldDictionary || encoding == format.RLEDictionary:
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

package parquet

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

var errSize = errors.New("it does not unpack to its stated size")

var zstdDecoder = sync.OnceValue(func() *zstd.Decoder {
	d, _ := zstd.NewReader(nil, zstd.WithDecodeAllCapLimit(true)) // the option is valid
	return d
})

// unpack decompresses a page, and never makes more than size bytes.
func unpack(compression format.CompressionCodec, packed []byte, size int) (data []byte, err error) {
	if compression == format.Uncompressed || size == 0 {
		return packed[:min(size, len(packed))], nil
	}
	switch data = make([]byte, size); compression {
	case format.Snappy:
		if n, err := snappy.DecodedLen(packed); err != nil || n != size {
			return nil, errSize
		}
		data, err = snappy.Decode(data, packed)
	case format.Zstd:
		data, err = zstdDecoder().DecodeAll(packed, data[:0])
	case format.Gzip:
		var r io.Reader
		if r, err = gzip.NewReader(bytes.NewReader(packed)); err == nil {
			err = fill(data, r)
		}
	case format.Brotli:
		err = fill(data, brotli.NewReader(bytes.NewReader(packed)))
	case format.Lz4, format.Lz4Raw:
		if compression == format.Lz4Raw || !unpackHadoop(data, packed) {
			var n int
			n, err = lz4.UncompressBlock(packed, data)
			data = data[:n]
		}
	default:
		err = fmt.Errorf("its compression is %s, which unlap does not read; write it with snappy or zstd", compression)
	}
	if err == nil && len(data) != size {
		err = errSize
	}
	return data, err
}

// fill reads r to its end, where the checksum is.
func fill(data []byte, r io.Reader) error {
	if _, err := io.ReadFull(r, data); err != nil {
		return err
	}
	if _, err := io.ReadFull(r, make([]byte, 1)); err != io.EOF {
		return errSize
	}
	return nil
}

// unpackHadoop reads LZ4 blocks that each start with their two sizes. Some writers
// gave bare blocks the same name.
func unpackHadoop(data, packed []byte) bool {
	for len(packed) >= 8 {
		size, length := binary.BigEndian.Uint32(packed), uint64(binary.BigEndian.Uint32(packed[4:]))
		if packed = packed[8:]; length > uint64(len(packed)) {
			return false
		}
		n, err := lz4.UncompressBlock(packed[:length], data)
		if err != nil || n != int(size) {
			return false
		}
		data, packed = data[n:], packed[length:]
	}
	return len(data) == 0
}

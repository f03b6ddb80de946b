package parquet

import (
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

const magic, encryptedMagic = "PAR1", "PARE"

var (
	errCut       = errors.New("it does not end as a Parquet file does; it is cut short, or still being written")
	errEncrypted = errors.New("it is encrypted; write a copy that is not")
)

// A file is an open Parquet file. parquet-go's own reader is not used, since it allocates
// whatever a damaged count asks for, and running out of memory cannot be recovered from.
type file struct {
	*io.SectionReader
	format.FileMetaData
	root   *node
	leaves []*node
}

func openFile(r *io.SectionReader) (*file, error) {
	f := &file{SectionReader: r}
	tail, err := f.bytes(r.Size()-8, 8)
	switch {
	case err == nil && string(tail[4:]) == encryptedMagic:
		return nil, errEncrypted
	case err != nil || string(tail[4:]) != magic:
		return nil, errCut
	}
	size := int64(little.Uint32(tail))
	footer, err := f.bytes(r.Size()-8-size, size)
	if err == nil {
		_, err = decodeThrift(footer, &f.FileMetaData)
	}
	if err != nil {
		return nil, fmt.Errorf("its footer is damaged (%w)", err)
	}
	if f.EncryptionAlgorithm.Value != nil {
		return nil, errEncrypted
	}
	return f, f.parseSchema()
}

func (f *file) parseSchema() error {
	root, rest, err := parseSchema(f.Schema, 0)
	if err != nil || len(rest) > 0 {
		return errSchema
	}
	f.root = root
	for _, column := range root.children {
		f.leaves = column.place(0, 0, f.leaves)
	}
	var rows int64
	for i, group := range f.RowGroups {
		if rows += group.NumRows; group.NumRows < 0 || rows < 0 || len(group.Columns) != len(f.leaves) {
			return fmt.Errorf("its footer is damaged at row group %d", i)
		}
	}
	if rows != f.NumRows && f.NumRows != 0 { // some writers leave it out
		return fmt.Errorf("its footer is damaged: it counts %d rows, and its row groups %d", f.NumRows, rows)
	}
	return nil
}

// lookup returns the value of a key in the file's metadata, or "".
func (f *file) lookup(key string) string {
	for _, pair := range f.KeyValueMetadata {
		if pair.Key == key {
			return pair.Value
		}
	}
	return ""
}

func (f *file) bytes(offset, size int64) ([]byte, error) {
	if offset < 0 || size < 0 || size > f.Size()-offset {
		return nil, errors.New("it points outside the file")
	}
	data := make([]byte, size)
	_, err := io.ReadFull(io.NewSectionReader(f, offset, size), data)
	return data, err
}

// decodeThrift fills v from the start of data, and returns how many bytes that took.
func decodeThrift(data []byte, v any) (n int, err error) {
	defer asError(&err)
	r := boundedReader{new(thrift.CompactProtocol).NewReaderFromBytes(data), len(data)}
	err = thrift.NewDecoder(r).Decode(v)
	return r.BytesRead(), err
}

// asError recovers from the panics of parquet-go's decoders, which meet damage by indexing out of range.
func asError(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%v", cause)
	}
}

// A boundedReader refuses a list with more items than there are bytes left.
type boundedReader struct {
	thrift.BytesReader
	size int
}

func (r boundedReader) ReadList() (thrift.List, error) {
	l, err := r.BytesReader.ReadList()
	if int(l.Size) > r.size-r.BytesRead() {
		return l, io.ErrUnexpectedEOF
	}
	return l, err
}

// Discard is how the decoder skips a field that it does not know.
func (r boundedReader) Discard(n int) (int, error) {
	return r.BytesReader.(interface{ Discard(int) (int, error) }).Discard(n)
}

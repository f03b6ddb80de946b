package osm

import (
	"bytes"
	"compress/zlib"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"

	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/internal/progress"
)

// PBF is the binary format of extracts. paulmach/osm is not used: it needs a C library
// wherever cgo is on, and panics in a goroutine of its own on some valid files.
var PBF = &codec.Format{
	Name:       "pbf",
	Extensions: []string{".pbf"},
	Medium:     codec.File,
	Sniff: func(head []byte) bool {
		return bytes.HasPrefix(head, []byte{0, 0}) && bytes.Contains(head, []byte("\x0a\x09OSMHeader"))
	},
	Read:      readPBF,
	HasLayers: true,
}

// The limits of the format's specification.
const maxHeader, maxBlock = 64 << 10, 32 << 20

// A pbf is a file of blocks, each compressed by itself.
type pbf struct {
	ctx    context.Context
	file   *io.SectionReader
	notes  *codec.Notes
	blocks []blockPlace
	// data is the block at hand.
	data bytes.Buffer
}

type blockPlace struct {
	start, offset, size int64
	// lacks says which kinds a scan has found not to be there.
	lacks [3]bool
}

func readPBF(ctx context.Context, in *codec.Input) error {
	layer, err := chooseLayer(in)
	if err != nil {
		return err
	}
	f, err := os.Open(in.Path)
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }() // it was only read
	info, err := f.Stat()
	if err != nil {
		return err
	}
	p := pbf{ctx: ctx, file: io.NewSectionReader(f, 0, info.Size()), notes: in.Notes}
	for start := int64(0); start < p.file.Size(); {
		next, err := p.list(start)
		if err != nil {
			return inBlock(start, err)
		}
		start = next
	}
	return build(ctx, in, layer, p.scan)
}

func inBlock(start int64, err error) error {
	return fmt.Errorf("in the block at byte %d: %w", start, err)
}

var errCut = errors.New("the file is cut short")

func (p *pbf) bytes(offset, size int64) ([]byte, error) {
	if offset+size > p.file.Size() {
		return nil, errCut
	}
	data := make([]byte, size)
	_, err := io.ReadFull(io.NewSectionReader(p.file, offset, size), data)
	return data, err
}

// list notes the block that starts at a byte, and returns where the next does.
func (p *pbf) list(start int64) (next int64, err error) {
	data, err := p.bytes(start, 4)
	if err != nil {
		return 0, err
	}
	length := int64(binary.BigEndian.Uint32(data))
	if length > maxHeader {
		return 0, errDamaged
	}
	if data, err = p.bytes(start+4, length); err != nil {
		return 0, err
	}
	var w wire
	header := w.parse(data)
	place := blockPlace{start: start, offset: start + 4 + length, size: int64(header[3].number)}
	switch next = place.offset + place.size; {
	case w.err != nil || place.size <= 0 || place.size > maxBlock:
		return 0, errDamaged
	case next > p.file.Size():
		return 0, errCut
	case string(header[1].data) == "OSMHeader":
		return next, p.checkFeatures(place)
	case string(header[1].data) == "OSMData":
		p.blocks = append(p.blocks, place)
	default:
		p.notes.Name("blocks of the unknown type %s are skipped; the file may be damaged", string(header[1].data))
	}
	return next, p.ctx.Err()
}

func (p *pbf) checkFeatures(place blockPlace) error {
	data, err := p.unpack(place)
	if err != nil {
		return err
	}
	const required = 4
	var w wire
	for number, f := range w.fields(data) {
		switch name := string(f.data); {
		case number != required || name == "OsmSchema-V0.6" || name == "DenseNodes" || name == "LocationsOnWays":
		case name == "HistoricalInformation":
			return errors.New("it is a history file, with every version of each way; osmium time-filter makes an extract of one moment")
		default:
			return fmt.Errorf("it needs the feature %s, which unlap lacks; osmium cat may rewrite it", codec.Quote(name))
		}
	}
	return w.err
}

// unpack returns the contents of a block, which are valid until it is called again.
func (p *pbf) unpack(place blockPlace) ([]byte, error) {
	data, err := p.bytes(place.offset, place.size)
	if err != nil {
		return nil, err
	}
	const raw, rawSize, withZlib, withLZ4, withZstd = 1, 2, 3, 6, 7
	var w wire
	blob := w.parse(data)
	size := blob[rawSize].number
	var r io.Reader
	switch {
	case w.err != nil || size > maxBlock:
		return nil, errDamaged
	case blob[raw].data != nil:
		return blob[raw].data, nil
	case blob[withLZ4].data != nil:
		data = make([]byte, size)
		if n, err := lz4.UncompressBlock(blob[withLZ4].data, data); err != nil || n != len(data) {
			return nil, errDamaged
		}
		return data, nil
	case blob[withZlib].data != nil:
		r, err = zlib.NewReader(bytes.NewReader(blob[withZlib].data))
	case blob[withZstd].data != nil:
		r, err = zstd.NewReader(bytes.NewReader(blob[withZstd].data), zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(4*maxBlock))
	default:
		return nil, errors.New("its compression is not zlib, LZ4 or zstd; osmium cat may rewrite it")
	}
	if p.data.Reset(); err == nil {
		_, err = p.data.ReadFrom(io.LimitReader(r, maxBlock+1))
	}
	if err != nil || p.data.Len() > maxBlock {
		return nil, errDamaged
	}
	return p.data.Bytes(), nil
}

// scan unpacks only the blocks that may hold the kind, once a first scan has seen them all.
func (p *pbf) scan(k kind, visit func(*element) error) error {
	b := block{notes: p.notes, kind: k}
	for i := range p.blocks {
		place := &p.blocks[i]
		if err := p.ctx.Err(); err != nil {
			return err
		}
		if place.lacks[k] {
			continue
		}
		progress.Report(p.ctx, "reading "+[...]string{"nodes", "ways", "relations"}[k], float64(i)/float64(len(p.blocks)))
		data, err := p.unpack(*place)
		if err != nil {
			return inBlock(place.start, err)
		}
		for e := range b.elements(data) {
			if err := visit(e); err != nil {
				return err
			}
		}
		if place.lacks = b.lacks; b.err != nil {
			return inBlock(place.start, b.err)
		}
	}
	return nil
}

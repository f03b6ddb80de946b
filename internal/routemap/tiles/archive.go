package tiles

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/json"
	"io"
	"math"
	"slices"
)

// The layout is that of PMTiles version 3: a header, the root directory,
// metadata, leaf directories, and the tiles in order of their ids.
const (
	// firstRead is what a client fetches first. The header and the root must fit in it.
	firstRead = 16384
	// leafSize is the least number of entries in a leaf directory.
	leafSize          = 4096
	gzipped, typeMVT  = 2, 1
	degreesInAnInt32  = 1e-7
	specVersion, isOn = 3, 1
)

type span struct{ Offset, Length uint64 }

type header struct {
	Magic                                   [7]byte
	Version                                 uint8
	Root, Metadata, Leaves, Data            span
	Addressed, Entries, Contents            uint64
	Clustered, Compression, TileCompression uint8
	TileType, MinZoom, MaxZoom              uint8
	West, South, East, North                int32
	CentreZoom                              uint8
	CentreLongitude, CentreLatitude         int32
}

// An entry points to a tile, or with a run of 0 to the leaf directory that starts at its id.
type entry struct {
	id, run uint64
	span
}

// tileID numbers the tiles of all zooms, each zoom along a Hilbert curve.
func tileID(zoom int, x, y uint32) uint64 {
	id := (uint64(1)<<(2*zoom) - 1) / 3
	for half := uint32(1) << zoom >> 1; half > 0; half >>= 1 {
		right, lower := min(x&half, 1), min(y&half, 1)
		id += uint64(half) * uint64(half) * uint64(3*right^lower)
		if lower == 0 {
			if right == 1 {
				x, y = ^x, ^y
			}
			x, y = y, x
		}
	}
	return id
}

// WriteArchive writes the set as a PMTiles archive.
func (s *Set) WriteArchive(w io.Writer, name string) error {
	metadata, err := json.Marshal(s.metadata(name))
	if err != nil {
		return err
	}
	entries, size := make([]entry, len(s.tiles)), uint64(0)
	for i, t := range s.tiles {
		entries[i] = entry{t.id, 1, span{size, uint64(len(t.data))}}
		size += uint64(len(t.data))
	}
	h := s.header()
	root, leaves := directories(entries, firstRead-binary.Size(h))
	sections, offset := [][]byte{root, new(compressor).compress(metadata), leaves}, uint64(binary.Size(h))
	for i, place := range []*span{&h.Root, &h.Metadata, &h.Leaves} {
		*place = span{offset, uint64(len(sections[i]))}
		offset += place.Length
	}
	h.Data = span{offset, size}
	for _, t := range s.tiles {
		sections = append(sections, t.data)
	}
	err = binary.Write(w, binary.LittleEndian, h)
	for i := 0; i < len(sections) && err == nil; i++ {
		_, err = w.Write(sections[i])
	}
	return err
}

func (s *Set) header() header {
	fixed := func(degrees float64) int32 { return int32(math.Round(degrees / degreesInAnInt32)) }
	n, box := uint64(len(s.tiles)), s.bounds()
	centre, zoom := s.view()
	return header{
		Magic: [7]byte([]byte("PMTiles")), Version: specVersion, Addressed: n, Entries: n, Contents: n,
		Clustered: isOn, Compression: gzipped, TileCompression: gzipped, TileType: typeMVT,
		MinZoom: uint8(s.zooms[0].level), MaxZoom: uint8(s.zooms[len(s.zooms)-1].level),
		West: fixed(box.Left()), South: fixed(box.Bottom()), East: fixed(box.Right()), North: fixed(box.Top()),
		CentreZoom: uint8(zoom), CentreLongitude: fixed(centre[0]), CentreLatitude: fixed(centre[1]),
	}
}

// directories returns a root that fits in so many bytes, with the leaves that this takes.
func directories(entries []entry, room int) (root, leaves []byte) {
	var z compressor
	root = z.compress(directory(entries))
	for size := leafSize; len(root) > room; size *= 2 {
		var pointers []entry
		leaves = nil
		for chunk := range slices.Chunk(entries, size) {
			leaf := z.compress(directory(chunk))
			pointers = append(pointers, entry{chunk[0].id, 0, span{uint64(len(leaves)), uint64(len(leaf))}})
			leaves = append(leaves, leaf...)
		}
		root = z.compress(directory(pointers))
	}
	return root, leaves
}

// directory encodes entries that follow each other with no space between, column by column.
func directory(entries []entry) []byte {
	data, last := binary.AppendUvarint(nil, uint64(len(entries))), uint64(0)
	for _, e := range entries {
		data, last = binary.AppendUvarint(data, e.id-last), e.id
	}
	for _, e := range entries {
		data = binary.AppendUvarint(data, e.run)
	}
	for _, e := range entries {
		data = binary.AppendUvarint(data, e.Length)
	}
	if len(entries) == 0 {
		return data
	}
	// An offset of 0 stands for the end of the entry before.
	return append(binary.AppendUvarint(data, entries[0].Offset+1), make([]byte, len(entries)-1)...)
}

// A compressor keeps gzip's tables, which are far larger than a tile.
type compressor struct{ writer *gzip.Writer }

func (c *compressor) compress(data []byte) []byte {
	var out bytes.Buffer
	if c.writer == nil {
		c.writer = gzip.NewWriter(&out)
	}
	c.writer.Reset(&out)
	_, _ = c.writer.Write(data) // A buffer takes all.
	_ = c.writer.Close()
	return out.Bytes()
}

package flatgeobuf

import (
	"bufio"
	"io"
	"math"
	"os"
	"slices"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

// The index is a packed R-tree, stored level by level from the root. A node is a
// box and an offset, and leaf i has the offset of feature i.
const nodeBytes = 5 * 8

// levels returns the number of nodes on each level from the root, or nil if there is no index.
func (r *reader) levels() []int64 {
	if r.count == 0 || r.nodeSize == 0 {
		return nil
	}
	sizes, fan := []int64{int64(r.count)}, int64(r.nodeSize)
	for len(sizes) == 1 || sizes[0] > 1 {
		sizes = slices.Insert(sizes, 0, (sizes[0]+fan-1)/fan)
	}
	return sizes
}

func (r *reader) indexSize() (size int64) {
	for _, nodes := range r.levels() {
		size += nodes * nodeBytes
	}
	return size
}

// openIndexed returns the file if its index can serve the wanted box, or nil. A
// pipe or a gzipped file has to be read through anyway.
func (r *reader) openIndexed() *os.File {
	if info, err := os.Stat(r.in.Path); r.in.Box == nil || !r.in.Box.Has(0) || r.levels() == nil || r.in.Path == "-" || err != nil || !info.Mode().IsRegular() {
		return nil
	}
	file, err := os.Open(r.in.Path)
	if err != nil {
		return nil
	}
	head := make([]byte, len(magic))
	if _, err := file.ReadAt(head, 0); err != nil || !sniff(head) {
		_ = file.Close() // it was only read
		return nil
	}
	return file
}

// A hit is a node whose box meets the wanted one. number is its place on its level.
type hit struct{ number, offset int64 }

// search returns the leaves that meet the box, in order. The index starts at start.
func (r *reader) search(file io.ReaderAt, start int64) ([]hit, error) {
	box, fan := r.in.Box, int64(r.nodeSize)
	hits, buffer := []hit{{}}, make([]byte, fan*nodeBytes)
	for _, size := range r.levels() {
		parents := hits
		hits = nil
		for _, parent := range parents {
			first := parent.number * fan
			children := buffer[:min(fan, size-first)*nodeBytes]
			if _, err := file.ReadAt(children, start+first*nodeBytes); err != nil {
				return nil, cutShort(err)
			}
			for node := range slices.Chunk(children, nodeBytes) {
				side := func(i int) float64 { return math.Float64frombits(little.Uint64(node[8*i:])) }
				if !(side(0) > box.Max[0] || side(1) > box.Max[1] || side(2) < box.Min[0] || side(3) < box.Min[1]) {
					hits = append(hits, hit{first, int64(little.Uint64(node[4*8:]))})
				}
				first++
			}
		}
		start += size * nodeBytes
	}
	return hits, nil
}

// readIndexed reads only the features whose bounds meet the box. The index starts at start.
func (r *reader) readIndexed(file io.ReaderAt, start int64) error {
	hits, err := r.search(file, start)
	if err != nil {
		return err
	}
	features, position := start+r.indexSize(), int64(-1)
	buffer := bufio.NewReader(nil)
	r.in.Bytes, r.in.Count = buffer, int(r.count)
	read := func(h hit, parse func(node) error) error {
		if h.offset < max(position, 0) || h.offset > math.MaxInt64/2 {
			return codec.AtFeature(int(h.number), errDamaged)
		}
		if h.offset != position {
			buffer.Reset(io.NewSectionReader(file, features+h.offset, math.MaxInt64/4))
		}
		if err := r.next(parse); err != nil {
			return codec.AtFeature(int(h.number), cutShort(err))
		}
		position = h.offset + r.lastSize()
		return nil
	}
	pile := codec.Piler{In: r.in}
	for _, h := range hits {
		var f geo.Feature
		if err := read(h, func(n node) error { return r.feature(n, &f) }); err != nil {
			return err
		}
		if err := pile.AddNumbered(f, int(h.number)); err != nil {
			return err
		}
	}
	// The last feature shows whether the file is whole.
	var offset [8]byte
	if _, err := file.ReadAt(offset[:], features-int64(len(offset))); err != nil {
		return cutShort(err)
	}
	position = -1
	if err := read(hit{int64(r.count) - 1, int64(little.Uint64(offset[:]))}, func(node) error { return nil }); err != nil {
		return err
	}
	return pile.Flush()
}

// Package shapefile reads and writes ESRI Shapefiles, loose or zipped: the shapes
// in .shp with their index in .shx, the attributes in .dbf, and .prj and .cpg.
package shapefile

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

// Format is a Shapefile.
var Format = &codec.Format{
	Name:       "shapefile",
	Extensions: []string{".shp", ".shz"},
	Medium:     codec.Archive,
	Sniff:      hasFileCode,
	Holds:      func(name string) bool { return strings.HasSuffix(name, ".shp") },
	Read:       read,
	Write:      write,
}

const (
	fileCode   = 9994
	headerSize = 100 // of .shp and .shx
)

var big, little = binary.BigEndian, binary.LittleEndian

func hasFileCode(head []byte) bool { return len(head) >= 4 && big.Uint32(head) == fileCode }

func withoutExtension(name string) string { return strings.TrimSuffix(name, path.Ext(name)) }

// A set is the files that share a name.
type set struct {
	in  *codec.Input
	shp string
}

// open returns the file with an extension in any letter case, or nil if there is none.
func (s set) open(extension string) (fs.File, error) {
	name := withoutExtension(s.shp) + extension
	if extension == ".shp" {
		name = s.shp
	}
	f, err := s.in.Files.Open(name)
	if !errors.Is(err, fs.ErrNotExist) {
		return f, err
	}
	entries, err := fs.ReadDir(s.in.Files, path.Dir(name))
	for _, entry := range entries {
		if strings.EqualFold(entry.Name(), path.Base(name)) {
			return s.in.Files.Open(path.Join(path.Dir(name), entry.Name()))
		}
	}
	return nil, err
}

// text returns the contents of a .prj or .cpg, or "" if there is none.
func (s set) text(extension string) (string, error) {
	f, err := s.open(extension)
	if f == nil {
		return "", err
	}
	data, err := io.ReadAll(io.LimitReader(f, 1<<20))
	return strings.TrimPrefix(string(data), "\ufeff"), cmp.Or(err, f.Close())
}

// load returns a .shp or .shx as far as its header says that it goes, or nil if there is none.
func (s set) load(ctx context.Context, extension string) (_ []byte, err error) {
	f, err := s.open(extension)
	if f == nil {
		return nil, err
	}
	defer func() { err = cmp.Or(err, f.Close()) }()
	var data bytes.Buffer
	if _, err := io.CopyN(&data, f, headerSize); err != nil || !hasFileCode(data.Bytes()) {
		return nil, fmt.Errorf("the %s file is cut short or damaged", extension)
	}
	// The buffer grows with what is really there, not with what the header claims.
	for size := 2 * int64(big.Uint32(data.Bytes()[24:])); int64(data.Len()) < size && ctx.Err() == nil; {
		if _, err := io.CopyN(&data, f, min(size-int64(data.Len()), 4<<20)); err != nil {
			return nil, fmt.Errorf("the %s file is cut short or damaged: it has %d of its %d bytes", extension, data.Len(), size)
		}
	}
	return data.Bytes(), ctx.Err()
}

// chooseLayer knows a Shapefile by its name or by its path in the archive, and
// those that share a name only by their paths.
func chooseLayer(in *codec.Input) (int, error) {
	uses := map[string]int{}
	for _, name := range in.Names {
		uses[strings.ToLower(path.Base(name))]++
	}
	names := make([]string, len(in.Names))
	for i, name := range in.Names {
		if names[i] = withoutExtension(name); uses[strings.ToLower(path.Base(name))] == 1 && !strings.EqualFold(names[i], in.Layer) {
			names[i] = path.Base(names[i])
		}
	}
	return in.ChooseLayer(names)
}

func read(ctx context.Context, in *codec.Input) error {
	i, err := chooseLayer(in)
	if err != nil {
		return err
	}
	s := set{in, in.Names[i]}
	shp, shpErr := s.load(ctx, ".shp")
	shx, shxErr := s.load(ctx, ".shx")
	prj, prjErr := s.text(".prj")
	cpg, cpgErr := s.text(".cpg")
	dbf, dbfErr := s.open(".dbf")
	if dbf != nil {
		defer func() { _ = dbf.Close() }() // it was only read
	}
	if err := cmp.Or(shpErr, shxErr, prjErr, cpgErr, dbfErr); err != nil {
		return err
	}
	head := &geo.Layer{Name: withoutExtension(path.Base(s.shp))}
	if strings.TrimSpace(prj) != "" {
		head.CRS = codec.FromWKT(prj)
	}
	var attributes *dbfReader
	if dbf == nil {
		in.Notes.Add("there is no .dbf file beside it, so the features have no properties")
	} else if attributes, err = newDBFReader(bufio.NewReader(dbf), in, strings.TrimSpace(cpg)); err != nil {
		return err
	} else {
		head.Fields = attributes.fields()
	}
	if err := in.Put(head); err != nil {
		return err
	}
	return readFeatures(ctx, in, shp, shx, attributes)
}

// records cuts a .shp into its records. The index is followed if there is one,
// since editing in place leaves gaps.
func records(shp, shx []byte) (all [][]byte, err error) {
	for at, i, total := int64(headerSize), headerSize, int64(0); ; i += 8 {
		if shx == nil && at >= int64(len(shp)) || shx != nil && i+8 > len(shx) {
			return all, nil
		}
		if shx != nil {
			at = 2 * int64(big.Uint32(shx[i:]))
		}
		end := at + 8
		if end <= int64(len(shp)) {
			end += 2 * int64(big.Uint32(shp[at+4:]))
		}
		// Records cannot overlap, which bounds what an index can ask for.
		if total += end - at; at < headerSize || end > int64(len(shp)) || total > int64(len(shp)) {
			return nil, codec.AtFeature(len(all), errors.New("its shape lies outside the .shp file, which is damaged or does not match the .shx"))
		}
		all, at = append(all, shp[at+8:end]), end
	}
}

func readFeatures(ctx context.Context, in *codec.Input, shp, shx []byte, attributes *dbfReader) error {
	shapes, err := records(shp, shx)
	if err != nil {
		return err
	}
	if attributes != nil && attributes.count != len(shapes) {
		return fmt.Errorf("it has %d shapes but %d rows in its .dbf; the files are damaged or do not belong together", len(shapes), attributes.count)
	}
	pile := codec.Piler{In: in}
	var slab codec.Slab
	for i, shape := range shapes {
		var f geo.Feature
		if attributes != nil {
			if f.Properties, err = attributes.next(); err == errDeleted {
				continue
			} else if err != nil {
				return codec.AtFeature(i, err)
			}
		}
		if f.Geometry, err = parseShape(ctx, shape, &slab); err != nil {
			return codec.AtFeature(i, err)
		}
		if err := pile.Add(f); err != nil {
			return err
		}
	}
	return pile.Flush()
}

package shapefile

import (
	"archive/zip"
	"cmp"
	"context"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

// A member is one of the files that make up a Shapefile.
type member struct {
	extension string
	write     func(io.Writer) error
}

func holding(extension string, data []byte) member {
	return member{extension, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}}
}

func write(ctx context.Context, out *codec.Output, layer *geo.Layer) error {
	shp, shx, err := buildShapes(ctx, layer, out.Notes)
	if err != nil {
		return err
	}
	dbf, err := newDBFWriter(ctx, layer, out.Notes)
	if err != nil {
		return err
	}
	members := []member{
		holding(".shp", shp), holding(".shx", shx), holding(".cpg", []byte("UTF-8")),
		{".dbf", func(w io.Writer) error { return dbf.write(ctx, w) }},
	}
	// Indexes that other programs made would no longer match.
	stale := []string{".qix", ".sbn", ".sbx", ".qpj"}
	if prj, classic := codec.System(layer.CRS).ClassicWKT(); prj != "" {
		if members = append(members, holding(".prj", []byte(prj))); !classic {
			out.Notes.Add("the .prj file has " + codec.CRSName(layer.CRS) + " as WKT 2, which GDAL does not read there; " +
				"ogr2ogr -a_srs can rewrite it")
		}
	} else {
		codec.LostCRS(out.Notes, "a .prj file, for want of its definition (ogr2ogr -a_srs can add one)", layer.CRS)
		stale = append(stale, ".prj")
	}
	if out.Extension == ".zip" || out.Extension == ".shz" {
		name := cmp.Or(out.Layer, strings.TrimSuffix(out.Name, ".shp"))
		return out.Batch.Write(out.Path, func(w io.Writer) error { return writeZip(w, filepath.Base(name), members) })
	}
	return writeLoose(out, members, stale)
}

func writeLoose(out *codec.Output, members []member, stale []string) error {
	stem, own := out.Path, ".shp"
	if out.Extension == ".shp" {
		own = filepath.Ext(out.Path)
		stem = strings.TrimSuffix(stem, own)
	}
	name := func(extension string) string {
		if extension == ".shp" {
			return stem + own
		} else if own == ".SHP" {
			return stem + strings.ToUpper(extension)
		}
		return stem + extension
	}
	for _, m := range members {
		if err := out.Batch.Write(name(m.extension), m.write); err != nil {
			return err
		}
	}
	for _, extension := range stale {
		out.Batch.Remove(name(extension))
	}
	return nil
}

func writeZip(w io.Writer, name string, members []member) error {
	archive := zip.NewWriter(w)
	for _, m := range members {
		// The date is fixed so that equal input gives equal bytes.
		file, err := archive.CreateHeader(&zip.FileHeader{Name: name + m.extension, Method: zip.Deflate, Modified: time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)})
		if err != nil {
			return err
		}
		if err := m.write(file); err != nil {
			return err
		}
	}
	return archive.Close()
}

package csv

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

func sibling(path, extension string) string {
	return strings.TrimSuffix(path, filepath.Ext(path)) + extension
}

func hasSibling(path, extension string) bool {
	return slices.ContainsFunc([]string{extension, strings.ToUpper(extension)}, func(spelling string) bool {
		_, err := os.Stat(sibling(path, spelling))
		return err == nil
	})
}

// systemBeside reads the .prj that GDAL writes with a table, unless it is a Shapefile's.
func systemBeside(path string) geo.CRS {
	if path == "-" || hasSibling(path, ".shp") {
		return geo.CRS{}
	}
	prj, err := os.ReadFile(sibling(path, ".prj"))
	if crs := codec.FromWKT(strings.Trim(string(prj), " \t\r\n\ufeff")); err == nil && crs.Units() != geo.UnknownUnits {
		return crs
	}
	return geo.CRS{}
}

// prjUsers are the extensions of other files that keep their system in a .prj.
var prjUsers = []string{".csv", ".tsv", ".asc", ".bil", ".flt", ".dxf", ".dwg"}

// settlePrj keeps an old .prj from mislabelling the table that is being written,
// and reports whether one gives it the right system.
func settlePrj(out *codec.Output, crs geo.CRS) (labelled bool) {
	if out.Batch == nil {
		return false
	}
	old, prj := systemBeside(out.Path), sibling(out.Path, ".prj")
	switch {
	case !codec.Known(old):
	case codec.System(old).Same(codec.System(crs)):
		return true
	case slices.ContainsFunc(prjUsers, func(e string) bool { return e != out.Extension && hasSibling(out.Path, e) }):
		out.Notes.Add(prj + " belongs to another file, but will also label this one as " + codec.CRSName(old) + "; rename the table")
	default:
		out.Notes.Add("the old " + prj + " is deleted, since it would label the new table as " + codec.CRSName(old))
		out.Batch.Remove(prj)
	}
	return false
}

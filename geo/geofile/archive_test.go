package geofile_test

import (
	"testing"

	"github.com/unlap/unlap/geo/geofile"
)

// shapefilesZipped returns a zip with a Shapefile of one geometry under each name.
func shapefilesZipped(t *testing.T, shapes map[string]string) string {
	members := map[string]string{}
	for name, wkt := range shapes {
		shp, _ := converted(t, file(t, "in.wkt", wkt), "a.shp")
		for member, content := range folder(t, shp) {
			members[name+member[1:]] = content
		}
	}
	return file(t, "in.zip", zipped(t, members))
}

func TestLayersOfAZip(t *testing.T) {
	archive := shapefilesZipped(t, map[string]string{
		"2023/roads": "POINT (1 1)", "2024/roads": "POINT (2 2)", "Stra\xe1en/Pl\x84tze": "POINT (3 3)", "\x95\\": "POINT (4 4)",
	})
	for layer, want := range map[string]string{"2023/roads": "POINT (1 1)", "2024/roads": "POINT (2 2)", "Plätze": "POINT (3 3)", "Straßen/Plätze": "POINT (3 3)"} {
		text, _, err := try(t, "-", geofile.Options{To: "wkt", Layer: layer}, archive)
		must(t, err)
		equal(t, text, want)
	}
	_, _, err := try(t, "-", geofile.Options{Layer: "roads"}, archive)
	fails(t, err, `"2023/roads", "2024/roads"`)
	text, _, err := try(t, "-", geofile.Options{To: "wkt", Layer: "表", Encoding: "shift_jis"}, archive)
	must(t, err)
	equal(t, text, "POINT (4 4)")
}

package geojson

import (
	"errors"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

// ParseGeometry reads a geometry, or that of a Feature, from a cell of a table. It
// records in crs a system that the text names.
func ParseGeometry(cell string, crs *geo.CRS, notes *codec.Notes) (geo.Geometry, error) {
	var f geo.Feature
	p := newParser([]byte(cell), notes)
	err := p.feature(&f, true)
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		_, err = explain(p.text, syntax)
	}
	switch {
	case err != nil:
		return f.Geometry, err
	case skipSpace(p.text, p.offset()) < len(p.text):
		return f.Geometry, errors.New("text follows the GeoJSON in the cell")
	}
	for name := range f.Properties.All() {
		notes.Name("only the geometry of a Feature in a cell is read, not its %s", name)
	}
	return f.Geometry, codec.Agree(crs, p.crs)
}

// Package geo holds map data as it was read: layers of features, with
// coordinates in the file's own units and attributes as unparsed JSON, so that
// nothing is rounded, reordered or dropped on the way through.
package geo

// A Layer is a list of features in one coordinate system.
type Layer struct {
	// Name is the layer's name in a format that has one, such as GeoPackage.
	Name string
	CRS  CRS
	// Fields are the columns that the source declared, if it did. Features may
	// have other properties too; writers infer the types of those.
	Fields []Field
	// Members is an object of the foreign members of a GeoJSON collection.
	Members  Value
	Features []Feature
	// Numbers holds the number of each feature in its file, from 0, where a
	// filter has left some out. Nil means that a feature's number is its position.
	Numbers []int
	// Parquet is what a Parquet file said of itself, for writing it back. Its form may change.
	Parquet string
}

// Number returns the number that Features[i] has in its file, from 0.
func (l *Layer) Number(i int) int {
	if i >= 0 && i < len(l.Numbers) {
		return l.Numbers[i]
	}
	return i
}

// A Feature is a geometry with its attributes.
type Feature struct {
	ID Value
	// Properties is an object, null or absent.
	Properties Value
	// Members is an object of the feature's foreign members in GeoJSON.
	Members  Value
	Geometry Geometry
}

// A Field is a typed column.
type Field struct {
	Name string
	// Type is the column's type as GeoPackage names it, such as "TEXT" or "DATE", or
	// "JSON". Writers infer a type where it is unknown or cannot hold every value.
	Type string
	// Parquet is the column's exact type in a Parquet file, for writing it back. Its form may change.
	Parquet string
}

// A CRS names a coordinate system. The zero value is an unknown one.
type CRS struct {
	// EPSG is the system's code, or 0.
	EPSG int
	// WKT is its definition, as read.
	WKT string
	// JSON is the "crs" member of a GeoJSON file, as read.
	JSON Value
	// PROJJSON is its definition in a GeoParquet file, as read.
	PROJJSON Value
	// Assumed is set where the file names no system, and EPSG is its format's default.
	Assumed bool
}

package main

import (
	"slices"

	"github.com/spf13/pflag"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo/geofile"
)

// The sections here are those that several commands share. A word in backquotes
// names the flag's value in the help.

func (t *task) drawingFlags(o *unlap.Options) section {
	return section{"Finding overlaps", func(f *pflag.FlagSet) {
		f.Var(distance{&o.Snap, &o.Exact}, "snap",
			"lines within D of each other coincide; 0 is exact (default 0.1, less on a tiny map)")
		f.Var(distance{&o.Width, new(bool)}, "width",
			"take roads to be D wide: one centre line for a divided road, one junction for a roundabout")
		t.geometryFlags(f, o)
		f.StringSliceVar(&o.GroupBy, "group-by", nil, "compare only lines with equal values in the properties `P,...`")
		f.Var(limit{&o.MaxStrands}, "max-strands", "refuse a drawing of more than N strands (default 50 million)")
	}}
}

func (t *task) geometryFlags(f *pflag.FlagSet, o *unlap.Options) {
	f.Var(crs{&t.files.EPSG, &o.Units}, "crs",
		"lonlat (distances are metres), planar (the file's units), or EPSG:N to label a file that has no system")
	f.BoolVar(&o.Rings, "rings", false, "read polygons as their boundary lines")
}

func (t *task) joinFlags(join *unlap.Join, by *[2]string) section {
	return section{"What stays joined", func(f *pflag.FlagSet) {
		f.Var(oneOf((*string)(join), "none", "ends", "all"), "join",
			"`RULE` is none for routes and borders, ends for road networks, all for OSM ways "+
				"(default ends; all for the ways of an OSM file; none for its routes, GTFS and --lane-by)")
		f.Var(pair{by}, "join-by", "join only the ends with equal names in these two properties")
		t.sourceFlag(f, "like", "allow only arrangements isotopic to `FILE`, a crossing-free drawing of the same lines")
	}}
}

// outputFlags returns a section of the given flags, and --quiet.
func (t *task) outputFlags(flags ...func(*pflag.FlagSet)) section {
	return section{"Output", func(f *pflag.FlagSet) {
		for _, define := range flags {
			define(f)
		}
		f.BoolVarP(&t.con.quiet, "quiet", "q", false, "print only warnings and errors")
	}}
}

func (t *task) formatFlags() section {
	o := &t.files
	return section{"Reading and writing", func(f *pflag.FlagSet) {
		f.Var(box{&o.BBox}, "bbox", "read only the features that meet this box, in the file's coordinates")
		f.StringArrayVar(&o.Where, "where", nil,
			"read only the features for which `P=A,B` holds; also !=, <, <=, > and >=; repeat it, and all must hold")
		f.Var(oneOf(&o.From, geofile.Formats()...), "from",
			"read this `FORMAT`, whatever the extension; the formats are "+list(geofile.Formats()))
		f.Var(oneOf(&o.To, writableFormats()...), "to", "write this `FORMAT`, whatever the extension")
		f.StringVar(&o.Layer, "layer", "", "read the layer `NAME` of a file that has several; OSM has roads (default), ways and routes")
		f.StringVar(&o.OutLayer, "out-layer", "", "write the layer `NAME` of a GeoPackage")
		f.StringVar(&o.Geometry, "geometry", "", "take a CSV or Parquet file's geometry from `COLUMN`")
		f.Var(decimals{&o.Polyline}, "polyline", "a CSV file's geometry is encoded polylines with so many decimals")
		f.BoolVar(&o.DecimalComma, "decimal-comma", false, "in text, a comma is the decimal mark and a dot groups thousands")
		f.StringVar(&o.Encoding, "encoding", "", "read text in the character set `NAME`, such as shift_jis")
		f.BoolVar(&o.Verbatim, "verbatim", false, "write CSV cells that look like formulas with no leading '")
	}}
}

func writableFormats() []string {
	return slices.DeleteFunc(geofile.Formats(), func(name string) bool {
		_, err := geofile.OutputFormat(stream, "", geofile.Options{To: name})
		return err != nil
	})
}

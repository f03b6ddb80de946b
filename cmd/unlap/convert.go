package main

import (
	"context"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/unlap/unlap/geo/geofile"
	"github.com/unlap/unlap/internal/words"
)

func newConvert(con *console) *cobra.Command {
	t := &task{con: con}
	cmd := &cobra.Command{
		Use:   "convert IN... [-o OUT]",
		Short: "Change the format and nothing else",
		Long: `Change the format and nothing else. Whatever the new format cannot hold is named
in a warning.`,
		Example: `  unlap convert roads.shp -o roads.geojson
  unlap convert north.csv south.csv --crs EPSG:25833 -o roads.gpkg
  unlap convert city.gpkg --layer buses --to wkt`,
	}
	addFlags(cmd,
		t.outputFlags(t.outputFlag, func(f *pflag.FlagSet) {
			f.Var(crs{epsg: &t.files.EPSG}, "crs", "label input that has no coordinate system as `EPSG:N`")
		}), t.formatFlags())
	return t.runs(cmd, func(ctx context.Context) error {
		n, err := geofile.Convert(ctx, t.inputs, t.path(mainOutput), t.files)
		con.say("Wrote %s to %s.", words.Count(n, "feature"), t.place(mainOutput))
		return err
	})
}

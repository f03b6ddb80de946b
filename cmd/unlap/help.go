package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const helpWidth = 80

func newRoot(con *console) *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use: "unlap",
		Long: `unlap finds map lines that lie on or near each other. It cleans them into one
network to route on, or pulls them apart into the lanes of a route map.

It reads and writes GeoJSON, GeoJSON sequences, WKT, CSV, GeoPackage, Shapefile,
FlatGeobuf and GeoParquet, and reads OpenStreetMap, GPX and GTFS. "-" is
standard input.

Exit status: 0 done, or "yes"; 1 "no"; 2 bad usage, bad input or other failure.`,
		Example: `  unlap clean city.osm.pbf --width 25 --oneway oneway -o roads.gpkg
  unlap separate gtfs.zip --scale 25000 -o lanes.gpkg --plot map.svg
  unlap merge tracks.gpx --onto roads.gpkg -o flow.gpkg`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		Args:          cobra.ArbitraryArgs,
		RunE:          noCommand,
		// Else the flags of a mistyped command would be blamed, and not its name.
		FParseErrWhitelist:         cobra.FParseErrWhitelist{UnknownFlags: true},
		SuggestionsMinimumDistance: 2,
		DisableFlagsInUseLine:      true,
	}
	root.SetVersionTemplate("unlap {{.Version}}\n")
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(), "{{if .Runnable}}", "{{if .HasParent}}", 1))
	root.Flags().Bool("version", false, "print the version")
	// Every command has -q. Knowing it here keeps "unlap -q check" from taking check for its value.
	root.Flags().BoolP("quiet", "q", false, "")
	root.Flags().Lookup("quiet").Hidden = true
	root.SetFlagErrorFunc(flagError)
	root.AddCommand(newClean(con), newCheck(con), newSeparate(con), newMerge(con), newMatch(con), newConvert(con))
	return root
}

func noCommand(root *cobra.Command, args []string) error {
	var names []string
	for _, cmd := range root.Commands() {
		if cmd.Example != "" { // which cobra's own commands lack
			names = append(names, cmd.Name())
		}
	}
	advice := "the commands are " + list(names)
	if len(args) == 0 {
		return usage(root, errors.New("name a command; "+advice))
	}
	if near := root.SuggestionsFor(args[0]); len(near) > 0 {
		advice = "did you mean " + near[0] + "?"
	} else if root.Flags().Lookup(args[0]) != nil {
		advice = "did you mean --" + args[0] + "?"
	}
	return usage(root, fmt.Errorf("there is no command %q; %s", args[0], advice))
}

// A usageError is a fault in the command line.
type usageError struct {
	command string
	err     error
}

func usage(cmd *cobra.Command, err error) error { return &usageError{cmd.CommandPath(), err} }

func (e *usageError) Error() string {
	return fmt.Sprintf("%s\nRun '%s --help' for flags and examples.", printable(e.err.Error()), e.command)
}

// flagError words pflag's errors for people, and suggests the flag that was meant.
func flagError(cmd *cobra.Command, err error) error {
	if bad, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		err = fmt.Errorf("--%s %s: %w", bad.GetFlag().Name, bad.GetValue(), bad.Unwrap())
	} else if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		err = unknownFlag(cmd, unknown)
	}
	return usage(cmd, err)
}

func unknownFlag(cmd *cobra.Command, unknown *pflag.NotExistError) error {
	name, dashes := unknown.GetSpecifiedName(), "--"
	if letters := unknown.GetSpecifiedShortnames(); letters != "" {
		name, dashes = letters, "-" // a whole word after one dash, perhaps, as ogr2ogr has them
	}
	flag := dashes + name
	var owners []string
	for _, other := range cmd.Root().Commands() {
		if f := other.Flags(); dashes == "--" && f.Lookup(name) != nil || len(name) == 1 && f.ShorthandLookup(name) != nil {
			owners = append(owners, other.Name())
		}
	}
	if len(owners) > 0 {
		return fmt.Errorf("%s is a flag of %s, not of %s", flag, list(owners), cmd.Name())
	}
	// Cobra measures nearness only between commands, so pose the flags as such.
	names := &cobra.Command{SuggestionsMinimumDistance: 2}
	cmd.Flags().VisitAll(func(f *pflag.Flag) { names.AddCommand(&cobra.Command{Use: f.Name, RunE: cmd.RunE}) })
	if near := names.SuggestionsFor(name); len(near) > 0 && len(name) > 2 {
		if i := slices.Index(near, name); i >= 0 {
			near = near[i:]
		}
		return fmt.Errorf("there is no flag %s; did you mean --%s?", flag, near[0])
	}
	return fmt.Errorf("there is no flag %s", flag)
}

// A section is a group of flags under one heading of the help.
type section struct {
	title  string
	define func(*pflag.FlagSet)
}

// addFlags gives cmd the flags of the sections, and a help that keeps them so grouped.
func addFlags(cmd *cobra.Command, sections ...section) {
	sets := make([]*pflag.FlagSet, len(sections))
	for i, s := range sections {
		sets[i] = pflag.NewFlagSet(s.title, pflag.ContinueOnError)
		sets[i].SortFlags = false
		s.define(sets[i])
		cmd.Flags().AddFlagSet(sets[i])
	}
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if c, ok := f.Value.(interface{ words() []string }); ok {
			complete := cobra.FixedCompletions(c.words(), cobra.ShellCompDirectiveNoFileComp)
			_ = cmd.RegisterFlagCompletionFunc(f.Name, complete) // fails only for an unknown flag
		}
	})
	cmd.SetUsageFunc(func(cmd *cobra.Command) error {
		text := fmt.Sprintf("Usage:\n  %s\n\nExamples:\n%s\n", cmd.UseLine(), cmd.Example)
		for _, set := range sets {
			text += fmt.Sprintf("\n%s:\n%s", set.Name(), set.FlagUsagesWrapped(helpWidth))
		}
		_, err := fmt.Fprint(cmd.OutOrStderr(), text)
		return err
	})
}

// Package unlap finds map lines that lie on top of each other. [Check] says
// whether they can be pulled apart with no crossing, [Separate] draws them as
// parallel lanes, and [Merge] writes each shared stretch once. [Clean] makes a
// graph to route on, and [Match] lays lines on a network that does not move.
//
// Each takes a [geo.Layer], which it never modifies, and opens no file: package
// geo makes layers from orb and go-geom values, and package geofile reads and
// writes them. A result may share memory with the input, so treat both as
// read-only.
//
// Zero options are the defaults of the unlap command, but see [Join]. Errors and hints
// name an option by its flag, so "--group-by" stands for GroupBy; see [OptionError].
// A "no" is a result, not an error.
//
// The drawing is the input after snapping. It covers a plane graph H, whose
// edges are pipes, and a strand is one line's passage through one pipe.
// Features are numbered from 0 in input order.
package unlap

package unlap

import (
	"cmp"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/option"
	"github.com/unlap/unlap/reduce"
)

func (opts Options) validate() error {
	switch {
	case opts.Units != "" && opts.Units != LonLat && opts.Units != Planar:
		return option.Errorf("--crs", "--crs %q is unknown; use lonlat or planar", opts.Units)
	case opts.Exact && opts.Snap != 0:
		return option.Errorf("--snap", "the options Exact and Snap exclude each other; set only one")
	case opts.MaxStrands < 0:
		return option.Errorf("--max-strands", "--max-strands is %d, but must be positive", opts.MaxStrands)
	}
	return cmp.Or(validateDistance("--snap", opts.Snap), validateDistance("--width", opts.Width))
}

func validateDistance(flag string, distance float64) error {
	if !(distance >= 0 && distance <= crs.MaxCoordinate) {
		return option.Errorf(flag, "%s is %g, but must be a distance from 0 to %g", flag, distance, crs.MaxCoordinate)
	}
	return nil
}

var sides = map[Side]cpipe.Side{"": cpipe.Right, Right: cpipe.Right, Left: cpipe.Left}

// joinByName is how the report names the rule of JoinBy.
const joinByName Join = "by"

// A joining is the options Join and JoinBy, and the rule if neither is given.
type joining struct {
	rule     Join
	by       [2]string
	fallback Join
}

// networkJoining is for the operations that write a network. They join lines
// wherever these share a vertex, and have no rule to report.
var networkJoining joining

var joinRules = map[Join]reduce.Join{JoinNone: reduce.JoinNone, JoinEnds: reduce.JoinEnds, JoinAll: reduce.JoinAll, "": reduce.JoinAll}

// resolve returns the rule as the report names it, and as reduce does.
func (j joining) resolve(rings bool) (Join, reduce.Join, error) {
	var err error
	switch name := cmp.Or(j.rule, j.fallback); {
	case j.by == [2]string{}:
		if rule, ok := joinRules[name]; ok {
			return name, rule, nil
		}
		err = option.Errorf("--join", "--join %q is unknown; use none, ends or all", j.rule)
	case j.rule != "":
		err = option.Errorf("--join-by", "--join and --join-by are two rules for one thing; give only one")
	case rings:
		err = option.Errorf("--join-by", "--join-by names the ends of lines, and could tear a ring open; leave out --rings")
	case j.by[0] == "" || j.by[1] == "":
		err = option.Errorf("--join-by", "--join-by needs two property names, for the first and the last vertex, as in u,v")
	}
	return joinByName, reduce.JoinEnds, err
}

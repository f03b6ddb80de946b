package unlap

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/unlap/unlap/reduce"
)

func (opts Options) validate() error {
	switch {
	case opts.Units != "" && opts.Units != LonLat && opts.Units != Planar:
		return fmt.Errorf("--crs %q is unknown; use lonlat or planar", opts.Units)
	case opts.Exact && opts.Snap != 0:
		return errors.New("the options Exact and Snap exclude each other; set only one")
	case opts.MaxStrands < 0:
		return fmt.Errorf("--max-strands is %d, but must be positive", opts.MaxStrands)
	}
	return validateDistance("--snap", opts.Snap)
}

func (opts SeparateOptions) validate() error {
	switch {
	case opts.Side != "" && opts.Side != Right && opts.Side != Left:
		return fmt.Errorf("--side %q is unknown; use right or left", opts.Side)
	case opts.LaneBy != "" && opts.JoinBy != [2]string{}:
		return errors.New("--lane-by makes new lines, whose ends have no names; leave out --join-by")
	case opts.LaneBy != "" && opts.Like != nil:
		return errors.New("--lane-by makes new lines, which --like cannot describe; leave out one of the two")
	}
	return cmp.Or(validateDistance("--gap", opts.Gap), validateDistance("--max-shift", opts.MaxShift))
}

func validateDistance(flag string, distance float64) error {
	if !(distance >= 0 && distance <= maxCoordinate) {
		return fmt.Errorf("%s is %g, but must be a distance from 0 to %g", flag, distance, maxCoordinate)
	}
	return nil
}

var joinRules = map[Join]reduce.Join{JoinNone: reduce.JoinNone, JoinEnds: reduce.JoinEnds, JoinAll: reduce.JoinAll}

// chooseJoin sets the rule, which is fallback if neither option is given.
func (j *job) chooseJoin(rule Join, by [2]string, fallback Join) error {
	if by != [2]string{} {
		switch {
		case rule != "":
			return errors.New("--join and --join-by are two rules for one thing; give only one")
		case j.rings:
			return errors.New("--join-by names the ends of lines, and could tear a ring open; leave out --rings")
		case by[0] == "" || by[1] == "":
			return errors.New("--join-by needs two property names, for the first and the last vertex, as in u,v")
		}
		j.report.Join, j.options.JoinBy = "by", by
		return nil
	}
	j.report.Join = cmp.Or(rule, fallback)
	var ok bool
	if j.options.Join, ok = joinRules[j.report.Join]; !ok {
		return fmt.Errorf("--join %q is unknown; use none, ends or all", rule)
	}
	return nil
}

package unlap

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/option"
	"github.com/unlap/unlap/internal/plane"
)

func validateBaseline(baseline, report *Report) error {
	switch {
	case baseline == nil:
	case baseline.Format != 1 || !commands[baseline.Command].verdict:
		return option.Errorf("--baseline", "--baseline is no report of unlap check; write one with --report")
	case baseline.Units != report.Units:
		return option.Errorf("--baseline", "--baseline is a report on %s coordinates, and these are %s; write a new one with --report", baseline.Units, report.Units)
	}
	return nil
}

// unknownTo returns the conflicts that a baseline does not have. Each of its own
// excuses one of its kind: at its place or, since the place of some kinds is
// only one of many, between the same ids. Feature numbers play no part.
func unknownTo(baseline *Report, conflicts []Conflict, metric crs.Metric, snap float64) []Conflict {
	old := baseline.Conflicts
	used, known := make([]bool, len(old)), make([]bool, len(conflicts))
	excuse := func(candidates func(c *Conflict, yield func(int32) bool)) {
		for i := range conflicts {
			if c := &conflicts[i]; !known[i] {
				candidates(c, func(k int32) bool {
					if !used[k] && old[k].Kind == c.Kind {
						used[k], known[i] = true, true
					}
					return !known[i]
				})
			}
		}
	}
	index := plane.NewIndex(len(old), func(k int32) orb.Bound { return old[k].At.Bound() })
	// Snapping may move a point twice the snap, and otherwise in each run.
	near := func(c *Conflict) orb.Bound { return metric.Pad(c.At.Bound(), 2*(snap+baseline.Snap)) }
	byIDs := map[string][]int32{}
	for k := range old {
		if key := old[k].idKey(); key != "" {
			byIDs[key] = append(byIDs[key], int32(k))
		}
	}
	sameIDs := func(accept func(c, old *Conflict) bool) func(*Conflict, func(int32) bool) {
		return func(c *Conflict, yield func(int32) bool) {
			for _, k := range byIDs[c.idKey()] {
				if accept(c, &old[k]) && !yield(k) {
					return
				}
			}
		}
	}
	excuse(sameIDs(func(c, old *Conflict) bool { return near(c).Contains(old.At) }))
	excuse(func(c *Conflict, yield func(int32) bool) { index.Search(near(c), yield) })
	excuse(sameIDs(func(c, _ *Conflict) bool { return kinds[c.Kind].spread }))
	var unknown []Conflict
	for i, c := range conflicts {
		if !known[i] {
			unknown = append(unknown, c)
		}
	}
	return unknown
}

// idKey returns one text for the ids in any order, or "" if a feature has none.
func (c *Conflict) idKey() string {
	keys := make([]string, len(c.IDs))
	for i, id := range c.IDs {
		if keys[i] = attr.Key(geo.Value(id)); keys[i] == "" {
			return ""
		}
	}
	slices.Sort(keys)
	return strings.Join(keys, "\x00")
}

// addIDs names the features of each conflict, if any of them has an id.
func addIDs(conflicts []Conflict, idOf func(number int) geo.Value) {
	for i := range conflicts {
		c := &conflicts[i]
		if !slices.ContainsFunc(c.Features, func(number int) bool { return !idOf(number).IsNull() }) {
			continue
		}
		for _, number := range c.Features {
			id := idOf(number)
			if id == "" {
				id = "null"
			}
			c.IDs = append(c.IDs, json.RawMessage(id))
		}
	}
}

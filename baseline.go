package unlap

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/features"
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
// only one of many, between the same features. Feature numbers play no part.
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
	// Snapping may move a point twice the snap, and otherwise in each run. The
	// last digits of a crossing depend on which line comes first.
	const lastDigits = 1e-12
	near := func(c *Conflict) orb.Bound {
		return metric.Pad(c.At.Bound(), 2*(snap+baseline.Snap)).Pad(lastDigits * (math.Abs(c.At[0]) + math.Abs(c.At[1])))
	}
	sameBy := func(key func(*Conflict) string, accept func(c, old *Conflict) bool) func(*Conflict, func(int32) bool) {
		having := map[string][]int32{}
		for k := range old {
			if key := key(&old[k]); key != "" {
				having[key] = append(having[key], int32(k))
			}
		}
		return func(c *Conflict, yield func(int32) bool) {
			for _, k := range having[key(c)] {
				if accept(c, &old[k]) && !yield(k) {
					return
				}
			}
		}
	}
	fingerprint := func(c *Conflict) string { return c.Fingerprint }
	isNear := func(c, old *Conflict) bool { return near(c).Contains(old.At) }
	isSpread := func(c, _ *Conflict) bool { return kinds[c.Kind].spread }
	// The surest signs come first.
	excuse(sameBy((*Conflict).idKey, isNear))
	excuse(sameBy(fingerprint, isNear))
	excuse(sameBy(fingerprint, isSpread))
	excuse(func(c *Conflict, yield func(int32) bool) { index.Search(near(c), yield) })
	excuse(sameBy((*Conflict).idKey, isSpread))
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

// identify gives conflicts what tells their features in another order: the
// property that holds their ids, if any has one, and a fingerprint.
func identify(conflicts []Conflict, layer *geo.Layer, idName string) {
	type identity struct {
		id   geo.Value
		hash uint64
	}
	known := map[int]identity{}
	for i := range conflicts {
		c, sum, named := &conflicts[i], uint64(0), false
		for _, number := range c.Features {
			who, ok := known[number]
			if !ok {
				f := &layer.Features[features.Position(layer, number)]
				who = identity{cmp.Or(attr.ID(f, idName), "null"), features.Hash(&f.Geometry)}
				known[number] = who
			}
			sum, named = sum+who.hash, named || !who.id.IsNull()
		}
		if kinds[c.Kind].spread {
			c.Fingerprint = strconv.FormatUint(sum, 36)
		}
		for k := 0; named && k < len(c.Features); k++ {
			c.IDs = append(c.IDs, json.RawMessage(known[c.Features[k]].id))
		}
	}
}

package hint

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/network"
	"github.com/unlap/unlap/internal/words"
)

// islandShare is how many times the reach of a repair an island is long, at most,
// to be a scrap rather than a network of its own.
const islandShare = 20

// Repairs suggests those that were not asked for, and that would change a graph
// if they reached this far.
func Repairs(ctx context.Context, g *network.Graph, asked network.Repairs, minComponent, reach float64) (hints []string, err error) {
	reach = roundUp(reach * 0.99)
	trial := network.Repairs{Snap: asked.Snap}
	if asked.Extend == 0 {
		trial.Extend = reach
	}
	if asked.Trim == 0 {
		trial.Trim = reach
	}
	if trial.Extend > 0 || trial.Trim > 0 {
		g = g.Clone()
	}
	changes, err := g.Repair(ctx, trial)
	if minComponent == 0 {
		changes = append(changes, g.Islands(islandShare*reach)...)
	}
	count := map[string]int{}
	for _, c := range changes {
		count[c.Kind]++
	}
	if n := count[network.Extended]; n > 0 {
		hints = append(hints, fmt.Sprintf("--extend %g would run %s on to a line", reach, words.Count(n, "dead end")))
	}
	if n := count[network.Trimmed]; n > 0 {
		hints = append(hints, fmt.Sprintf("--trim %g would cut back %s", reach, words.Count(n, "overshoot")))
	}
	if n := count[network.Dropped]; n > 0 {
		hints = append(hints, fmt.Sprintf("--min-component %g would drop %s", islandShare*reach, words.Count(n, "island")))
	}
	return hints, err
}

// onewayNames are those that a one-way property goes by.
var onewayNames = []string{"oneway", "one_way", "one-way"}

// Oneway speaks up if lines were made of passes that may not be driven alike.
func Oneway(layer *geo.Layer, plan *attr.Plan, lines [][]attr.Pass) string {
	name, ok := plan.FindName(onewayNames...)
	if !ok {
		return ""
	}
	travel := func(pass attr.Pass) attr.Travel {
		t := attr.TravelOf(layer.Features[pass.Feature].Properties.Get(name))
		if pass.Against {
			return t.Reversed()
		}
		return t
	}
	for _, passes := range lines {
		if slices.ContainsFunc(passes[1:], func(pass attr.Pass) bool { return travel(pass) != travel(passes[0]) }) {
			return fmt.Sprintf("one-way lines were fused with lines that are driven otherwise; to route on the result, give --oneway %s", name)
		}
	}
	return ""
}

// nodeNames are the pairs of properties in which OSMnx, pgRouting, Esri and
// others name the ends of a line.
var nodeNames = [][2]string{
	{"u", "v"}, {"source", "target"}, {"fnode", "tnode"}, {"fnode_", "tnode_"}, {"from_node", "to_node"},
	{"start_node", "end_node"}, {"startnode", "endnode"}, {"from_node_id", "to_node_id"}, {"node_start", "node_end"},
}

// StaleNodes returns a warning about the properties that name the ends of lines
// which have since been cut or joined.
func StaleNodes(plan *attr.Plan) string {
	var stale []string
	for _, pair := range nodeNames {
		first, hasFirst := plan.FindName(pair[0])
		last, hasLast := plan.FindName(pair[1])
		if hasFirst && hasLast && !slices.Contains(plan.Overwritten, first) {
			stale = append(stale, fmt.Sprintf("%q and %q", first, last))
		}
	}
	if stale == nil {
		return ""
	}
	return strings.Join(stale, ", ") + " name the ends of the input's lines, and are stale where these were cut or joined; " +
		"route on the source and target that clean writes"
}

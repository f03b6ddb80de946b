package attr

import (
	"encoding/json"
	"slices"
	"strconv"

	"github.com/unlap/unlap/geo"
)

// Flow returns the property that says how much a merged line carries: the first
// that is summed, or else the count. A graph has no count, and then gives "".
func (p *Plan) Flow() string {
	if len(p.opts.Sum) > 0 {
		return slices.Concat(p.replaced, p.added)[0].name // on a base, it may have had to give way
	}
	if p.opts.Own != nil {
		return ""
	}
	return p.count
}

// Sources reads the sources of merged lines back, as positions in the input. It
// leaves out an id that several features have.
func (p *Plan) Sources(lines []geo.Feature) [][]int {
	const ambiguous = -1
	positions := map[string]int{}
	for i := range p.layer.Features {
		key := Key(geo.Value(strconv.Itoa(p.layer.Number(i))))
		if p.ids != nil {
			key = Key(p.ids[i])
		}
		if _, seen := positions[key]; seen {
			positions[key] = ambiguous
		} else {
			positions[key] = i
		}
	}
	sources := make([][]int, len(lines))
	for i, line := range lines {
		var items []json.RawMessage
		_ = json.Unmarshal([]byte(line.Properties.Get(p.sources)), &items) // what passed through has none
		for _, item := range items {
			if position, ok := positions[Key(geo.Value(item))]; ok && position != ambiguous {
				sources[i] = append(sources[i], position)
			}
		}
	}
	return sources
}

package network

import (
	"context"
	"slices"
	"strings"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/progress"
	"github.com/unlap/unlap/internal/suggest"
	"github.com/unlap/unlap/reduce"
)

// RouteProperties reads a list of properties with commas between them. A name
// may have commas of its own, so the longest one that the layer has is taken.
func RouteProperties(layer *geo.Layer, list string) (names []string, err error) {
	for words := strings.Split(list, ","); list != "" && len(words) > 0; {
		n := len(words)
		for n > 1 && suggest.Property(layer, "--lane-by", strings.Join(words[:n], ",")) != nil {
			n--
		}
		name := strings.Join(words[:n], ",")
		if err := suggest.Property(layer, "--lane-by", name); err != nil {
			if name = strings.TrimSpace(name); suggest.Property(layer, "--lane-by", name) != nil {
				return nil, err
			}
		}
		names, words = append(names, name), words[n:]
	}
	return names, nil
}

// RouteNumbers returns the route of each feature: one number for equal values of
// the properties, or cpipe.None where it has none of them.
func RouteNumbers(layer *geo.Layer, properties []string) []int32 {
	numbers, known := flat.Filled[int32](len(layer.Features), cpipe.None), map[string]int32{}
	for i := range layer.Features {
		key, hasValue := "", false
		for _, name := range properties {
			if value := layer.Features[i].Properties.Get(name); !attr.IsMissing(value) {
				key, hasValue = key+string(attr.Canonical(value)), true
			}
			key += ","
		}
		if _, ok := known[key]; !ok {
			known[key] = int32(len(known))
		}
		if hasValue {
			numbers[i] = known[key]
		}
	}
	return numbers
}

// A route is the features that share one lane.
type route struct {
	members []int32
	// parts cover the route once. After them come its lines that have no length.
	parts []geo.Geometry
	// nests marks a route that is left as the one line that it was.
	nests bool
}

// Routes are a layer with a single feature for each route, and its drawings. That
// feature takes the place of the first member, and the others are absorbed, so
// that numbers keep their meaning.
type Routes struct {
	*features.Lines
	Drawings []*reduce.Drawing
	// Disputed names the properties that the members of a route disagree on.
	Disputed, Warnings []string
}

// ShareLanes leaves each route one strand in each of its pipes. The drawings are
// those of the lines, at the given snap, and numbers come from [RouteNumbers].
// With nest, single lines that make the same detour keep both strands, which saves crossings.
// Nothing moves: the new drawings share H with the old ones.
func ShareLanes(ctx context.Context, lines *features.Lines, drawings []*reduce.Drawing, snap float64, numbers []int32, nest bool) (*Routes, error) {
	s := &Routes{Lines: lines, Drawings: slices.Clone(drawings)}
	routes, routeOf := s.findRoutes(numbers)
	err := progress.Each(ctx, "sharing lanes", len(drawings), func(ctx context.Context, group int) (err error) {
		s.Drawings[group], err = coverRoutes(ctx, drawings[group], snap, routeOf, nest)
		return err
	})
	if err != nil {
		return nil, err
	}
	layer, drawn := *lines.Layer, *lines.Drawn
	var absorbed []bool
	layer.Features, absorbed = s.routeFeatures(routes)
	// The features that were set aside stay so.
	drawn.Features = slices.Clone(layer.Features)
	for i := range lines.Layer.Features {
		if routeOf[i] == nil {
			drawn.Features[i] = lines.Drawn.Features[i]
		}
	}
	if s.Lines, err = features.Read(ctx, &drawn, lines.Rings); err != nil {
		return nil, err
	}
	s.Layer, s.Absorbed, s.Members = &layer, absorbed, map[int32][]int32{}
	for _, r := range routes {
		s.Members[r.members[0]] = r.members
	}
	var nested []int
	for _, r := range routes {
		if r.nests {
			nested = append(nested, int(r.members[0]))
		}
	}
	if nested != nil {
		s.Warnings = append(s.Warnings, "--lane-by leaves some routes two lanes where they double back, since with one they would cross the others that do ("+
			features.Some(lines.Layer, nested)+"); --scale and --offsets always give one")
	}
	return s, nil
}

// findRoutes returns the routes, and that of each feature that has one. A route
// keeps within one group, since a feature that spanned two would be in neither.
func (s *Routes) findRoutes(numbers []int32) (routes, routeOf []*route) {
	routeOf = make([]*route, len(s.Layer.Features))
	seen := map[int32]bool{}
	var divided []int
	for _, d := range s.Drawings {
		inGroup := map[int32]*route{}
		for _, line := range d.Lines {
			number := numbers[line.Feature]
			if line.Part > 0 || number == cpipe.None {
				continue
			}
			r := inGroup[number]
			if r == nil {
				if seen[number] {
					divided = append(divided, int(line.Feature))
				}
				r = &route{}
				routes, inGroup[number], seen[number] = append(routes, r), r, true
			}
			r.members, routeOf[line.Feature] = append(r.members, line.Feature), r
		}
	}
	if len(divided) > 0 {
		s.Warnings = append(s.Warnings, "a value of --lane-by that is in several groups of --group-by gets a lane and a feature in each ("+
			features.Some(s.Layer, divided)+")")
	}
	return routes, routeOf
}

// routeFeatures returns the layer's features with each route made one.
func (s *Routes) routeFeatures(routes []*route) (features []geo.Feature, absorbed []bool) {
	features = slices.Clone(s.Layer.Features)
	absorbed = make([]bool, len(features))
	var agreement attr.Agreement
	lostIdentity := false
	for _, r := range routes {
		first := s.Layer.Features[r.members[0]]
		joint := geo.Feature{ID: first.ID, Members: first.Members, Properties: agreement.Common(s.Layer, r.members)}
		joint.Geometry = geo.Geometry{Type: geo.MultiLineString, Layout: r.parts[0].Layout, Parts: r.parts}
		for _, member := range r.members {
			if f := &features[member]; f.ID != first.ID || f.Members != first.Members {
				joint.ID, joint.Members, lostIdentity = "", "", true
			}
			if rest, ok := s.Remainder(int(member)); ok {
				features, absorbed = append(features, rest), append(absorbed, false)
			}
			features[member], absorbed[member] = geo.Feature{}, true
		}
		features[r.members[0]], absorbed[r.members[0]] = joint, false
	}
	if s.Disputed = attr.Disputed(&agreement); lostIdentity {
		s.Warnings = append(s.Warnings, "--lane-by leaves out the ids and foreign members that a lane's features disagree on")
	}
	return features, absorbed
}

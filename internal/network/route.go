package network

import (
	"context"
	"slices"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/progress"
	"github.com/unlap/unlap/internal/suggest"
	"github.com/unlap/unlap/reduce"
)

// A route is the features that share one lane.
type route struct {
	members []int32
	// lines cover the route once, and dots are its members' lines with no length.
	lines, dots []geo.Geometry
}

// Routes are a layer with a single feature for each value of a property, and its
// drawings. That feature takes the place of the first member, and the others are
// absorbed, so that numbers keep their meaning.
type Routes struct {
	*features.Lines
	Drawings []*reduce.Drawing
	// Disputed names the properties that the members of a route disagree on.
	Disputed, Warnings []string
}

// FindRoutes gives one lane to all features with an equal property.
func FindRoutes(ctx context.Context, lines *features.Lines, opts reduce.Options, property string) (s *Routes, err error) {
	if err := suggest.Property(lines.Layer, "--lane-by", property); err != nil {
		return nil, err
	}
	// All routes are snapped together, so those on one street get the same vertices.
	together := opts
	together.Join = reduce.JoinAll
	s = &Routes{Lines: lines}
	if s.Drawings, err = reduce.Reduce(ctx, lines.Drawn, together); err != nil {
		return nil, err
	}
	routes, routeOf := s.findRoutes(property)
	err = progress.Each(ctx, "sharing lanes", len(s.Drawings), func(ctx context.Context, group int) error {
		return collapseRoutes(ctx, s.Drawings[group], routeOf)
	})
	if err != nil {
		return nil, err
	}
	joint, absorbed := s.routeFeatures(routes)
	layer := *lines.Layer
	layer.Features, s.Drawings = joint, nil
	if s.Drawings, err = reduce.Reduce(ctx, &layer, opts); err != nil {
		return nil, err
	}
	for _, d := range s.Drawings {
		dropStubs(&layer, d, routeOf)
	}
	if s.Lines, err = features.Read(ctx, &layer, lines.Rings); err != nil {
		return nil, err
	}
	s.Absorbed, s.Members = absorbed, map[int32][]int32{}
	for _, r := range routes {
		s.Members[r.members[0]] = r.members
	}
	return s, nil
}

// findRoutes returns the routes, and that of each feature that has one. A route
// keeps within one group, since a feature that spanned two would be in neither.
func (s *Routes) findRoutes(property string) (routes, routeOf []*route) {
	routeOf = make([]*route, len(s.Layer.Features))
	seen := map[geo.Value]bool{}
	var divided []int
	for _, d := range s.Drawings {
		byValue := map[geo.Value]*route{}
		for _, line := range d.Lines {
			value := attr.Canonical(s.Layer.Features[line.Feature].Properties.Get(property))
			// Empty text is how a CSV file or a Shapefile says that it has no value.
			if line.Part > 0 || value.Text() == "" {
				continue
			}
			r := byValue[value]
			if r == nil {
				if seen[value] {
					divided = append(divided, int(line.Feature))
				}
				r = &route{}
				routes, byValue[value], seen[value] = append(routes, r), r, true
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

// collapseRoutes gives each route the lines that cover it once in a drawing.
func collapseRoutes(ctx context.Context, d *reduce.Drawing, routeOf []*route) error {
	var routes []*route
	var sets [][]int32
	setOf := map[*route]int{}
	for i, line := range d.Lines {
		r := routeOf[line.Feature]
		switch _, seen := setOf[r]; {
		case r == nil:
		case line.First == line.End:
			r.dots = append(r.dots, *line.Source)
		case seen:
			sets[setOf[r]] = append(sets[setOf[r]], int32(i))
		default:
			setOf[r], routes, sets = len(sets), append(routes, r), append(sets, []int32{int32(i)})
		}
	}
	n, err := FindStretches(ctx, d, false)
	if err != nil {
		return err
	}
	collapsed, err := n.cover(ctx, sets)
	var tracer Tracer
	for i, passes := range collapsed {
		for _, pass := range passes {
			routes[i].lines = append(routes[i].lines, tracer.Trace(n, pass, false))
		}
	}
	return err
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
		parts := slices.Concat(r.lines, r.dots)
		joint.Geometry = geo.Geometry{Type: geo.MultiLineString, Layout: parts[0].Layout, Parts: parts}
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

// dropStubs removes the parts of routes that were cut too short to survive
// snapping. Their ends lie in one cluster, so a route stays connected.
func dropStubs(layer *geo.Layer, d *reduce.Drawing, routeOf []*route) {
	kept := d.Lines[:0]
	for _, line := range d.Lines {
		if r := routeOf[line.Feature]; r != nil {
			g := &layer.Features[line.Feature].Geometry
			if line.Part == 0 {
				g.Parts = nil
			}
			isAllThatIsLeft := g.Parts == nil && int(line.Part) == len(r.lines)-1
			if line.First == line.End && int(line.Part) < len(r.lines) && !isAllThatIsLeft {
				continue
			}
			line.Part, g.Parts = int32(len(g.Parts)), append(g.Parts, *line.Source)
		}
		kept = append(kept, line)
	}
	d.Lines = kept
}

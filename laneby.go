package unlap

import (
	"context"
	"slices"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/stretch"
	"github.com/unlap/unlap/internal/suggest"
	"github.com/unlap/unlap/reduce"
)

// A route is the features that share one lane.
type route struct {
	members []int32
	// lines cover the route once, and dots are its members' lines with no length.
	lines, dots []geo.Geometry
}

// reduceRoutes replaces the job's layer by one with a single feature for each
// value of a property, and makes its drawings. That feature takes the place of
// the first member, and the others stay as empty features, so that numbers keep
// their meaning.
func (s *separation) reduceRoutes(ctx context.Context, property string) (err error) {
	if err := suggest.Property(s.layer, "--lane-by", property); err != nil {
		return err
	}
	// All routes are snapped together, so those on one street get the same vertices.
	options := s.options
	options.Join = reduce.JoinAll
	if s.drawings, err = reduce.Reduce(ctx, s.layer, options); err != nil {
		return err
	}
	routes, routeOf := s.findRoutes(property)
	err = s.eachGroup(ctx, "sharing lanes", func(ctx context.Context, _ int, d *reduce.Drawing) error {
		return collapseRoutes(ctx, d, routeOf)
	})
	if err != nil {
		return err
	}
	s.layer, s.drawings = withFeatures(s.layer, s.routeFeatures(routes)), nil
	if err := s.reduce(ctx); err != nil {
		return err
	}
	for _, d := range s.drawings {
		s.dropStubs(d, routeOf)
	}
	s.survey, err = newSurvey(ctx, s.layer, s.rings)
	return err
}

// findRoutes returns the routes, and that of each feature that has one. A route
// keeps within one group, since a feature that spanned two would be in neither.
func (s *separation) findRoutes(property string) (routes, routeOf []*route) {
	routeOf = make([]*route, len(s.layer.Features))
	seen := map[geo.Value]bool{}
	var divided []int
	for _, d := range s.drawings {
		byValue := map[geo.Value]*route{}
		for _, line := range d.Lines {
			value := attr.Canonical(s.layer.Features[line.Feature].Properties.Get(property))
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
		s.warn("a value of --lane-by that is in several groups of --group-by gets a lane and a feature in each (%s)", someFeatures(divided))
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
	n, err := stretch.Find(ctx, d, false)
	if err != nil {
		return err
	}
	collapsed, err := n.Collapse(ctx, sets)
	var tracer stretch.Tracer
	for i, passes := range collapsed {
		for _, pass := range passes {
			routes[i].lines = append(routes[i].lines, tracer.Trace(n, pass, false))
		}
	}
	return err
}

// routeFeatures returns the layer's features with each route made one.
func (s *separation) routeFeatures(routes []*route) []geo.Feature {
	features := slices.Clone(s.layer.Features)
	s.absorbed = make([]bool, len(features))
	var agreement attr.Agreement
	lostIdentity := false
	for _, r := range routes {
		first := s.layer.Features[r.members[0]]
		joint := geo.Feature{ID: first.ID, Members: first.Members, Properties: agreement.Common(s.layer, r.members)}
		parts := slices.Concat(r.lines, r.dots)
		joint.Geometry = geo.Geometry{Type: geo.MultiLineString, Layout: parts[0].Layout, Parts: parts}
		for _, member := range r.members {
			if f := &features[member]; f.ID != first.ID || f.Members != first.Members {
				joint.ID, joint.Members, lostIdentity = "", "", true
			}
			if rest, ok := s.remainder(int(member)); ok {
				features, s.absorbed = append(features, rest), append(s.absorbed, false)
			}
			features[member], s.absorbed[member] = geo.Feature{}, true
		}
		features[r.members[0]], s.absorbed[r.members[0]] = joint, false
	}
	if s.report.Disputed = attr.Disputed(&agreement); lostIdentity {
		s.warn("--lane-by leaves out the ids and foreign members that a lane's features disagree on")
	}
	return features
}

// dropStubs removes the parts of routes that were cut too short to survive
// snapping. Their ends lie in one cluster, so a route stays connected.
func (s *separation) dropStubs(d *reduce.Drawing, routeOf []*route) {
	kept := d.Lines[:0]
	for _, line := range d.Lines {
		if r := routeOf[line.Feature]; r != nil {
			g := &s.layer.Features[line.Feature].Geometry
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

func (j *job) isAbsorbed(feature int) bool { return j.absorbed != nil && j.absorbed[feature] }

// withoutAbsorbed drops, in place, the features that reduceRoutes left empty.
func (s *separation) withoutAbsorbed(features []geo.Feature) []geo.Feature {
	kept := features[:0]
	for i, f := range features {
		if !s.isAbsorbed(i) {
			kept = append(kept, f)
		}
	}
	return kept
}

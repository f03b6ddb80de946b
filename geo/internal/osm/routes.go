package osm

import (
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

// routes holds the route relations and their ways, which are a small part of a file.
func (b *builder) routes() error {
	var routes []element
	members := map[int64]*element{}
	err := b.scan(relations, func(e *element) error {
		if e.tag("type") != "route" || e.tag("route") == "" {
			return nil
		}
		route := element{ID: e.ID}
		for _, text := range e.Tags {
			route.Tags = append(route.Tags, strings.Clone(text))
		}
		for i, way := range e.Refs {
			// Platforms and stops stand beside a route.
			if role := e.Roles[i]; !strings.Contains(role, "platform") && !strings.Contains(role, "stop") {
				route.Refs, members[way] = append(route.Refs, way), nil
			}
		}
		if routes = append(routes, route); e.Nested {
			b.in.Notes.Add("some routes hold other relations; each keeps only its own ways")
		}
		return nil
	})
	if err == nil {
		err = b.findWays(members)
	}
	for i := 0; err == nil && i < len(routes); i++ {
		err = b.addRoute(&routes[i], members)
	}
	return err
}

// findWays fills in the ways that are keys of a map, and finds their nodes.
func (b *builder) findWays(wanted map[int64]*element) error {
	err := b.scan(ways, func(e *element) error {
		if known, ok := wanted[e.ID]; ok && (known == nil || len(known.Refs) == 0) {
			wanted[e.ID] = &element{Refs: slices.Clone(e.Refs), Places: slices.Clone(e.Places)}
			b.places.want(e)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return b.places.find(b.scan)
}

func (b *builder) addRoute(route *element, members map[int64]*element) error {
	var all []geo.Geometry
	whole, positions := true, 0
	for _, id := range route.Refs {
		if members[id] == nil {
			whole = false
			continue
		}
		// A few bytes can name one long way many times.
		positions += len(members[id].Refs)
		if err := codec.CheckPositions(positions, 0); err != nil {
			return fmt.Errorf("in relation %d: %w", route.ID, err)
		}
		lines, uncut := b.places.lines(members[id], &b.slab)
		all, whole = append(all, lines...), whole && uncut
	}
	return b.add(route, geo.Geometry{Type: geo.MultiLineString, Parts: chain(all)}, len(all), whole)
}

// chain joins the lines that follow on from each other, since a way runs as it was drawn and
// not as the route travels it. A ring, such as a whole roundabout, stays a part of its own.
func chain(lines []geo.Geometry) (parts []geo.Geometry) {
	for i, line := range lines {
		var last *geo.Geometry
		if len(parts) > 0 {
			last = &parts[len(parts)-1]
		}
		if last != nil && !isRing(&lines[i-1]) && !isRing(&line) && (line.At(0) == end(last) || end(&line) == end(last)) {
			if line.At(0) != end(last) {
				reverse(&line)
			}
			last.Coords = append(last.Coords, line.Coords[2:]...)
			continue
		}
		// A part starts in the direction that leaves the line before it, or reaches the next.
		leadsOn := func(g *geo.Geometry) bool { return i+1 < len(lines) && meets(&lines[i+1], end(g)) }
		followsOn := func(g *geo.Geometry) bool { return i > 0 && isRing(&lines[i-1]) && meets(&lines[i-1], g.At(0)) }
		other := geo.Geometry{Type: geo.LineString, Coords: slices.Clone(line.Coords)}
		if reverse(&other); !leadsOn(&line) && !followsOn(&line) && !isRing(&line) && (leadsOn(&other) || followsOn(&other)) {
			line = other
		}
		parts = append(parts, line)
	}
	return parts
}

func end(line *geo.Geometry) orb.Point { return line.At(line.Len() - 1) }

func isRing(line *geo.Geometry) bool { return line.At(0) == end(line) }

// meets reports whether a route can enter or leave a line at p: at an end, or anywhere on a ring.
func meets(line *geo.Geometry, p orb.Point) bool {
	for i := range line.Len() {
		if line.At(i) == p && (i == 0 || i == line.Len()-1 || isRing(line)) {
			return true
		}
	}
	return false
}

func reverse(line *geo.Geometry) {
	slices.Reverse(line.Coords)
	for i := 0; i < len(line.Coords); i += 2 {
		line.Coords[i], line.Coords[i+1] = line.Coords[i+1], line.Coords[i]
	}
}

package network

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/flat"
)

// JoinTurns overwrites edges. It makes one of two that meet nothing else and would
// be written with the same properties, where a source doubles back. The passes change
// there, as from A A B to A B B, but no reader could tell why the line was cut.
func JoinTurns(edges []Edge, plan *attr.Plan, directed bool) []Edge {
	end := func(dart int32) orb.Point {
		line := &edges[dart/2].Line
		return line.At(int(dart%2) * (line.Len() - 1))
	}
	darts := map[orb.Point][]int32{}
	for dart := range int32(2 * len(edges)) {
		if passesTwice(edges[dart/2].Passes) {
			darts[end(dart)] = nil
		}
	}
	if len(darts) == 0 {
		return edges
	}
	for dart := range int32(2 * len(edges)) {
		if here, ok := darts[end(dart)]; ok {
			darts[end(dart)] = append(here, dart)
		}
	}
	var merger attr.Merger
	onward := flat.Filled[int32](2*len(edges), -1)
	for _, here := range darts {
		if len(here) != 2 {
			continue
		}
		a, b := &edges[here[0]/2], &edges[here[1]/2]
		passes, opposed := b.Passes, here[0]%2 == here[1]%2
		if opposed {
			passes = attr.Reversed(passes)
		}
		if a != b && a.Group == b.Group && a.Line.Layout == b.Line.Layout && (!opposed || !directed) &&
			!sameFeatures(a.Passes, passes) && merger.Properties(plan, a.Passes) == merger.Properties(plan, passes) {
			onward[here[0]], onward[here[1]] = here[1], here[0]
		}
	}
	return joinChains(edges, onward)
}

// passesTwice reports whether a feature has several of the passes, which are in its order.
func passesTwice(passes []attr.Pass) bool {
	for i := 1; i < len(passes); i++ {
		if passes[i].Feature == passes[i-1].Feature {
			return true
		}
	}
	return false
}

func sameFeatures(a, b []attr.Pass) bool {
	return slices.EqualFunc(a, b, func(p, q attr.Pass) bool { return p.Feature == q.Feature })
}

// joinChains runs each edge on through the darts that onward pairs. A chain keeps
// the place, direction and passes of its first edge, so the result can overwrite edges.
func joinChains(edges []Edge, onward []int32) []Edge {
	joined := edges[:0]
	done := make([]bool, len(edges))
	follow := func(dart int32) (c chain) {
		for dart = onward[dart^1]; dart >= 0 && !done[dart/2]; dart = onward[dart^1] {
			done[dart/2], c = true, append(c, dart)
		}
		return c
	}
	for i, e := range edges {
		if done[i] {
			continue
		}
		done[i] = true
		ahead, back := follow(int32(2*i)), follow(int32(2*i+1))
		if len(ahead)+len(back) > 0 {
			e.Line, e.Length = geo.Geometry{Type: geo.LineString, Layout: e.Line.Layout}, 0
			for _, dart := range slices.Concat(back.reversed(), chain{int32(2 * i)}, ahead) {
				extendLine(&e.Line, &edges[dart/2].Line, dart%2 == 1)
				e.Length += edges[dart/2].Length
			}
		}
		joined = append(joined, e)
	}
	return joined
}

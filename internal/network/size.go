package network

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// A Size counts the parts of a network.
type Size struct{ Lines, Junctions, DeadEnds, Components int }

func (s *Size) addNode(degree int) {
	if degree == 1 {
		s.DeadEnds++
	} else if degree > 2 {
		s.Junctions++
	}
}

// SizeOf returns that of lines as they were read, joined wherever they share a
// vertex exactly. A segment that several lines have counts once.
func SizeOf(lines *features.Lines) Size {
	positions := lines.Survey.Count()
	points, isFirst := make([]orb.Point, 0, positions), make([]bool, 0, positions)
	for i := range lines.Drawn.Features {
		for line := range lines.Drawn.Features[i].Geometry.Lines(lines.Rings) {
			for k := range line.Len() {
				points, isFirst = append(points, line.At(k)), append(isFirst, k == 0)
			}
		}
	}
	points, number := plane.Distinct(points)
	// Three different neighbours make a junction, so no more are kept.
	neighbours, sets := flat.Filled(len(points), [3]int32{none, none, none}), flat.NewSets[int32](len(points))
	link := func(v, w int32) {
		if free := slices.Index(neighbours[v][:], none); free >= 0 && !slices.Contains(neighbours[v][:], w) {
			neighbours[v][free] = w
		}
	}
	for i, v := range number {
		if !isFirst[i] && v != number[i-1] {
			link(v, number[i-1])
			link(number[i-1], v)
			sets.Unite(v, number[i-1])
		}
	}
	size := Size{Lines: lines.Count()}
	for v := range int32(len(points)) {
		degree := len(slices.DeleteFunc(neighbours[v][:], func(w int32) bool { return w == none }))
		if size.addNode(degree); degree > 0 && sets[v] == v {
			size.Components++
		}
	}
	return size
}

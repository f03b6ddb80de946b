package features

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/words"
)

// Stages know a feature by its position in the layer, and users by its number
// in the file. The two differ once a filter has left features out.

// Numbers returns those of the features at some positions, ascending, with no repeats.
func Numbers(layer *geo.Layer, positions []int) []int {
	numbers := make([]int, len(positions))
	for i, position := range positions {
		numbers[i] = layer.Number(position)
	}
	slices.Sort(numbers)
	return slices.Compact(numbers)
}

// Position returns that of the feature with a number.
func Position(layer *geo.Layer, number int) int {
	if position, found := slices.BinarySearch(layer.Numbers, number); found {
		return position
	}
	return number
}

// Some names the first few of the features at some positions, for a message.
func Some(layer *geo.Layer, positions []int) string {
	const few = 5
	numbers := Numbers(layer, positions)
	var names []string
	for _, number := range numbers[:min(few, len(numbers))] {
		names = append(names, strconv.Itoa(number))
	}
	switch list := strings.Join(names, ", "); {
	case len(numbers) == 1:
		return "feature " + list
	case len(numbers) > few:
		return fmt.Sprintf("features %s and %s more", list, words.Digits(len(numbers)-few))
	default:
		return "features " + list
	}
}

package features

import "slices"

// Sources returns, for each feature of an output, the positions of the features
// that it was made from. The output is that of [Lines.Interleave] with the same
// from or, if from is nil, that of [Lines.WithoutAbsorbed].
func (l *Lines) Sources(from []int32) [][]int {
	origins := slices.Clone(from)
	for i := range l.Layer.Features {
		if _, rest := l.Remainder(i); (rest || from == nil) && !l.isAbsorbed(i) {
			origins = append(origins, int32(i))
		}
	}
	slices.Sort(origins)
	own := make([][]int, len(l.Layer.Features))
	sources := make([][]int, len(origins))
	for i, origin := range origins {
		if own[origin] == nil {
			for _, member := range l.Members[origin] {
				own[origin] = append(own[origin], int(member))
			}
		}
		if own[origin] == nil {
			own[origin] = []int{int(origin)}
		}
		sources[i] = own[origin]
	}
	return sources
}

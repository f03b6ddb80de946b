package network

// mostRetraced is the share of its length that a line may run a second time and
// still be making detours. More is a round trip, whose two directions are what a
// shared lane is for.
const mostRetraced = 1.0 / 3

// nesting marks the sets that are better left as they are: a single line that
// doubles back in a street where another does so too. With one lane each, every two
// of them would cross at the fork. With both strands they nest, and none do.
func (n *Stretches) nesting(sets [][]int32) []bool {
	pipes := len(n.d.PortCluster) / 2
	// Each has the latest set, counted from 1, to take a pipe, or to make a detour in it.
	taken, doubled := make([]int, pipes), make([]int, pipes)
	nests := make([]bool, len(sets))
	for i, lines := range sets {
		if len(lines) > 1 {
			continue
		}
		var again []int
		var length, retraced float64
		for e := n.d.Lines[lines[0]].First; e < n.d.Lines[lines[0]].End; e++ {
			pipe := Pipe(n.d, e)
			step := PipeLength(n.d, pipe)
			if taken[pipe] == i+1 {
				again, retraced = append(again, pipe), retraced+step
			}
			taken[pipe], length = i+1, length+step
		}
		if retraced > mostRetraced*length {
			continue
		}
		for _, pipe := range again {
			if other := doubled[pipe]; other != 0 && other != i+1 {
				nests[i], nests[other-1] = true, true
			}
			doubled[pipe] = i + 1
		}
	}
	return nests
}

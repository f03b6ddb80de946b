package cpipe_test

import (
	"context"
	"fmt"
	"log"

	"github.com/unlap/unlap/cpipe"
)

// Two paths share a pipe, and fork at both of its ends. H has six clusters:
//
//	2       4
//	 \     /
//	  0---1
//	 /     \
//	3       5
func ExampleDecide() {
	in := &cpipe.Instance{
		Clusters: 6,
		// The pipes are 0-1, 2-0, 3-0, 1-4 and 1-5. Pipe p has ports 2p and 2p+1.
		PortCluster: []cpipe.Cluster{0, 1, 2, 0, 3, 0, 1, 4, 1, 5},
		// Counterclockwise, cluster 0 has ports 0, 3, 5 and cluster 1 has 1, 8, 6.
		H: cpipe.Embedding[cpipe.Port]{Next: []cpipe.Port{3, 8, 2, 5, 4, 0, 1, 7, 6, 9}},

		// G has the paths 0-1-2-3 and 4-5-6-7. Edge e has darts 2e and 2e+1.
		DartVertex: []cpipe.Vertex{0, 1, 1, 2, 2, 3, 4, 5, 5, 6, 6, 7},
		// γ takes the first along the top, and the second along the bottom.
		VertexCluster: []cpipe.Cluster{2, 0, 1, 4, 3, 0, 1, 5},
		DartPort:      []cpipe.Port{2, 3, 0, 1, 6, 7, 4, 5, 0, 1, 8, 9},
	}
	v, err := cpipe.Decide(context.Background(), in, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(v.Separable, "ranks from the right:", v.Solution.Rank[1], v.Solution.Rank[4])

	// Now let them leave by each other's pipes.
	in.VertexCluster[3], in.VertexCluster[7] = 5, 4
	in.DartPort = []cpipe.Port{2, 3, 0, 1, 8, 9, 4, 5, 0, 1, 6, 7}
	if v, err = cpipe.Decide(context.Background(), in, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %+v\n", v.Separable, v.Conflicts)
	// Output:
	// true ranks from the right: 1 0
	// false [{Kind:swap Edges:[1 4] At:1}]
}

// A cycle of two edges and a separate edge lie in one pipe. The class puts the
// edge inside the cycle, and says which way the cycle turns.
func ExampleDecide_class() {
	in := &cpipe.Instance{
		Clusters:      2,
		PortCluster:   []cpipe.Cluster{0, 1},
		H:             cpipe.Embedding[cpipe.Port]{Next: []cpipe.Port{0, 1}, Left: []cpipe.Region{0, 0}},
		VertexCluster: []cpipe.Cluster{0, 1, 0, 1},
		DartVertex:    []cpipe.Vertex{0, 1, 0, 1, 2, 3},
		DartPort:      []cpipe.Port{0, 1, 0, 1, 0, 1},
	}
	class := &cpipe.Embedding[cpipe.Dart]{
		Next: []cpipe.Dart{2, 3, 0, 1, 4, 5},
		// Region 1 is left of edge 0, right of edge 1, and all round edge 2.
		Left: []cpipe.Region{1, 0, 0, 1, 1, 1},
	}
	v, err := cpipe.Decide(context.Background(), in, class)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(v.Separable, v.Solution.Rank)
	// Output: true [0 2 1]
}

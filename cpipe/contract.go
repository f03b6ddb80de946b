package cpipe

import (
	"context"

	"github.com/unlap/unlap/cpipe/internal/contraction"
)

// contract decides a valid instance in any class by pipe contraction. It
// returns nil for a no.
func contract(ctx context.Context, in *Instance) (*Solution, error) {
	found, err := contraction.Solve(ctx, forContraction(in))
	if found == nil {
		return nil, err
	}
	return &Solution{Rank: found.Rank, Next: retyped[Dart](found.Next), Dots: besideLegs(in, found.Dots)}, nil
}

func forContraction(in *Instance) *contraction.Instance {
	return &contraction.Instance{
		PortNext:   retyped[int32](in.H.Next),
		Vertices:   len(in.VertexCluster),
		DartVertex: retyped[int32](in.DartVertex),
		DartPort:   retyped[int32](in.DartPort),
	}
}

// besideLegs places dots, each given by a dart, beside any leg of their disc.
func besideLegs(in *Instance, outer []int32) []Dot {
	if len(outer) == 0 {
		return nil
	}
	host := make([]Dart, in.Clusters)
	for c := range host {
		host[c] = None
	}
	for d, port := range in.DartPort {
		if port != None {
			host[in.PortCluster[port]] = Dart(d)
		}
	}
	dots := make([]Dot, len(outer))
	for i, d := range outer {
		dots[i] = Dot{Outer: Dart(d), Host: host[in.VertexCluster[in.DartVertex[d]]]}
	}
	return dots
}

// retyped copies indices to another index type.
func retyped[To, From ~int32](from []From) []To {
	to := make([]To, len(from))
	for i, index := range from {
		to[i] = To(index)
	}
	return to
}

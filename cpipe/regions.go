package cpipe

import (
	"cmp"
	"slices"

	"github.com/unlap/unlap/internal/flat"
)

// matchRegions reports whether the orders in n put every strand in the region
// that the class wants. No round looks at the outer face or at nesting, so this
// is where they are decided. It also returns the region of the class round each
// cluster that has no strand.
func matchRegions(ix *index, n *normalForm) (around []Region, ok bool) {
	around = make([]Region, ix.Clusters)
	if len(ix.H.Left) == 0 {
		return around, true
	}
	faces := flat.NewSets[Region](len(ix.H.Left) + 1)
	for p, face := range ix.H.Left {
		if ix.width(Port(p)) == 0 {
			faces.Unite(face, ix.H.Left[p^1])
		}
	}
	shown := nones[Region](len(faces)) // by the strands to each face of H
	shown[0] = 0
	for i, p := range ix.portsAt.Items {
		darts := n.darts(Port(i))
		if len(darts) == 0 {
			continue
		}
		face := &shown[faces.Find(ix.H.Left[p^1])]
		if *face == None {
			*face = n.right(darts[0])
		}
		gap := *face
		for _, d := range darts {
			if n.right(d) != gap {
				return nil, false
			}
			gap = n.left[d]
		}
	}
	for c := range around {
		if ports := ix.portsAt.At(int32(c)); len(ports) > 0 {
			around[c] = shown[faces.Find(ix.H.Left[ports[0]])]
		} else if ix.Around != nil {
			around[c] = shown[faces.Find(ix.Around[c])]
		}
	}
	return around, true
}

// placeDots finds each dot's outer region, which is its least, in its cluster.
// It fails if that region does not reach there.
func placeDots(ix *index, left, around []Region) ([]Dot, bool) {
	blockHasLegs, hasLegs := make([]bool, len(ix.block)), make([]bool, ix.Clusters)
	for _, d := range ix.dartsIn.Items {
		blockHasLegs[ix.blockOf(d)], hasLegs[ix.clusterOf(d)] = true, true
	}
	outer, hasDots := nones[Dart](len(ix.block)), make([]bool, ix.Clusters)
	for d := range Dart(len(left)) {
		if b := ix.blockOf(d); !blockHasLegs[b] && (outer[b] == None || left[d] < left[outer[b]]) {
			outer[b], hasDots[ix.clusterOf(d)] = d, true
		}
	}
	type place struct {
		Cluster
		Region
	}
	hosts := map[place]Dart{}
	for d := range Dart(len(left)) {
		// A dot offers only the regions that it encloses.
		if c, b := ix.clusterOf(d), ix.blockOf(d); hasDots[c] && (blockHasLegs[b] || left[d] != left[outer[b]]) {
			hosts[place{c, left[d]}] = d
		}
	}
	var dots []Dot
	for _, d := range outer {
		if d == None {
			continue
		}
		c := ix.clusterOf(d)
		host, found := hosts[place{c, left[d]}]
		if !found {
			if hasLegs[c] || around[c] != left[d] {
				return nil, false
			}
			host = None
		}
		dots = append(dots, Dot{Outer: d, Host: host})
	}
	slices.SortStableFunc(dots, func(a, b Dot) int { return cmp.Compare(left[a.Outer], left[b.Outer]) })
	return dots, true
}

// looseDots places the dots where no class is asked for: side by side.
func looseDots(ix *index) []Dot {
	if !slices.Contains(ix.inner, true) {
		return nil
	}
	dots, _ := placeDots(ix, make([]Region, len(ix.DartPort)), make([]Region, ix.Clusters))
	return dots
}

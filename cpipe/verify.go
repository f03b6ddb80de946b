package cpipe

import (
	"errors"
	"fmt"
	"slices"

	"github.com/unlap/unlap/internal/flat"
)

// verify confirms that s draws a valid instance with no crossing and, unless
// class is nil, in that class. It uses no step of either solver: it counts
// faces.
func verify(in *Instance, s *Solution, class *Embedding[Dart]) error {
	if s.Root != nil || s.Crossings != 0 {
		return errors.New("the solution admits to crossings")
	}
	if _, err := validateRotations(s.Next, in.DartVertex, len(in.VertexCluster), "dart", "vertex"); err != nil {
		return err
	}
	ports, err := rankedLegs(in, s.Rank)
	if err != nil {
		return err
	}
	if err := verifyDiscs(in, s, ports); err != nil || class == nil {
		return err
	}
	if !slices.Equal(s.Next, class.Next) {
		return errors.New("the rotations are not those of the class")
	}
	// Both name the unbounded region 0, so it is enough that they part the darts alike.
	drawn := drawnRegions(in, s, ports)
	toWanted, toDrawn := nones[Region](len(drawn)+len(in.H.Left)+1), nones[Region](len(drawn)+1)
	toWanted[0], toDrawn[0] = 0, 0
	for d, got := range drawn {
		want := class.Left[d]
		if toWanted[got] == None && toDrawn[want] == None {
			toWanted[got], toDrawn[want] = want, got
		}
		if toWanted[got] != want {
			return fmt.Errorf("dart %d does not have region %d on its left", d, want)
		}
	}
	return nil
}

// rankedLegs lists the legs at each port, counterclockwise.
func rankedLegs(in *Instance, rank []int32) (flat.ListsOf[Dart], error) {
	ports := flat.Group[Dart](in.DartPort, len(in.PortCluster))
	if err := validateRange("Rank", rank, len(in.DartPort)/2, None, len(in.DartPort)/2); err != nil {
		return ports, err
	}
	ports.Items = nones[Dart](len(ports.Items))
	for d, p := range in.DartPort {
		r := rank[d/2]
		if (p == None) != (r == None) {
			return ports, fmt.Errorf("edge %d has port %d and rank %d", d/2, p, r)
		}
		if p == None {
			continue
		}
		legs := ports.At(int32(p))
		if p&1 == 1 {
			r = int32(len(legs)) - 1 - r
		}
		if r < 0 || int(r) >= len(legs) || legs[r] != None {
			return ports, fmt.Errorf("the rank of edge %d is taken, or outside pipe %d", d/2, p/2)
		}
		legs[r] = Dart(d)
	}
	return ports, nil
}

// verifyDiscs shrinks the outside of each disc to an apex, at which its legs
// end. Nothing crosses exactly if the resulting graph obeys Euler's formula.
func verifyDiscs(in *Instance, s *Solution, ports flat.ListsOf[Dart]) error {
	before := legsBefore(in, ports)
	apex := func(d Dart) Vertex { return Vertex(len(in.VertexCluster)) + Vertex(in.clusterOf(d)) }
	sets := flat.NewSets[Vertex](len(in.VertexCluster) + in.Clusters)
	cycles, faces := 0, 0
	for d, v := range in.DartVertex {
		if in.DartPort[d] != None && !sets.Unite(v, apex(Dart(d))) ||
			in.DartPort[d] == None && d&1 == 0 && !sets.Unite(v, in.DartVertex[d+1]) {
			cycles++
		}
	}
	component := sets.Names()
	seen, counted := make([]bool, len(s.Next)), make([]bool, len(component))
	for first, v := range in.DartVertex {
		if seen[first] {
			continue
		}
		if counted[component[v]] { // each component has one face for free
			faces++
		}
		counted[component[v]] = true
		for d := Dart(first); !seen[d]; {
			seen[d] = true
			if d = s.Next[d]; in.DartPort[d] == None {
				d ^= 1
			} else {
				d = before[d]
			}
		}
	}
	if faces != cycles {
		return fmt.Errorf("edges cross: the discs have %d independent cycles and %d faces", cycles, faces)
	}
	placed, hasLegs := make([]bool, len(component)), make([]bool, in.Clusters)
	for _, d := range ports.Items {
		placed[component[apex(d)]], hasLegs[in.clusterOf(d)] = true, true
	}
	return verifyDots(in, s.Dots, component, placed, hasLegs)
}

// legsBefore returns, for each leg, the one before it round its disc.
func legsBefore(in *Instance, ports flat.ListsOf[Dart]) []Dart {
	before, done := make([]Dart, len(in.DartPort)), make([]bool, len(in.PortCluster))
	for from := range Port(len(done)) {
		first, last := Dart(None), Dart(None)
		for p := from; !done[p]; p = in.H.Next[p] {
			done[p] = true
			for _, d := range ports.At(int32(p)) {
				if first == None {
					first = d
				}
				before[d], last = last, d
			}
		}
		if first != None {
			before[first] = last
		}
	}
	return before
}

// verifyDots checks that the dots are the components not yet placed, each with a
// host that is.
func verifyDots(in *Instance, dots []Dot, component []Vertex, placed, hasLegs []bool) error {
	darts := Dart(len(in.DartVertex))
	for _, dot := range dots {
		if dot.Outer < 0 || dot.Outer >= darts || dot.Host < None || dot.Host >= darts {
			return fmt.Errorf("dot %v has no such dart", dot)
		}
		c, own := in.clusterOf(dot.Outer), component[in.DartVertex[dot.Outer]]
		switch {
		case placed[own]:
			return fmt.Errorf("dot %v has legs, or is listed twice", dot)
		case dot.Host == None && hasLegs[c],
			dot.Host != None && (in.clusterOf(dot.Host) != c || !placed[component[in.DartVertex[dot.Host]]]):
			return fmt.Errorf("dot %v needs a host in its cluster that comes before it", dot)
		}
		placed[own] = true
	}
	for d, v := range in.DartVertex {
		if !placed[component[v]] {
			return fmt.Errorf("the dot of dart %d is not listed", d)
		}
	}
	return nil
}

// drawnRegions names the region on the left of each dart in a crossing-free
// solution, by letting the regions of H flow into the pipes and discs. The
// unbounded one is 0; the other names are arbitrary.
func drawnRegions(in *Instance, s *Solution, ports flat.ListsOf[Dart]) []Region {
	base := Region(len(in.H.Left) + 1) // above every region of H
	sets := flat.NewSets[Region](int(base) + len(s.Next))
	left := func(d Dart) Region { return base + Region(d) }
	for d, next := range s.Next {
		sets.Unite(left(Dart(d)), left(next^1))
	}
	around := in.regionsAround()
	for p := range in.PortCluster {
		side := in.H.Left[p^1]
		for _, d := range ports.At(int32(p)) {
			sets.Unite(side, left(d^1))
			side = left(d)
		}
		sets.Unite(side, in.H.Left[p])
	}
	for _, dot := range s.Dots {
		if dot.Host == None {
			sets.Unite(left(dot.Outer), around[in.clusterOf(dot.Outer)])
		} else {
			sets.Unite(left(dot.Outer), left(dot.Host))
		}
	}
	return sets.Names()[base:]
}

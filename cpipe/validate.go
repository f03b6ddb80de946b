package cpipe

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/unlap/unlap/internal/flat"
)

// maxIndex leaves room in an int32 for the stubs and exits that the solvers add.
const maxIndex = math.MaxInt32 / 4

// validate reports the first way in which an instance or its class is malformed.
func validate(in *Instance, class *Embedding[Dart]) error {
	if in == nil {
		return errors.New("cpipe: the instance is nil")
	}
	if err := in.validateMaps(); err != nil {
		return fmt.Errorf("cpipe: bad instance: %w", err)
	}
	regions, err := validateEmbedding(&in.H, in.PortCluster, in.Clusters, class != nil, "port", "cluster")
	if err != nil {
		return fmt.Errorf("cpipe: bad embedding of H: %w", err)
	}
	if class == nil {
		return nil
	}
	if err := in.validateAround(regions); err != nil {
		return fmt.Errorf("cpipe: bad instance: %w", err)
	}
	if _, err := validateEmbedding(class, in.DartVertex, len(in.VertexCluster), true, "dart", "vertex"); err != nil {
		return fmt.Errorf("cpipe: bad class: %w", err)
	}
	return nil
}

// validateRange checks that a slice has n values, from least up to end.
func validateRange[T ~int32](name string, values []T, n, least, end int) error {
	if len(values) != n {
		return fmt.Errorf("%s has %d entries and needs %d", name, len(values), n)
	}
	for i, x := range values {
		if int(x) < least || int(x) >= end {
			return fmt.Errorf("%s[%d] is %d; it must be at least %d and below %d", name, i, x, least, end)
		}
	}
	return nil
}

// validateMaps checks that γ is a map of graphs.
func (in *Instance) validateMaps() error {
	ports, darts, vertices := len(in.PortCluster), len(in.DartVertex), len(in.VertexCluster)
	switch {
	case in.Clusters < 0:
		return fmt.Errorf("the number of clusters is %d", in.Clusters)
	case max(in.Clusters, ports, darts, vertices) > maxIndex:
		return fmt.Errorf("more than %d clusters, ports, vertices or darts", maxIndex)
	case ports%2 != 0:
		return fmt.Errorf("PortCluster has %d entries and needs two for each pipe", ports)
	case darts%2 != 0:
		return fmt.Errorf("DartVertex has %d entries and needs two for each edge", darts)
	case in.Own != nil && len(in.Own) != darts:
		return fmt.Errorf("the length of Own is %d; it needs %d entries, or none", len(in.Own), darts)
	}
	if err := errors.Join(
		validateRange("PortCluster", in.PortCluster, ports, 0, in.Clusters),
		validateRange("VertexCluster", in.VertexCluster, vertices, 0, in.Clusters),
		validateRange("DartVertex", in.DartVertex, darts, 0, vertices),
		validateRange("DartPort", in.DartPort, darts, None, ports),
	); err != nil {
		return err
	}
	for d := range Dart(darts) {
		p, q, c := in.DartPort[d], in.DartPort[d^1], in.clusterOf(d)
		switch {
		case p == None && q == None:
			if other := in.clusterOf(d ^ 1); other != c {
				return fmt.Errorf("edge %d joins clusters %d and %d, so it needs a pipe", d/2, c, other)
			}
		case p^1 != q:
			return fmt.Errorf("edge %d has ports %d and %d, which are not the ends of one pipe", d/2, p, q)
		case in.PortCluster[p] != c:
			return fmt.Errorf("dart %d leaves cluster %d through port %d, which is at cluster %d", d, c, p, in.PortCluster[p])
		}
	}
	return nil
}

func (in *Instance) validateAround(regions int) error {
	if in.Around == nil {
		return nil
	}
	around := slices.Clone(in.Around)
	for _, c := range in.PortCluster {
		if int(c) < len(around) {
			around[c] = 0 // never read
		}
	}
	return validateRange("Around", around, in.Clusters, 0, regions)
}

// validateRotations checks that next has one cycle through the darts of each
// vertex, and returns the number of vertices with darts.
func validateRotations[D, V ~int32](next []D, at []V, vertices int, dart, vertex string) (int, error) {
	if err := validateRange("Next", next, len(at), 0, len(at)); err != nil {
		return 0, err
	}
	seen, done, used := make([]bool, len(at)), make([]bool, vertices), 0
	for first := range D(len(at)) {
		if seen[first] {
			continue
		}
		v := at[first]
		if done[v] {
			return 0, fmt.Errorf("the rotation at %s %d misses %s %d", vertex, v, dart, first)
		}
		done[v] = true
		used++
		for d := first; !seen[first]; d = next[d] {
			if n := next[d]; at[n] != v {
				return 0, fmt.Errorf("the Next of %s %d is %d, which is not at %s %d", dart, d, n, vertex, v)
			} else if seen[n] {
				return 0, fmt.Errorf("%s %d is the Next of two others", dart, n)
			}
			seen[next[d]] = true
		}
	}
	return used, nil
}

// validateEmbedding checks that e is plane and, if asked, that its regions nest.
// It returns their number.
func validateEmbedding[D Port | Dart, V ~int32](e *Embedding[D], at []V, vertices int, nested bool, dart, vertex string) (int, error) {
	used, err := validateRotations(e.Next, at, vertices, dart, vertex)
	if err != nil {
		return 0, err
	}
	sets, components := flat.NewSets[V](vertices), used
	for d := 0; d < len(at); d += 2 {
		if sets.Unite(at[d], at[d+1]) {
			components--
		}
	}
	walks := faceWalks(e.Next)
	if genus := components - (used-len(at)/2+len(walks))/2; genus != 0 {
		return 0, fmt.Errorf("the rotations are not plane: they need a surface of genus %d", genus)
	}
	regions := len(walks) - components + 1
	if !nested {
		return regions, nil
	}
	if err := validateRange("Left", e.Left, len(at), 0, regions); err != nil {
		return 0, err
	}
	for d, n := range e.Next {
		if e.Left[d] != e.Left[n^1] {
			return 0, fmt.Errorf("%ss %d and %d have one face on their left, but regions %d and %d", dart, d, n^1, e.Left[d], e.Left[n^1])
		}
	}
	// A component lies in its least region and is the only one to enclose its others.
	component, outer := sets.Names(), nones[D](vertices)
	for _, d := range walks {
		if o := &outer[component[at[d]]]; *o == None || e.Left[d] < e.Left[*o] {
			*o = d
		}
	}
	enclosed := make([]bool, regions)
	for _, d := range walks {
		if o, r := outer[component[at[d]]], e.Left[d]; o != d {
			if enclosed[r] || r == e.Left[o] {
				return 0, fmt.Errorf("region %d, left of %s %d, is two faces, or comes before the region around it", r, dart, d)
			}
			enclosed[r] = true
		}
	}
	return regions, nil
}

// faceWalks returns one dart of each boundary walk of a rotation system.
func faceWalks[D ~int32](next []D) []D {
	var walks []D
	seen := make([]bool, len(next))
	for first := range D(len(next)) {
		if !seen[first] {
			walks = append(walks, first)
		}
		for d := first; !seen[d]; d = next[d] ^ 1 {
			seen[d] = true
		}
	}
	return walks
}

package cpipe

import (
	"context"
	"errors"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestMalformedInputIsNamed(t *testing.T) {
	type class = Embedding[Dart]
	for want, spoil := range map[string]func(*Instance, *class){
		"number of clusters is -1":          func(in *Instance, _ *class) { in.Clusters = -1 },
		"two for each pipe":                 func(in *Instance, _ *class) { in.PortCluster = in.PortCluster[1:] },
		"two for each edge":                 func(in *Instance, _ *class) { in.DartVertex = in.DartVertex[1:] },
		"DartPort has 0 entries":            func(in *Instance, _ *class) { in.DartPort = nil },
		"VertexCluster[1] is 9":             func(in *Instance, _ *class) { in.VertexCluster[1] = 9 },
		"so it needs a pipe":                func(in *Instance, _ *class) { in.DartPort[0], in.DartPort[1] = None, None },
		"not the ends of one pipe":          func(in *Instance, _ *class) { in.DartPort[0] = 2 },
		"dart 0 leaves cluster 0 through":   func(in *Instance, _ *class) { in.DartPort[0], in.DartPort[1] = 1, 0 },
		"which is not at cluster 0":         func(in *Instance, _ *class) { in.H.Next[0] = 1 },
		"rotation at cluster 0 misses":      func(in *Instance, _ *class) { in.H.Next[0], in.H.Next[5] = 0, 5 },
		"H: Left has 0 entries":             func(in *Instance, _ *class) { in.H.Left = nil },
		"Around has 1 entries":              func(in *Instance, _ *class) { in.Around = []Region{0} },
		"class: Next has 0 entries":         func(_ *Instance, c *class) { c.Next = nil },
		"is the Next of two others":         func(_ *Instance, c *class) { c.Next[5] = 5 },
		"have one face on their left":       func(_ *Instance, c *class) { c.Left[0] = 0 },
		"is two faces, or comes before the": func(_ *Instance, c *class) { clear(c.Left) },
	} {
		in, left := sketch(t, closedStroke("a", "0 0,1 0,0 1,0 0", 1, 0))
		c := sketchClass(t, in, left)
		spoil(in, c)
		if _, err := Decide(t.Context(), in, c); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	torus := &Instance{Clusters: 1, PortCluster: make([]Cluster, 4), H: Embedding[Port]{Next: []Port{2, 3, 1, 0}}}
	for want, in := range map[string]*Instance{"nil": nil, "genus 1": torus} {
		if _, err := Decide(t.Context(), in, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func spoilOne[T ~int32](rng *rand.Rand, values *[]T) {
	switch s := *values; {
	case len(s) == 0 || rng.IntN(20) == 0:
		*values = append(s, 0)
	case rng.IntN(2) == 0:
		i, j := rng.IntN(len(s)), rng.IntN(len(s))
		s[i], s[j] = s[j], s[i]
	default:
		s[rng.IntN(len(s))] = T(rng.IntN(len(s)+3) - 2)
	}
}

// What validation lets through must be decided rightly.
func TestSpoiltInputIsRefusedOrDecided(t *testing.T) {
	refused := 0
	eachSmall(7, 4000, 100, func(rng *rand.Rand, in *Instance) {
		nestH(rng, in)
		class := randomClass(rng, in, nil)
		if class == nil {
			return
		}
		[]func(){
			func() { spoilOne(rng, &in.H.Next) }, func() { spoilOne(rng, &in.H.Left) }, func() { spoilOne(rng, &in.Around) },
			func() { spoilOne(rng, &in.PortCluster) }, func() { spoilOne(rng, &in.VertexCluster) },
			func() { spoilOne(rng, &in.DartVertex) }, func() { spoilOne(rng, &in.DartPort) },
			func() { spoilOne(rng, &class.Next) }, func() { spoilOne(rng, &class.Left) },
		}[rng.IntN(9)]()
		if validate(in, class) != nil {
			refused++
		} else if mustDecide(t, in, class).Separable != bruteForceInClass(in, class) {
			t.Fatalf("%+v in class %+v: a wrong verdict", in, class)
		}
	})
	if refused < 500 {
		t.Errorf("only %d were refused", refused)
	}
}

func TestInstancesWithNoEdge(t *testing.T) {
	for _, in := range []*Instance{{}, {Clusters: 2, VertexCluster: []Cluster{1, 1}}} {
		for _, class := range []*Embedding[Dart]{nil, {}} {
			if !mustDecide(t, in, class).Separable {
				t.Errorf("%+v in class %v is refused", in, class)
			}
		}
	}
}

// countdown is a context that ends after its Err has been asked some times.
type countdown struct {
	context.Context
	left chan struct{}
}

func (c countdown) Err() error {
	select {
	case <-c.left:
		return nil
	default:
		return context.Canceled
	}
}

func TestCancellingNeverGivesAVerdict(t *testing.T) {
	twice := ringWalks(3, true, []int{0, 1, 2, 0, 1, 2}, []int{0, 1, 0, 2})
	for _, in := range []*Instance{foldedSpiral(3, 4), twice, twoBundles(t, 2, "0 1,1 0,2 0,3 -1", "0 -1,1 0,2 0,3 1")} {
		want := mustDecide(t, in, nil)
		for n := 0; ; n++ {
			ctx := countdown{t.Context(), make(chan struct{}, n)}
			for range n {
				ctx.left <- struct{}{}
			}
			v, err := Decide(ctx, in, nil)
			if err == nil && n > 0 && v.Separable == want.Separable && v.Forced == want.Forced {
				break
			}
			if v != nil || !errors.Is(err, context.Canceled) {
				t.Fatalf("after %d looks at the context: %+v, %v", n, v, err)
			}
		}
	}
}

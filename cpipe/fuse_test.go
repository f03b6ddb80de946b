package cpipe

import (
	"math/rand/v2"
	"testing"
)

func TestFuseKeepsTheVerdict(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	fused, refused := 0, 0
	for i := range 4000 {
		in := randomInstance(rng, smallRecipes[i%len(smallRecipes)])
		if searchSize(in) > 300 {
			continue
		}
		f := fuse(in)
		if err := validate(&f.Instance, nil); err != nil {
			t.Fatalf("%+v: %v", in, err)
		}
		for p, c := range f.PortCluster {
			if c == f.PortCluster[p^1] && f.sourcePort[p]^1 != f.sourcePort[p^1] {
				t.Fatalf("%+v: fusing made a loop", in)
			}
		}
		if len(f.DartPort) < len(in.DartPort) {
			fused++
		}
		s := bruteForce(&f.Instance)
		if s == nil {
			if refused++; bruteForce(in) != nil {
				t.Fatalf("%+v: fusing turned yes into no", in)
			}
		} else if err := verify(in, f.lift(s), nil); err != nil {
			t.Fatalf("%+v: %v", in, err)
		}
	}
	if fused < 100 || refused < 100 {
		t.Errorf("only %d instances were fused and %d refused", fused, refused)
	}
}

package hint

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/features"
)

// An Early is a hint that needs only the input, and so can be given while a slow
// run goes on. It is worked out only if it is called, which may be on any goroutine.
type Early func(context.Context) string

type listenerKey struct{}

// Listen returns a context whose operations pass their early hints to listen.
func Listen(ctx context.Context, listen func(Early)) context.Context {
	return context.WithValue(ctx, listenerKey{}, listen)
}

// Offer passes a hint to the context's listener, if it has one.
func Offer(ctx context.Context, early Early) {
	if listen, ok := ctx.Value(listenerKey{}).(func(Early)); ok {
		listen(early)
	}
}

// leastCrowd is how many lines, at as many distances, make a place crowded. A
// divided street has fewer.
const leastCrowd = 3

// trackSine is that of the widest angle between tracks of one road, 30°.
const trackSine = 0.5

// Crowding suggests other flags if much of the lines, of the given length, runs
// among others that are within reach but beyond the snap. Such lines cross again
// and again, and each crossing costs every stage.
func Crowding(lines *features.Lines, metric crs.Metric, length, snap, reach float64) Early {
	return func(ctx context.Context) string {
		if length == 0 || snap >= reach {
			return ""
		}
		step := length / probes
		placed, _ := placeProbes(metric, inputSegments(lines), step, step/2, search{reach, trackSine})
		if measureProbes(ctx, inputSegments(lines), placed) != nil {
			return ""
		}
		var distances []float64
		crowded := 0
		for _, p := range placed {
			slices.Sort(p.beside)
			apart := slices.CompactFunc(slices.DeleteFunc(p.beside, func(d float64) bool { return d <= snap }),
				func(a, b float64) bool { return math.Abs(a-b) <= snap })
			if len(apart) >= leastCrowd {
				crowded, distances = crowded+1, append(distances, apart...)
			}
		}
		if float64(crowded) < leastShare*probes {
			return ""
		}
		slices.Sort(distances)
		return fmt.Sprintf("%.0f%% of the lines run among many others that they do not quite meet, as GPS tracks do, and this is slow; "+
			"--snap %g makes them coincide, and --onto lays them on a file of roads", 100*float64(crowded)/probes, roundUp(distances[len(distances)/2]))
	}
}

func inputSegments(lines *features.Lines) segments {
	return func(yield func(a, b orb.Point) bool) {
		for i := range lines.Drawn.Features {
			for line := range lines.Drawn.Features[i].Geometry.Lines(lines.Rings) {
				for k := 1; k < line.Len(); k++ {
					if !yield(line.At(k-1), line.At(k)) {
						return
					}
				}
			}
		}
	}
}

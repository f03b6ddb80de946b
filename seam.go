package unlap

import (
	"math"

	"github.com/unlap/unlap/geo"
)

// warnOfNewSteps tells when data that was cut at longitude 180 no longer is,
// because a lane or a snapped vertex has landed on the other side.
func (j *job) warnOfNewSteps(in, out *geo.Layer) {
	if len(j.drawings) == 0 || !j.drawings[0].Wrapped || stepsAcross180(in, j.rings) > 0 {
		return
	}
	if n := stepsAcross180(out, j.rings); n > 0 {
		j.warn("the output steps across longitude 180 in %d of its lines, which some programs draw round the world; "+
			"ogr2ogr -wrapdateline cuts them", n)
	}
}

func stepsAcross180(layer *geo.Layer, rings bool) (lines int) {
	for i := range layer.Features {
		for line := range layer.Features[i].Geometry.Lines(rings) {
			for k := 1; k < line.Len(); k++ {
				if math.Abs(line.At(k)[0]-line.At(k - 1)[0]) > 180 {
					lines++
					break
				}
			}
		}
	}
	return lines
}

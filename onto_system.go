package unlap

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/unlap/unlap/internal/crs"
)

// stated returns the system that an input states, and not one that its format assumes.
func (in *input) stated() crs.System {
	system := in.Layer.CRS
	if in.angles != nil {
		system = in.angles.System()
	}
	if system.Assumed {
		return crs.System{}
	}
	return crs.System{EPSG: system.EPSG, WKT: system.WKT}
}

// inMetres reports whether the lengths of an input are known to be metres.
func (in *input) inMetres() bool { return in.metric.LonLat || in.stated().InMetres() }

// checkSystem refuses lines that are plainly in another coordinate system than the base.
func (b *base) checkSystem(in *input) error {
	var unknown crs.System
	have, want := b.in.stated(), in.stated()
	const label = " (if the two are one system, give --crs EPSG:N)"
	advice := ""
	switch {
	case have != unknown && want != unknown:
		if have.Same(want) {
			return nil
		}
		if have.EPSG == 0 || want.EPSG == 0 {
			advice = label
		}
	case in.Count() == 0:
		return nil
	case in.angles != nil || b.in.angles != nil: // Grads pass for degrees.
		advice = label
	case in.metric == b.in.metric:
		return nil
	case b.in.metric.LonLat && in.Survey.LatitudeFirst(false):
		return errors.New("it is in degrees, and the lines seem to have the latitude first; swap them with ogr2ogr -ct '+proj=axisswap +order=2,1'")
	case have == unknown && want == unknown:
		advice = " (if neither is in degrees, give --crs planar)"
	}
	have, want = cmp.Or(have, b.in.apparentSystem()), cmp.Or(want, in.apparentSystem())
	return fmt.Errorf("it is in %s and the lines are in %s, and unlap does not reproject%s; run: %s",
		systemName(have), systemName(want), advice, crs.Reproject(b.File, "", have, want))
}

// apparentSystem is what the coordinates alone tell.
func (in *input) apparentSystem() crs.System {
	if in.metric.LonLat {
		return crs.System{EPSG: crs.WGS84}
	}
	return crs.System{}
}

func systemName(s crs.System) string {
	switch {
	case s.EPSG != 0:
		return fmt.Sprintf("EPSG:%d", s.EPSG)
	case s.WKT != "":
		return fmt.Sprintf("%q", s.Name())
	}
	return "an unnamed projection"
}

package geofile

import (
	"cmp"
	"fmt"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/internal/crs"
)

// agree adds what a file says of its coordinate system to what is known.
func (r *reader) agree(f *file) error {
	system := f.crs
	if r.opts.EPSG != 0 {
		if err := label(&system, r.opts.EPSG, f.path, r.opts.Layer); err != nil {
			return err
		}
		if f.crs.EPSG == 0 && codec.Known(f.crs) {
			f.notes.Add(fmt.Sprintf("its system %s is taken to be EPSG:%d; nothing is reprojected", codec.CRSName(f.crs), system.EPSG))
		}
		if system.WKT != "" || system.JSON != "" || system.PROJJSON != "" {
			r.head.CRS = system
		}
		return nil
	}
	if !codec.Known(r.head.CRS) {
		r.labelled = f
	}
	if codec.Agree(&r.head.CRS, system) == nil {
		return nil
	}
	// A code makes a far shorter command than a definition.
	from, to, advice := f, r.head.CRS, ""
	if to.EPSG == 0 || system.EPSG == 0 {
		advice = "give --crs EPSG:N if they are one system under two names, or "
	}
	if to.EPSG == 0 && system.EPSG != 0 {
		from, to = r.labelled, system
	}
	return fmt.Errorf("the coordinate systems %s and %s differ, and unlap does not reproject; %suse the copy that this makes: %s",
		codec.CRSName(system), codec.CRSName(r.head.CRS), advice, r.reproject(from, to))
}

func (r *reader) reproject(f *file, to geo.CRS) string {
	return crs.Reproject(f.path, r.opts.Layer, codec.System(f.crs), codec.System(to))
}

// adopt judges whether a file with no coordinate system can be in that of the others.
func (r *reader) adopt(f *file) error {
	system := r.head.CRS
	var notes codec.Notes
	switch misfit := system.Units() == geo.LonLat && !f.box.FitsLonLat(); {
	case misfit && r.opts.EPSG != 0:
		notes.Add("its coordinates are not longitude and latitude, as those of " + codec.CRSName(system) +
			" are; --crs only labels, and with their own code this reprojects: " + r.reproject(f, system))
	case misfit:
		return fmt.Errorf("its coordinates are not longitude and latitude, but the other input is in %s; with their own code, this brings them to one system: %s",
			codec.CRSName(system), r.reproject(f, system))
	case codec.Known(system) && !system.Assumed && r.opts.EPSG == 0:
		notes.Add("it names no coordinate system, and is taken to be in " + codec.CRSName(system) + " like the other input")
	}
	r.opts.warn(f.name, &notes)
	return nil
}

// label gives the system of a file an EPSG code, unless it is plainly another system.
func label(system *geo.CRS, code int, path, layer string) error {
	if !codec.System(*system).CouldBe(code) {
		return fmt.Errorf("it is in %s, and --crs only labels a file that has no system; this reprojects it, or with -a_srs for -t_srs mends a wrong label: %s",
			codec.CRSName(*system), crs.Reproject(path, layer, codec.System(*system), crs.System{EPSG: code}))
	}
	if system.EPSG == 0 {
		system.JSON = "" // so that the code is written in its place
	}
	system.EPSG, system.Assumed = cmp.Or(system.EPSG, code), false
	return nil
}

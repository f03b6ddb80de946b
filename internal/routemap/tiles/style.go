package tiles

import (
	"encoding/json"
	"io"
	"math"
	"slices"
)

type (
	object = map[string]any
	list   = []any
)

// Widths are in gaps.
const (
	laneWidth, casingWidth = 0.74, 1.2
	markWidth, markOutline = 0.9, 0.24
	// swelling is how much wider lines grow until the next zoom's tiles take over.
	// By then their lanes are twice as far apart.
	swelling = 1.7
)

// NameSize is the height of labels, in pixels.
const NameSize = 11.5

const ink, background = "#22262b", "#f6f5f1"

// WriteStyle writes a MapLibre style for the archive at a URL, which may be
// relative to the page. It needs no sprites, fonts or other servers.
func (s *Set) WriteStyle(w io.Writer, name, url string) error {
	centre, zoom := s.view()
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(object{
		"version": 8, "name": name, "center": list{rounded(centre[0], 5), rounded(centre[1], 5)}, "zoom": zoom,
		"sources": object{"routes": object{"type": "vector", "url": "pmtiles://" + url}},
		"layers":  slices.Concat(s.laneLayers(), s.stopLayers(), labelLayers()),
	})
}

func rounded(v float64, decimals int) float64 {
	return math.Round(v*math.Pow10(decimals)) / math.Pow10(decimals)
}

// pixels is a width in gaps at every zoom. It names each zoom's gap and does not
// read the property, since MapLibre would then blend it from one zoom to the next.
func (s *Set) pixels(gaps float64) list {
	width := list{"interpolate", list{"linear"}, list{"zoom"}}
	for _, z := range s.zooms {
		width = append(width, z.level, rounded(gaps*z.gap, 2), float64(z.level)+0.999, rounded(gaps*z.gap*swelling, 2))
	}
	return width
}

func layer(id, kind, source string, layout, paint object) object {
	return object{"id": id, "type": kind, "source": "routes", "source-layer": source, "layout": layout, "paint": paint}
}

func (s *Set) line(id, source string, colour any, gaps float64) object {
	return layer(id, "line", source, object{"line-cap": "round", "line-join": "round"}, object{"line-color": colour, "line-width": s.pixels(gaps)})
}

func (s *Set) laneLayers() []object {
	return []object{
		{"id": "background", "type": "background", "paint": object{"background-color": background}},
		s.line("casing", lanesLayer, list{"coalesce", get("casing"), "#ffffff"}, casingWidth),
		s.line("lanes", lanesLayer, get("color"), laneWidth),
	}
}

func get(property string) list { return list{"get", property} }

func only(filter list, l object) object {
	l["filter"] = filter
	return l
}

// labelLayers show the labels where unlap has put them, clear of the lanes.
func labelLayers() []object {
	font := list{"Helvetica", "Arial"}
	names := layer("stop-names", "symbol", labelsLayer, object{
		"text-field": get("text"), "text-font": font, "text-size": NameSize, "text-max-width": 1000, "text-line-height": 1.1, "text-padding": 0,
		"text-anchor": get("anchor"), "text-justify": "auto", "text-rotate": get("rotate"), "text-allow-overlap": true,
	}, object{"text-color": ink, "text-halo-color": background, "text-halo-width": 1.2})
	badges := layer("route-badges", "symbol", labelsLayer, object{
		"text-field": get("text"), "text-font": font, "text-size": NameSize, "text-allow-overlap": true,
	}, object{"text-color": get("text_color")})
	plates := layer("route-plates", "line", labelsLayer, object{"line-cap": "round"}, object{"line-color": get("color"), "line-width": 1.4 * NameSize})
	isBadge := list{"has", "color"}
	return []object{
		only(list{"!", isBadge}, names),
		only(list{"==", list{"geometry-type"}, "LineString"}, plates),
		only(list{"all", isBadge, list{"==", list{"geometry-type"}, "Point"}}, badges),
	}
}

func (s *Set) stopLayers() []object {
	is := func(kind string, l object) object {
		return only(list{"==", list{"geometry-type"}, kind}, l)
	}
	layers := []object{
		is("LineString", s.line("stop-outlines", stopsLayer, ink, markWidth+2*markOutline)),
		is("LineString", s.line("stop-bars", stopsLayer, "#ffffff", markWidth)),
		is("Point", layer("stop-dots", "circle", stopsLayer, object{}, object{
			"circle-radius": s.pixels(markWidth / 2), "circle-color": "#ffffff", "circle-stroke-color": ink, "circle-stroke-width": s.pixels(markOutline),
		})),
	}
	return layers
}

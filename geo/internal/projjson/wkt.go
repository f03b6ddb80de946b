package projjson

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

// A translation spells PROJJSON as WKT 2, which has the same parts under other names.
type translation struct {
	// failed says that a part has no translation here, so the whole would be another system.
	failed bool
}

func toWKT(definition geo.Value) string {
	var t translation
	if wkt := t.system(definition, 0); !t.failed {
		return wkt
	}
	return ""
}

// clause leaves out the parts that are empty.
func clause(keyword string, parts ...string) string {
	return keyword + "[" + strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ",") + "]"
}

func quoted(v geo.Value) string { return `"` + strings.ReplaceAll(v.Text(), `"`, `""`) + `"` }

// named returns a clause that starts with the name of an object and ends with its code.
func named(keyword string, object geo.Value, parts ...string) string {
	id := ""
	if v := object.Get("id"); v != "" {
		code := v.Get("code").Text()
		if _, err := strconv.Atoi(code); err != nil {
			code = quoted(v.Get("code"))
		}
		id = clause("ID", quoted(v.Get("authority")), code)
	}
	return clause(keyword, slices.Concat([]string{quoted(object.Get("name"))}, parts, []string{id})...)
}

func each(list geo.Value, spell func(geo.Value) string) string {
	var parts []string
	for _, item := range codec.Items(list) {
		parts = append(parts, spell(item))
	}
	return strings.Join(parts, ",")
}

// A bound system may hold a compound one, and that a projected one.
const maxNesting = 4

func (t *translation) system(v geo.Value, depth int) string {
	part := func(v geo.Value) string { return t.system(v, depth+1) }
	switch kind := v.Get("type").Text(); {
	case depth > maxNesting:
	case kind == "GeographicCRS":
		return named("GEOGCRS", v, t.geodeticDatum(v), t.axes(v))
	case kind == "ProjectedCRS":
		base := v.Get("base_crs")
		return named("PROJCRS", v, named("BASEGEOGCRS", base, t.geodeticDatum(base), t.baseUnit(base)), t.operation("CONVERSION", v.Get("conversion")), t.axes(v))
	case kind == "VerticalCRS":
		return named("VERTCRS", v, t.datum("VDATUM", v, ""), t.axes(v))
	case kind == "EngineeringCRS":
		return named("ENGCRS", v, t.datum("EDATUM", v, ""), t.axes(v))
	case kind == "CompoundCRS":
		return named("COMPOUNDCRS", v, each(v.Get("components"), part))
	case kind == "BoundCRS":
		return clause("BOUNDCRS", clause("SOURCECRS", part(v.Get("source_crs"))), clause("TARGETCRS", part(v.Get("target_crs"))),
			t.operation("ABRIDGEDTRANSFORMATION", v.Get("transformation")))
	}
	t.failed = true
	return ""
}

func (t *translation) geodeticDatum(system geo.Value) string {
	datum := cmp.Or(system.Get("datum"), system.Get("datum_ensemble"))
	wkt := t.datum("DATUM", system, t.ellipsoid(datum.Get("ellipsoid")))
	if meridian := datum.Get("prime_meridian"); meridian != "" {
		return wkt + "," + named("PRIMEM", meridian, t.measure(meridian.Get("longitude"), `"degree"`))
	}
	return wkt + "," + clause("PRIMEM", `"Greenwich"`, t.measure("0", `"degree"`))
}

func (t *translation) datum(keyword string, system geo.Value, ellipsoid string) string {
	if ensemble := system.Get("datum_ensemble"); ensemble != "" {
		members := each(ensemble.Get("members"), func(member geo.Value) string { return named("MEMBER", member) })
		return named("ENSEMBLE", ensemble, members, ellipsoid, clause("ENSEMBLEACCURACY", t.number(ensemble.Get("accuracy"))))
	}
	datum := system.Get("datum")
	if epoch := datum.Get("frame_reference_epoch"); epoch != "" {
		return clause("DYNAMIC", clause("FRAMEEPOCH", t.number(epoch))) + "," + named(keyword, datum, ellipsoid)
	}
	return named(keyword, datum, ellipsoid)
}

func (t *translation) ellipsoid(v geo.Value) string {
	major, unit := split(cmp.Or(v.Get("semi_major_axis"), v.Get("radius")), `"metre"`)
	flattening := cmp.Or(v.Get("inverse_flattening"), "0")
	if minor, _ := split(v.Get("semi_minor_axis"), ""); minor != "" && minor != major {
		a, _ := strconv.ParseFloat(t.number(major), 64) // number has tried both
		b, _ := strconv.ParseFloat(t.number(minor), 64)
		flattening = geo.Value(strconv.FormatFloat(a/(a-b), 'g', 15, 64))
	}
	return named("ELLIPSOID", v, t.number(major), t.number(flattening), t.unit(unit))
}

// baseUnit returns the unit of a projection's geographic system, whose axes WKT leaves out.
func (t *translation) baseUnit(base geo.Value) string {
	if axes := codec.Items(base.Get("coordinate_system").Get("axis")); len(axes) > 0 {
		return t.unit(axes[0].Get("unit"))
	}
	return ""
}

func (t *translation) operation(keyword string, v geo.Value) string {
	return named(keyword, v, named("METHOD", v.Get("method")), each(v.Get("parameters"), func(p geo.Value) string {
		value := p.Get("value")
		switch {
		case strings.HasPrefix(string(value), `"`):
			return named("PARAMETERFILE", p, quoted(value))
		case keyword == "CONVERSION":
			return named("PARAMETER", p, t.number(value), t.unit(p.Get("unit")))
		}
		return named("PARAMETER", p, t.abridged(value, p.Get("unit")))
	}))
}

// abridged returns a parameter of a change of datum, whose units WKT fixes: metres,
// arc-seconds, and for the scale a ratio.
func (t *translation) abridged(value, unit geo.Value) string {
	switch cmp.Or(unit.Get("name"), unit).Text() {
	case "metre", "arc-second":
	case "parts per million":
		x, _ := strconv.ParseFloat(t.number(value), 64) // number has tried it
		return strconv.FormatFloat(1+x/1e6, 'g', 15, 64)
	default:
		t.failed = true
	}
	return t.number(value)
}

func (t *translation) axes(system geo.Value) string {
	cs := system.Get("coordinate_system")
	count := strconv.Itoa(len(codec.Items(cs.Get("axis"))))
	return clause("CS", t.word(cs.Get("subtype")), count) + "," + each(cs.Get("axis"), func(axis geo.Value) string {
		meridian := ""
		if v := axis.Get("meridian"); v != "" {
			meridian = clause("MERIDIAN", t.measure(v.Get("longitude"), `"degree"`))
		}
		name := axis.Get("name").Text()
		if short := axis.Get("abbreviation").Text(); short != "" {
			name += " (" + short + ")"
		}
		return clause("AXIS", quoted(geo.String(name)), t.word(axis.Get("direction")), meridian, t.unit(axis.Get("unit")))
	})
}

// split returns the number and unit of a measure, which is a bare number in the usual unit.
func split(measure, usual geo.Value) (number, unit geo.Value) {
	return cmp.Or(measure.Get("value"), measure), cmp.Or(measure.Get("unit"), usual)
}

func (t *translation) measure(v, usual geo.Value) string {
	number, unit := split(v, usual)
	return t.number(number) + "," + t.unit(unit)
}

var (
	usualUnits   = map[geo.Value]string{`"metre"`: `LENGTHUNIT["metre",1]`, `"degree"`: `ANGLEUNIT["degree",0.0174532925199433]`, `"unity"`: `SCALEUNIT["unity",1]`}
	unitKeywords = map[string]string{"LinearUnit": "LENGTHUNIT", "AngularUnit": "ANGLEUNIT", "ScaleUnit": "SCALEUNIT"}
)

func (t *translation) unit(v geo.Value) string {
	if wkt, ok := usualUnits[v]; ok || v == "" {
		return wkt
	}
	return named(cmp.Or(unitKeywords[v.Get("type").Text()], "UNIT"), v, t.number(v.Get("conversion_factor")))
}

func (t *translation) number(v geo.Value) string {
	if _, err := strconv.ParseFloat(v.Text(), 64); err != nil {
		t.failed = true
	}
	return v.Text()
}

func (t *translation) word(v geo.Value) string {
	if word := v.Text(); word == "" || strings.Trim(strings.ToLower(word), "abcdefghijklmnopqrstuvwxyz") != "" {
		t.failed = true
	}
	return v.Text()
}

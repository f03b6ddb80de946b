// Package projjson goes between geo.CRS and PROJJSON, in which GeoParquet defines a
// coordinate system.
package projjson

import (
	"bufio"
	"bytes"
	_ "embed"
	"fmt"
	"strconv"

	"github.com/klauspost/compress/zstd"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

// registry holds a definition on each line, since readers of GeoParquet take no bare code.
// They are from the EPSG Geodetic Parameter Dataset, © IOGP (https://epsg.org/terms-of-use.html),
// as PROJ 9.8 has it. generate.py makes the file.
//
//go:embed epsg.jsonl.zst
var registry []byte

// OfCode returns the definition of an EPSG code, or "" if it is unknown.
func OfCode(code int) geo.Value {
	r, err := zstd.NewReader(bytes.NewReader(registry), zstd.WithDecoderConcurrency(1))
	if err != nil {
		return ""
	}
	defer r.Close()
	end := fmt.Appendf(nil, `"code":%d}}`, code)
	for lines := bufio.NewScanner(r); lines.Scan(); {
		if bytes.HasSuffix(lines.Bytes(), end) {
			return geo.Value(lines.Text())
		}
	}
	return ""
}

// Parse returns the system that a definition describes. It has WKT too, for
// other formats, unless it is WGS 84 or of a kind that is not translated.
func Parse(definition geo.Value) geo.CRS {
	crs := geo.CRS{PROJJSON: definition, EPSG: code(definition)}
	if crs.EPSG != codec.WGS84 {
		crs.WKT = toWKT(definition)
	}
	return crs
}

func code(definition geo.Value) int {
	for _, id := range append(codec.Items(definition.Get("ids")), definition.Get("id")) {
		switch authority, code := id.Get("authority").Text(), id.Get("code").Text(); {
		case authority == "EPSG":
			n, _ := strconv.Atoi(code) // anything else names no system
			return max(n, 0)
		case authority == "OGC" && code == "CRS84":
			return codec.WGS84
		}
	}
	return 0
}

// Of returns the definition of crs, or "" if it has neither a known code nor a text that can be translated.
func Of(crs geo.CRS) geo.Value {
	// The code differs where --crs has given the definition one.
	if crs.PROJJSON != "" && code(crs.PROJJSON) == crs.EPSG {
		return crs.PROJJSON
	}
	if crs.EPSG != 0 {
		if definition := OfCode(crs.EPSG); definition != "" {
			return definition
		}
	}
	return geo.Value(codec.System(crs).PROJJSON())
}

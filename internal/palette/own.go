package palette

import (
	"regexp"
	"strings"

	"github.com/mazznoer/csscolorparser"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
)

// Asked returns the colour that a feature asks for, as CSS hex digits with any
// opacity, or "". It is safe to write into markup.
func Asked(properties geo.Value) string {
	return attr.FirstOf(properties, hex, "color", "stroke", "colour", "route_color")
}

// Own is [Asked] as #RRGGBB.
func Own(properties geo.Value) string { return Valid(Asked(properties)) }

// Valid returns a CSS colour as #RRGGBB, or "" if text is none.
func Valid(text string) string {
	digits := hex(text)
	return strings.ToUpper(digits[:min(len(digits), len("#RRGGBB"))])
}

var shortBareHex = regexp.MustCompile(`^\s*[[:xdigit:]]{1,5}\s*$`)

// hex returns a CSS colour as hex digits, or "" if text is none. Six digits count
// without their #, as GTFS writes them, but fewer may be a code.
func hex(text string) string {
	c, err := csscolorparser.Parse(text)
	if err != nil || c.A == 0 || shortBareHex.MatchString(text) {
		return ""
	}
	return c.Clamp().HexString()
}

package palette

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/mazznoer/csscolorparser"

	"github.com/unlap/unlap/geo"
)

// Own returns the colour that a feature asks for, or "".
func Own(properties geo.Value) string {
	for _, wanted := range []string{"color", "stroke", "colour", "route_color"} {
		for name, value := range properties.All() {
			if strings.EqualFold(name, wanted) && Valid(value.Text()) != "" {
				return Valid(value.Text())
			}
		}
	}
	return ""
}

var shortBareHex = regexp.MustCompile(`^\s*[[:xdigit:]]{1,5}\s*$`)

// Valid returns a CSS colour as #RRGGBB, or "" if text is none. Six digits count
// without their #, as GTFS writes them, but fewer may be a code.
func Valid(text string) string {
	c, err := csscolorparser.Parse(text)
	if err != nil || c.A == 0 || shortBareHex.MatchString(text) {
		return ""
	}
	r, g, b, _ := c.Clamp().RGBA255()
	return fmt.Sprintf("#%02X%02X%02X", r, g, b)
}

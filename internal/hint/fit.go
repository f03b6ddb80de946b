package hint

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/unlap/unlap/internal/lanes/fit"
	"github.com/unlap/unlap/internal/plane"
)

const (
	// Lanes fit if clearEnough of the overlap is open. Every real network has a few narrow knots.
	clearEnough = 0.95
	// The gap that is named is one that all but narrowest of the overlap has reached.
	narrowest = 0.02
	// placesNamed keeps the warning short.
	placesNamed = 3
)

// Overload returns a warning if lanes do not fit at a gap, and otherwise "". cramped
// says that the limit on shifts is too tight for the widest bundle.
func Overload(f fit.Fit, gap, snap float64, cramped bool) string {
	if f.Clear() >= clearEnough {
		return ""
	}
	var places []string
	for _, p := range f.Places(placesNamed) {
		places = append(places, plane.Text(p))
	}
	advice := "the lines there are too tangled for any --gap, and a larger --snap would make them coincide"
	// Lanes within the snap of each other would still overlap.
	if room := gap * f.Spacing(narrowest); room > snap {
		advice = "there is room for --gap " + firstDigit(room)
	} else if cramped {
		advice = "--max-shift leaves the widest bundles too little room"
	}
	return fmt.Sprintf("the lanes do not fit: %.0f%% of the overlap is left narrower than the gap, most of all near %s; %s",
		100*(1-f.Clear()), strings.Join(places, ", "), advice)
}

// firstDigit returns v cut down to one digit.
func firstDigit(v float64) string {
	exponent := int(math.Floor(math.Log10(v)))
	return strconv.FormatFloat(math.Floor(v/math.Pow10(exponent))*math.Pow10(exponent), 'f', max(0, -exponent), 64)
}

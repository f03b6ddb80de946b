// Package words writes numbers and text for people, alike in summaries and in plots.
package words

import (
	"encoding/xml"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Count writes a number of things, as in "no lines", "1 line" and "1,200 lines".
func Count(n int, noun string) string {
	switch n {
	case 0:
		return "no " + noun + "s"
	case 1:
		return "1 " + noun
	}
	return Digits(n) + " " + noun + "s"
}

// Digits writes n, which is not negative, with commas between its thousands.
func Digits(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", Digits(n/1000), n%1000)
}

// Figure rounds v to three digits, or to a whole number if that has more.
func Figure(v float64) string {
	if v >= 100 && v < math.MaxInt64 {
		return Digits(int(math.Round(v)))
	}
	return strconv.FormatFloat(v, 'g', 3, 64)
}

// Length writes a length with its unit, which may be unknown.
func Length(v float64, metres bool) string {
	switch {
	case !metres:
		return Figure(v) + " units"
	case v >= 1000:
		return Figure(v/1000) + " km"
	}
	return Figure(v) + " m"
}

// XML escapes text for an element or an attribute, and replaces what XML cannot hold.
func XML(text string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(text)) // a Builder never fails
	return b.String()
}

// RoundBelow returns the greatest of 1, 2, 5, 10 and so on that is at most v.
func RoundBelow(v float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(v)))
	for _, n := range []float64{5, 2} {
		if n*power <= v {
			return n * power
		}
	}
	return power
}

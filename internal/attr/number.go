package attr

import (
	"bytes"
	"regexp"
	"strings"

	"github.com/cockroachdb/apd/v3"

	"github.com/unlap/unlap/geo"
)

// maxDigits bounds the digits and the exponent of a number, which covers every
// double, so that one absurd value cannot make every sum huge.
const maxDigits = 400

// parseNumber reads a number as JSON or a person would write it: "+5", "007"
// and ".5" too.
func parseNumber(text string) (*apd.Decimal, bool) {
	// apd would also take "NaN", and a sign after the point.
	if len(text) > 2*maxDigits || strings.Trim(text, "0123456789+-.eE") != "" || strings.Contains(text, ".-") || strings.Contains(text, ".+") {
		return nil, false
	}
	n, _, err := apd.NewFromString(text)
	return n, err == nil && n.Exponent >= -2*maxDigits && n.Exponent <= maxDigits
}

// commaNumber is a number whose decimal mark is a comma, and whose thousands dots may group.
var commaNumber = regexp.MustCompile(`^[-+]?([0-9]*|[1-9][0-9]{0,2}(\.[0-9]{3})+)(,[0-9]*)?([eE][-+]?[0-9]+)?$`)

// Number reads a number, or text that spells one. With decimalComma, a comma in
// text is the decimal mark, and a dot groups thousands.
func Number(v geo.Value, decimalComma bool) (*apd.Decimal, bool) {
	text := strings.TrimSpace(v.Text())
	if decimalComma && isText(v) {
		if !commaNumber.MatchString(text) {
			return nil, false
		}
		text = strings.Replace(strings.ReplaceAll(text, ".", ""), ",", ".", 1)
	}
	return parseNumber(text)
}

func isText(v geo.Value) bool { return v != "" && v[0] == '"' }

// appendNumber appends n as a JSON number with no needless zeros, but for the
// ".0" that marks a whole number as real.
func appendNumber(text []byte, n *apd.Decimal, isReal bool) []byte {
	var short apd.Decimal
	short.Reduce(n)
	start := len(text)
	return markReal(short.Append(text, 'f'), start, isReal)
}

// markReal gives the number that starts at text[start] a ".0" if it needs one.
func markReal(text []byte, start int, isReal bool) []byte {
	if isReal && !bytes.ContainsAny(text[start:], ".e") {
		return append(text, ".0"...)
	}
	return text
}

package merge

import (
	"bytes"
	"math/big"
	"strconv"
	"strings"
)

// maxDigits bounds the digits and the exponent of a number, which covers every
// double, so that one absurd value cannot make a whole column huge.
const maxDigits = 400

// A decimal is digits × 10^exponent, exactly.
type decimal struct {
	digits   string // with its sign
	exponent int
}

// parseDecimal reads a number as JSON or a person would write it: "+5", "007"
// and ".5" too.
func parseDecimal(text string) (n decimal, ok bool) {
	if at := strings.IndexAny(text, "eE"); at >= 0 {
		var err error
		if n.exponent, err = strconv.Atoi(text[at+1:]); err != nil || n.exponent < -maxDigits || n.exponent > maxDigits {
			return n, false
		}
		text = text[:at]
	}
	sign := ""
	if text != "" && (text[0] == '-' || text[0] == '+') {
		sign, text = text[:1], text[1:]
	}
	whole, fraction, _ := strings.Cut(text, ".")
	digits := whole + fraction
	if digits == "" || len(digits) > maxDigits || strings.Trim(digits, "0123456789") != "" {
		return n, false
	}
	return decimal{sign + digits, n.exponent - len(fraction)}, true
}

// decimals returns the number of digits after the point.
func (n decimal) decimals() int { return max(0, -n.exponent) }

// scaled returns n × 10^decimals, which must be an integer.
func (n decimal) scaled(decimals int) *big.Int {
	scaled, _ := new(big.Int).SetString(n.digits+strings.Repeat("0", n.exponent+decimals), 10)
	return scaled
}

// appendDecimal appends scaled / 10^decimals as a JSON number with no needless
// zeros, but for the ".0" that marks a whole number as real.
func appendDecimal(text []byte, scaled *big.Int, decimals int, isReal bool) []byte {
	if decimals == 0 {
		return scaled.Append(text, 10)
	}
	digits, negative := strings.CutPrefix(scaled.String(), "-")
	if negative {
		text = append(text, '-')
	}
	digits = strings.Repeat("0", max(0, decimals+1-len(digits))) + digits
	point := len(digits) - decimals
	text = append(append(append(text, digits[:point]...), '.'), strings.TrimRight(digits[point:], "0")...)
	if isReal && text[len(text)-1] == '.' {
		return append(text, '0')
	}
	return bytes.TrimSuffix(text, []byte("."))
}

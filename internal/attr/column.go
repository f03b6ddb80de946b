package attr

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/cockroachdb/apd/v3"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/option"
)

// A column holds one property of every feature, read once for all lines.
type column struct {
	values []geo.Value
	// numbers are nil for nulls. isReal says that one of them has decimals.
	numbers []*apd.Decimal
	isReal  bool
}

// readColumn reads a property of the features that used selects.
func readColumn(layer *geo.Layer, name string, used []bool) *column {
	c := &column{values: make([]geo.Value, len(layer.Features))}
	for i := range layer.Features {
		if used[i] {
			c.values[i] = layer.Features[i].Properties.Get(name)
		}
	}
	return c
}

// parse fills in the numbers. Blank text is a null, as an empty CSV cell is.
func (c *column) parse(layer *geo.Layer, flag, name string, decimalComma bool) error {
	c.numbers = make([]*apd.Decimal, len(c.values))
	commas := decimalComma || c.hasDecimalCommas()
	for i, value := range c.values {
		if strings.TrimSpace(value.Text()) == "" {
			continue
		}
		n, ok := Number(value, commas)
		if !ok {
			return option.Errorf(flag, "%s %s: feature %d has %.40q, which is not a number; %s",
				flag, name, layer.Number(i), value.Text(), numberFix(value, decimalComma))
		}
		c.numbers[i], c.isReal = n, c.isReal || n.Exponent < 0
	}
	return nil
}

func numberFix(value geo.Value, decimalComma bool) string {
	_, readsOtherwise := Number(value, !decimalComma)
	switch {
	case readsOtherwise && decimalComma:
		return "its dot does not group thousands, so leave out --decimal-comma"
	case readsOtherwise:
		return "a comma may mark thousands or decimals, so write it without, or give --decimal-comma"
	}
	return "correct it, or use --list or --first for text"
}

var (
	withComma = regexp.MustCompile(`^[-+]?[0-9]+,[0-9]+$`)
	// inThousands is a number whose one mark could as well group thousands.
	inThousands = regexp.MustCompile(`^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$`)
)

// texts yields the values that are text.
func (c *column) texts(yield func(string) bool) {
	for _, value := range c.values {
		if isText(value) && !yield(strings.TrimSpace(value.Text())) {
			return
		}
	}
}

// hasDecimalCommas reports whether some text, such as "0,70", has a comma that
// cannot mark thousands, and none has a decimal point.
func (c *column) hasDecimalCommas() bool {
	found := false
	for text := range c.texts {
		if strings.Contains(text, ".") {
			return false
		}
		found = found || strings.Contains(text, ",") && withComma.MatchString(text) && !inThousands.MatchString(text)
	}
	return found
}

// thousandsDot returns a text such as "12.500", if every dot in the column could
// group thousands.
func (c *column) thousandsDot() (example string) {
	for text := range c.texts {
		if strings.Contains(text, ".") {
			if !inThousands.MatchString(text) {
				return ""
			}
			example = text
		}
	}
	return example
}

// sum adds up the weighted numbers of the passes, and returns the sum of their weights.
func (c *column) sum(total *apd.Decimal, passes []Pass) (count apd.Decimal) {
	var part apd.Decimal
	for _, pass := range passes {
		if n, weight := c.numbers[pass.Feature], pass.weight(); n != nil {
			// maxDigits rules out their errors.
			_, _ = apd.BaseContext.Mul(&part, n, weight)
			_, _ = apd.BaseContext.Add(total, total, &part)
			_, _ = apd.BaseContext.Add(&count, &count, weight)
		}
	}
	return count
}

func appendNull(text []byte) []byte { return append(text, "null"...) }

func (c *column) appendSum(text []byte, passes []Pass) []byte {
	var total apd.Decimal
	if count := c.sum(&total, passes); count.IsZero() {
		return appendNull(text)
	}
	return appendNumber(text, &total, c.isReal)
}

// spareDigits make a quotient round to the double that the exact one does.
const spareDigits = 40

func (c *column) appendMean(text []byte, passes []Pass) []byte {
	var mean apd.Decimal
	count := c.sum(&mean, passes)
	if count.IsZero() {
		return appendNull(text)
	}
	// As in sum, none of these can fail.
	precise := apd.BaseContext.WithPrecision(uint32(mean.NumDigits()) + uint32(max(mean.Exponent, 0)) + spareDigits)
	_, _ = precise.Quo(&mean, &mean, &count)
	if double, _ := mean.Float64(); double != math.Trunc(double) {
		return appendReal(text, double)
	}
	// A large mean has more digits than a double.
	_, _ = precise.Quantize(&mean, &mean, -1)
	return appendNumber(text, &mean, true)
}

// shareDigits leave out the noise of the lengths, so that halves are halves.
const shareDigits = 12

// appendShare appends the sum of each pass's share of its feature's number.
func (c *column) appendShare(text []byte, passes []Pass) []byte {
	total, found := 0.0, false
	for _, pass := range passes {
		if n := c.numbers[pass.Feature]; n != nil {
			whole, _ := n.Float64() // Too large a number is infinite.
			total, found = total+float64(whole*pass.Share), true
		}
	}
	total, err := strconv.ParseFloat(strconv.FormatFloat(total, 'g', shareDigits, 64), 64)
	if !found || err != nil || math.IsInf(total, 0) || math.IsNaN(total) {
		return appendNull(text)
	}
	return appendReal(text, total)
}

func (c *column) appendMin(text []byte, passes []Pass) []byte {
	return c.appendExtreme(text, passes, -1)
}

func (c *column) appendMax(text []byte, passes []Pass) []byte {
	return c.appendExtreme(text, passes, +1)
}

func (c *column) appendExtreme(text []byte, passes []Pass, sign int) []byte {
	var best *apd.Decimal
	for _, pass := range passes {
		if n := c.numbers[pass.Feature]; n != nil && (best == nil || n.Cmp(best) == sign) {
			best = n
		}
	}
	if best == nil {
		return appendNull(text)
	}
	return appendNumber(text, best, c.isReal)
}

func (c *column) appendFirst(text []byte, passes []Pass) []byte {
	for _, pass := range passes {
		if value := c.values[pass.Feature]; !IsMissing(value) {
			return append(text, value...)
		}
	}
	return appendNull(text)
}

func (c *column) appendList(text []byte, passes []Pass) []byte {
	seen := map[geo.Value]bool{}
	var distinct []geo.Value
	for _, pass := range passes {
		value := c.values[pass.Feature]
		if key := Canonical(value); !IsMissing(value) && !seen[key] {
			distinct, seen[key] = append(distinct, value), true
		}
	}
	return appendValues(text, distinct)
}

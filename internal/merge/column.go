package merge

import (
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/unlap/unlap/geo"
)

// A column holds one property of every feature, read once for all stretches.
type column struct {
	values []geo.Value
	// numbers are the values × unit, which is 10^decimals, or nil for nulls.
	numbers  []*big.Int
	decimals int
	unit     *big.Int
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
func (c *column) parse(flag, name string) error {
	parsed := make([]decimal, len(c.values))
	commas := c.hasDecimalCommas()
	for i, value := range c.values {
		text := strings.TrimSpace(value.Text())
		if text == "" {
			continue
		}
		if commas {
			text = strings.Replace(text, ",", ".", 1)
		}
		var ok bool
		if parsed[i], ok = parseDecimal(text); !ok {
			return notNumber(flag, name, i, value)
		}
		c.decimals = max(c.decimals, parsed[i].decimals())
	}
	c.unit = decimal{digits: "1"}.scaled(c.decimals)
	c.numbers = make([]*big.Int, len(parsed))
	for i, n := range parsed {
		if n.digits != "" {
			c.numbers[i] = n.scaled(c.decimals)
		}
	}
	return nil
}

var (
	withComma   = regexp.MustCompile(`^[-+]?[0-9]+,[0-9]+$`)
	inThousands = regexp.MustCompile(`^[-+]?[1-9][0-9]{0,2},[0-9]{3}$`)
)

// hasDecimalCommas reports whether some text, such as "0,70", has a comma that
// cannot mark thousands, and none has a decimal point.
func (c *column) hasDecimalCommas() bool {
	found := false
	for _, value := range c.values {
		if value.IsNull() || value[0] != '"' {
			continue
		}
		text := strings.TrimSpace(value.Text())
		if strings.Contains(text, ".") {
			return false
		}
		found = found || strings.Contains(text, ",") && withComma.MatchString(text) && !inThousands.MatchString(text)
	}
	return found
}

func notNumber(flag, name string, feature int, value geo.Value) error {
	fix := "correct it, or use --list or --first for text"
	if withComma.MatchString(value.Text()) {
		fix = "its comma may mark thousands or decimals, so write it without, or with a point"
	}
	return fmt.Errorf("%s %s: feature %d has %.40q, which is not a number; %s", flag, name, feature, value.Text(), fix)
}

// sum adds up the numbers of the passes, and returns how many there were.
func (c *column) sum(total *big.Int, passes []int32) (count int64) {
	total.SetInt64(0)
	for _, feature := range passes {
		if n := c.numbers[feature]; n != nil {
			total.Add(total, n)
			count++
		}
	}
	return count
}

func (c *column) appendNumber(text []byte, n *big.Int) []byte {
	if n == nil {
		return append(text, "null"...)
	}
	return appendDecimal(text, n, c.decimals, true)
}

func (c *column) appendSum(text []byte, passes []int32) []byte {
	var total big.Int
	if c.sum(&total, passes) == 0 {
		return c.appendNumber(text, nil)
	}
	return c.appendNumber(text, &total)
}

func (c *column) appendMean(text []byte, passes []int32) []byte {
	var total big.Int
	count := big.NewInt(c.sum(&total, passes))
	if count.Sign() == 0 {
		return c.appendNumber(text, nil)
	}
	exact := new(big.Rat).SetFrac(&total, count.Mul(count, c.unit))
	mean, _ := exact.Float64()
	if mean == math.Trunc(mean) {
		return append(text, exact.FloatString(1)...)
	}
	return strconv.AppendFloat(text, mean, 'f', -1, 64)
}

// appendExtreme appends the least number for sign -1, and the greatest for +1.
func (c *column) appendExtreme(text []byte, passes []int32, sign int) []byte {
	var best *big.Int
	for _, feature := range passes {
		if n := c.numbers[feature]; n != nil && (best == nil || n.Cmp(best) == sign) {
			best = n
		}
	}
	return c.appendNumber(text, best)
}

// isMissing counts empty text in, which is all that a CSV cell has for a null.
func isMissing(value geo.Value) bool { return value.IsNull() || value == `""` }

func (c *column) appendFirst(text []byte, passes []int32) []byte {
	for _, feature := range passes {
		if value := c.values[feature]; !isMissing(value) {
			return append(text, value...)
		}
	}
	return append(text, "null"...)
}

func (c *column) appendList(text []byte, passes []int32) []byte {
	seen := map[geo.Value]bool{}
	text = append(text, '[')
	for _, feature := range passes {
		value := c.values[feature]
		if key := Canonical(value); !isMissing(value) && !seen[key] {
			if len(seen) > 0 {
				text = append(text, ',')
			}
			text, seen[key] = append(text, value...), true
		}
	}
	return append(text, ']')
}

package filter

import (
	"regexp"
	"slices"
	"strings"

	"github.com/cockroachdb/apd/v3"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/option"
)

// A condition is one --where.
type condition struct {
	name, operator string
	// texts are the values on its right, and numbers those of them that spell one.
	texts        []string
	numbers      []*apd.Decimal
	decimalComma bool
}

var (
	conditionParts = regexp.MustCompile(`(?s)^(.+?)(!=|<>|<=|>=|==|=|<|>)(.*)$`)
	synonyms       = map[string]string{"==": "=", "<>": "!="}
	likeSQL        = regexp.MustCompile(`(?i)^'[^']*'$|\s(and|or)\s.*[=<>]`)
)

func parseCondition(text string, decimalComma bool) (condition, error) {
	fail := func(problem string) (condition, error) {
		return condition{}, option.Errorf("--where", "--where %s: %s", codec.Quote(text), problem)
	}
	parts := conditionParts.FindStringSubmatch(text)
	if parts == nil {
		return fail("write a property, one of = != < <= > >=, and a value, as in highway=primary,secondary; the shell needs quotes round < and >")
	}
	c := condition{name: strings.TrimSpace(parts[1]), operator: parts[2], decimalComma: decimalComma}
	if same, ok := synonyms[c.operator]; ok {
		c.operator = same
	}
	value := strings.TrimSpace(parts[3])
	switch c.texts = []string{value}; {
	case value == "":
		return fail("it has no value, and a missing value equals nothing")
	case likeSQL.MatchString(value):
		return fail("it is not SQL; write values with no quotes and with commas between them, and repeat --where for a further condition")
	case !c.orders() && strings.Contains(value, ","):
		// The whole stays among the values, since a name may hold a comma.
		for item := range strings.SplitSeq(value, ",") {
			c.texts = append(c.texts, strings.TrimSpace(item))
		}
	}
	for _, text := range c.texts {
		// On the command line a dot is always the decimal mark.
		if n, ok := attr.Number(geo.String(text), decimalComma && c.orders() && strings.Contains(text, ",")); ok {
			c.numbers = append(c.numbers, n)
		}
	}
	if c.orders() && c.numbers == nil && strings.Contains(value, ",") {
		return fail(c.operator + " takes one value; for a decimal comma, write a dot")
	}
	return c, nil
}

func (c *condition) orders() bool { return c.operator != "=" && c.operator != "!=" }

func (c *condition) holds(v geo.Value, notes *codec.Notes) bool {
	if !c.orders() {
		return c.equals(v) == (c.operator == "=")
	}
	if attr.IsMissing(v) {
		return false
	}
	// Text is ordered by its characters, which suits dates.
	order := strings.Compare(v.Text(), c.texts[0])
	if c.numbers != nil {
		n, ok := attr.Number(v, c.decimalComma)
		if !ok {
			notes.Name("--where leaves out the features whose %s is no number; for decimal commas, give --decimal-comma", c.name)
			return false
		}
		order = n.Cmp(c.numbers[0])
	}
	return order == 0 && strings.HasSuffix(c.operator, "=") || order < 0 && c.operator[0] == '<' || order > 0 && c.operator[0] == '>'
}

// equals takes 2.50 for 2.5, but not the text "007" for 7.
func (c *condition) equals(v geo.Value) bool {
	if attr.IsMissing(v) {
		return false
	}
	if slices.Contains(c.texts, v.Text()) {
		return true
	}
	if v[0] == '"' || c.numbers == nil {
		return false
	}
	n, ok := attr.Number(v, false)
	return ok && slices.ContainsFunc(c.numbers, func(wanted *apd.Decimal) bool { return n.Cmp(wanted) == 0 })
}

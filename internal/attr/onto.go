package attr

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/cockroachdb/apd/v3"

	"github.com/unlap/unlap/geo"
)

// coverDecimals keep a weight to a millimetre in a kilometre. In decimals, the
// weights of two passes that meet on a line add up to 1 exactly.
const coverDecimals = 6

var wholePass = apd.New(1, 0)

// weight returns how much of a whole pass this one is.
func (p Pass) weight() *apd.Decimal {
	if p.Cover == 0 || p.Cover == 1 {
		return wholePass
	}
	return apd.New(max(int64(math.Round(p.Cover*math.Pow10(coverDecimals))), 1), -coverDecimals)
}

func appendCount(text []byte, passes []Pass) []byte {
	var count apd.Decimal
	for _, pass := range passes {
		_, _ = apd.BaseContext.Add(&count, &count, pass.weight()) // It fails only for huge exponents.
	}
	return appendNumber(text, &count, false)
}

// An OntoPlan says which properties the lines of a base get beside their own.
// Goroutines may share one.
type OntoPlan struct {
	*Plan
	// Dropped names the properties of the input that no total carries over.
	Dropped []string

	base   *geo.Layer
	number string
}

// NewOntoPlan is [NewPlan] for lines that are laid on a base. The base's names
// stay as they are, so a total that would have one of them gets an underscore.
func NewOntoPlan(ctx context.Context, layer *geo.Layer, used []bool, opts Options, base *geo.Layer) (*OntoPlan, error) {
	plan, err := NewPlan(ctx, layer, used, opts)
	if err != nil {
		return nil, err
	}
	dropped, err := Names(ctx, layer)
	if err != nil {
		return nil, err
	}
	names, err := Names(ctx, base)
	if err != nil {
		return nil, err
	}
	delete(dropped, opts.SourceID)
	for _, op := range opts.operations() {
		for _, name := range op.names {
			delete(dropped, name)
		}
	}
	var taken, given []string
	claim := func(name string) string {
		free := Claim(names, name)
		if free != name {
			taken, given = append(taken, name), append(given, free)
		}
		return free
	}
	plan.replaced, plan.added = nil, slices.Concat(plan.replaced, plan.added)
	for i := range plan.added {
		plan.added[i].name = claim(plan.added[i].name)
	}
	plan.count, plan.sources = claim("count"), claim("sources")
	number := claim("base")
	if taken != nil {
		plan.Warnings = append(plan.Warnings, fmt.Sprintf(`the base keeps its own "%s"; what this run adds is in "%s"`,
			strings.Join(taken, `", "`), strings.Join(given, `", "`)))
	}
	return &OntoPlan{plan, slices.Sorted(maps.Keys(dropped)), base, number}, nil
}

// Fields returns the base's declared columns, which all still hold.
func (p *OntoPlan) Fields() []geo.Field { return p.base.Fields }

// Onto returns the properties of a line of one of the base's features, given the
// passes along it in the order of their features. There may be none.
func (m *Merger) Onto(p *OntoPlan, feature int, passes []Pass) geo.Value {
	m.object.Begin(p.base.Features[feature].Properties)
	m.object.Int(p.number, int64(p.base.Number(feature)))
	for i := range p.added {
		m.addTotal(&p.added[i], passes)
	}
	m.addTotal(&total{name: p.count, append: appendCount}, passes)
	m.findSources(passes)
	m.addSources(p.Plan)
	return m.object.Close()
}

package merge

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/suggest"
)

// Options name the properties to total, by the flag that asks for it.
type Options struct {
	Sum, First, Mean, Min, Max, List []string
}

// A Plan says which properties merged lines get. Goroutines may share one.
type Plan struct {
	layer *geo.Layer
	// replaced are written under the name of their property, and added after it.
	replaced, added []total
	count, sources  string
}

type total struct {
	name   string
	append func(text []byte, passes []int32) []byte
	// retyped says that the value may not fit the property's declared type.
	retyped bool
}

// An operation is one of the flags.
type operation struct {
	flag, suffix string
	names        []string
	numeric      bool
	append       func(c *column, text []byte, passes []int32) []byte
}

func (opts Options) operations() []operation {
	extreme := func(sign int) func(*column, []byte, []int32) []byte {
		return func(c *column, text []byte, passes []int32) []byte { return c.appendExtreme(text, passes, sign) }
	}
	return []operation{
		{"--sum", "", opts.Sum, true, (*column).appendSum},
		{"--first", "", opts.First, false, (*column).appendFirst},
		{"--mean", "_mean", opts.Mean, true, (*column).appendMean},
		{"--min", "_min", opts.Min, true, extreme(-1)},
		{"--max", "_max", opts.Max, true, extreme(+1)},
		{"--list", "_list", opts.List, false, (*column).appendList},
	}
}

// NewPlan reads the properties that opts name from the features that used
// selects. It fails if no feature has one, or if text stands for a number.
func NewPlan(ctx context.Context, layer *geo.Layer, used []bool, opts Options) (*Plan, error) {
	for _, name := range opts.Sum {
		if slices.Contains(opts.First, name) {
			return nil, fmt.Errorf("--sum and --first would both write %q; choose one", name)
		}
	}
	names, err := Names(ctx, layer)
	if err != nil {
		return nil, err
	}
	p := &Plan{layer: layer, count: Claim(names, "count"), sources: Claim(names, "sources")}
	for _, op := range opts.operations() {
		for i, name := range op.names {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if slices.Contains(op.names[:i], name) {
				continue
			}
			if err := p.add(op, name, used, names); err != nil {
				return nil, err
			}
		}
	}
	return p, nil
}

func (p *Plan) add(op operation, name string, used []bool, names map[string]bool) error {
	if err := suggest.Property(p.layer, op.flag, name); err != nil {
		return err
	}
	c := readColumn(p.layer, name, used)
	if op.numeric {
		if err := c.parse(op.flag, name); err != nil {
			return err
		}
	}
	t := total{name, func(text []byte, passes []int32) []byte { return op.append(c, text, passes) }, op.numeric}
	if op.suffix == "" {
		p.replaced = append(p.replaced, t)
	} else {
		t.name = Claim(names, name+op.suffix)
		p.added = append(p.added, t)
	}
	return nil
}

// Fields returns the declared columns that still hold: a sum of text or of
// small integers has another type, which writers infer.
func (p *Plan) Fields() []geo.Field {
	return slices.DeleteFunc(slices.Clone(p.layer.Fields), func(f geo.Field) bool {
		return slices.ContainsFunc(p.replaced, func(t total) bool { return t.retyped && t.name == f.Name })
	})
}

// AddedFields returns the columns that merging adds, which a layer with no
// lines must declare if it is to have them.
func (p *Plan) AddedFields() []geo.Field {
	fields := []geo.Field{{Name: p.count, Type: "INTEGER"}, {Name: p.sources, Type: "JSON"}}
	for _, t := range slices.Concat(p.replaced, p.added) {
		if !slices.ContainsFunc(p.Fields(), func(f geo.Field) bool { return f.Name == t.name }) {
			fields = append(fields, geo.Field{Name: t.name})
		}
	}
	return fields
}

// A Merger makes properties by a plan. Each goroutine needs its own.
type Merger struct {
	Agreement
	sources []int32
	text    []byte
}

// Properties returns those of a stretch, given the feature of each pass along
// it, ascending.
func (m *Merger) Properties(p *Plan, passes []int32) geo.Value {
	m.sources = slices.Compact(append(m.sources[:0], passes...))
	text := m.text[:0]
	if len(p.replaced) == 0 && alike(p.layer, m.sources) {
		text = Open(text, p.layer.Features[passes[0]].Properties)
	} else {
		text = m.appendAgreed(append(text, '{'), p, passes)
	}
	for _, t := range p.added {
		text = t.append(AppendName(text, t.name), passes)
	}
	text = strconv.AppendInt(AppendName(text, p.count), int64(len(passes)), 10)
	m.text = append(AppendInts(AppendName(text, p.sources), m.sources), '}')
	return geo.Value(m.text)
}

// appendAgreed appends the sources' members, with each replaced one in its place.
func (m *Merger) appendAgreed(text []byte, p *Plan, passes []int32) []byte {
	for _, member := range m.compare(p.layer, m.sources) {
		if i := slices.IndexFunc(p.replaced, func(t total) bool { return t.name == member.name }); i >= 0 {
			text = p.replaced[i].append(AppendName(text, member.name), passes)
		} else {
			text = m.appendMember(text, member)
		}
	}
	return text
}

// AppendInts appends numbers as a JSON array.
func AppendInts[T int | int32](text []byte, numbers []T) []byte {
	text = append(text, '[')
	for i, n := range numbers {
		if i > 0 {
			text = append(text, ',')
		}
		text = strconv.AppendInt(text, int64(n), 10)
	}
	return append(text, ']')
}

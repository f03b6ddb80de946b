package attr

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/option"
	"github.com/unlap/unlap/internal/suggest"
)

// A Pass is one passage of a feature along a line that is written.
type Pass struct {
	Feature int32
	// Against says that the feature runs the other way.
	Against bool
	// Share is the part of the feature's length that the pass makes up.
	Share float64
	// Cover, if not 0, is the part of the line that the pass runs along. Sums,
	// means and counts are weighted by it.
	Cover float64
}

// Options say what becomes of the properties, by the flag that asks for it.
type Options struct {
	Sum, First, Mean, Min, Max, List, Share []string
	Oneway, SourceID                        string
	ByDirection, DecimalComma               bool
	// SplitBy and Own are for lines of several pieces. Own are the columns that
	// such lines have in place of a count, whatever the layer has by those names.
	SplitBy []string
	Own     []geo.Field
}

// A Plan says which properties merged lines get. Goroutines may share one.
type Plan struct {
	// Warnings tell of values that are lost, or may have been misread.
	Warnings []string
	// Overwritten are the layer's properties that give way to Own.
	Overwritten []string

	layer *geo.Layer
	opts  Options
	used  []bool
	// inputNames are those that the layer has, and names all that are taken.
	inputNames []string
	names      map[string]bool
	// replaced are written under the name of their property, and added after it.
	replaced, added []total
	splitBy         []*column
	count, sources  string
	// travel and ids are those of each feature, with Oneway and SourceID.
	travel []Travel
	ids    []geo.Value
}

// A total is a property that comes from all the passes along a line.
type total struct {
	name   string
	append func(text []byte, passes []Pass) []byte
	// retyped says that the value may not fit the property's declared type.
	retyped bool
	// accrues says that it grows along a line, as a share does.
	accrues bool
}

// An operation is one of the flags.
type operation struct {
	flag, suffix string
	names        []string
	append       func(c *column, text []byte, passes []Pass) []byte
	numeric      bool
}

func (opts Options) operations() []operation {
	return []operation{
		{"--sum", "", opts.Sum, (*column).appendSum, true},
		{"--share", "", opts.Share, (*column).appendShare, true},
		{"--first", "", opts.First, (*column).appendFirst, false},
		{"--mean", "_mean", opts.Mean, (*column).appendMean, true},
		{"--min", "_min", opts.Min, (*column).appendMin, true},
		{"--max", "_max", opts.Max, (*column).appendMax, true},
		{"--list", "_list", opts.List, (*column).appendList, false},
	}
}

// checkWriters refuses two flags that would replace one property.
func (opts Options) checkWriters() error {
	writer := map[string]string{}
	for _, own := range opts.Own {
		writer[own.Name] = "clean"
	}
	if writer[opts.Oneway] != "" {
		return option.Errorf("--oneway", "clean and --oneway would both write %q; rename the property", opts.Oneway)
	} else if opts.Oneway != "" {
		writer[opts.Oneway] = "--oneway"
	}
	for _, op := range opts.operations() {
		for _, name := range op.names {
			if op.suffix != "" {
				break
			}
			if other, ok := writer[name]; ok && other != op.flag {
				return option.Errorf(op.flag, "%s and %s would both write %q; choose one", other, op.flag, name)
			}
			writer[name] = op.flag
		}
	}
	return nil
}

// NewPlan reads the properties that opts name from the features that used
// selects. It fails if no feature has one, or if text stands for a number.
func NewPlan(ctx context.Context, layer *geo.Layer, used []bool, opts Options) (*Plan, error) {
	if err := opts.checkWriters(); err != nil {
		return nil, err
	}
	names, err := Names(ctx, layer)
	if err != nil {
		return nil, err
	}
	p := &Plan{layer: layer, opts: opts, used: used, names: names, inputNames: slices.Sorted(maps.Keys(names))}
	p.count, p.sources = Claim(names, "count"), Claim(names, "sources")
	if err := p.readSplits(); err != nil {
		return nil, err
	}
	for _, op := range opts.operations() {
		for i, name := range op.names {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if slices.Contains(op.names[:i], name) {
				continue
			}
			if err := p.add(op, name); err != nil {
				return nil, err
			}
		}
	}
	if opts.ByDirection {
		p.addByDirection("count", total{append: appendCount})
	}
	if err := p.addOneway(); err != nil {
		return nil, err
	}
	return p, p.readIDs()
}

// readSplits reads the properties at which lines are cut, and finds those that are overwritten.
func (p *Plan) readSplits() error {
	for _, name := range p.opts.SplitBy {
		if err := suggest.Property(p.layer, "--split-by", name); err != nil {
			return err
		}
		p.splitBy = append(p.splitBy, readColumn(p.layer, name, p.used))
	}
	for _, own := range p.opts.Own {
		if p.names[own.Name] {
			p.Overwritten = append(p.Overwritten, own.Name)
		}
	}
	if p.Overwritten != nil {
		p.Warnings = append(p.Warnings, fmt.Sprintf(`the input's "%s" gave way to the graph's own columns`, strings.Join(p.Overwritten, `", "`)))
	}
	return nil
}

// FindName returns the layer's property that has one of some names, in any letter case.
func (p *Plan) FindName(among ...string) (name string, ok bool) {
	for _, name := range p.inputNames {
		if slices.Contains(among, strings.ToLower(name)) {
			return name, true
		}
	}
	return "", false
}

func (p *Plan) replaces(name string) bool {
	return slices.ContainsFunc(p.replaced, func(t total) bool { return t.name == name })
}

func (p *Plan) add(op operation, name string) error {
	if err := suggest.Property(p.layer, op.flag, name); err != nil {
		return err
	}
	c := readColumn(p.layer, name, p.used)
	if op.numeric {
		if err := c.parse(p.layer, op.flag, name, p.opts.DecimalComma); err != nil {
			return err
		}
		if text := c.thousandsDot(); text != "" && !p.opts.DecimalComma {
			p.Warnings = append(p.Warnings, fmt.Sprintf(
				"the dot of %s in %q was read as a decimal point; if it groups thousands, give --decimal-comma", text, name))
		}
	}
	t := total{name: name, retyped: op.numeric, accrues: op.flag == "--share"}
	t.append = func(text []byte, passes []Pass) []byte { return op.append(c, text, passes) }
	if op.suffix != "" {
		t.name = Claim(p.names, name+op.suffix)
		p.added = append(p.added, t)
		return nil
	}
	if p.replaced = append(p.replaced, t); op.numeric && p.opts.ByDirection {
		p.addByDirection(name, t)
	}
	return nil
}

// addByDirection adds a total over the passes that run along the line, and one
// over those that run against it. No passes add up to 0.
func (p *Plan) addByDirection(name string, whole total) {
	for _, way := range []struct {
		suffix  string
		against bool
	}{{"_forward", false}, {"_backward", true}} {
		t := whole
		t.name = Claim(p.names, name+way.suffix)
		t.append = func(text []byte, passes []Pass) []byte {
			passes = slices.DeleteFunc(slices.Clone(passes), func(pass Pass) bool { return p.flowsAgainst(pass) != way.against })
			if len(passes) == 0 {
				return append(text, '0')
			}
			return whole.append(text, passes)
		}
		p.added = append(p.added, t)
	}
}

// flowsAgainst is pass.Against, but a one-way feature counts as its traffic runs, however it is drawn.
func (p *Plan) flowsAgainst(pass Pass) bool {
	return pass.Against != (p.travel != nil && p.travel[pass.Feature] == Against)
}

func (p *Plan) addOneway() (err error) {
	if p.opts.Oneway == "" {
		return nil
	}
	var doubts []string
	if p.travel, doubts, err = ReadTravel(p.layer, p.opts.Oneway); err != nil {
		return err
	}
	p.Warnings = append(p.Warnings, doubts...)
	p.replaced = append(p.replaced, total{name: p.opts.Oneway, retyped: true, append: func(text []byte, passes []Pass) []byte {
		if p.Travel(passes) == BothWays {
			return append(text, `"no"`...)
		}
		return append(text, `"yes"`...)
	}})
	return nil
}

// HasOneway reports whether lines are given a direction of travel.
func (p *Plan) HasOneway() bool { return p.travel != nil }

// Travel returns the directions in which some pass may be driven.
func (p *Plan) Travel(passes []Pass) (all Travel) {
	if p.travel == nil {
		return BothWays
	}
	for _, pass := range passes {
		if t := p.travel[pass.Feature]; pass.Against {
			all |= t.Reversed()
		} else {
			all |= t
		}
	}
	return all
}

// readIDs reads what stands for each feature in a list of sources.
func (p *Plan) readIDs() error {
	name := p.opts.SourceID
	if name == "" {
		return nil
	}
	if err := CheckID(p.layer, name); err != nil {
		return err
	}
	p.ids = make([]geo.Value, len(p.used))
	missing := 0
	for i := range p.ids {
		p.ids[i] = ID(&p.layer.Features[i], name)
		if p.used[i] && p.ids[i].IsNull() {
			missing++
		}
	}
	if missing > 0 {
		p.Warnings = append(p.Warnings, fmt.Sprintf("--source-id %s is missing from %d of the features, which are null in sources", name, missing))
	}
	return nil
}

// CountName returns the name under which the number of passes is written.
func (p *Plan) CountName() string { return p.count }

// Fields returns the declared columns that still hold: a sum of text or of
// small integers has another type, which writers infer.
func (p *Plan) Fields() []geo.Field {
	return slices.DeleteFunc(slices.Clone(p.layer.Fields), func(f geo.Field) bool {
		return slices.ContainsFunc(p.replaced, func(t total) bool { return t.retyped && t.name == f.Name }) ||
			slices.Contains(p.Overwritten, f.Name)
	})
}

// AddedFields returns the columns that merging adds, which a layer with no
// lines must declare if it is to have them.
func (p *Plan) AddedFields() []geo.Field {
	fields := []geo.Field{{Name: p.count, Type: "INTEGER"}, {Name: p.sources, Type: "JSON"}}
	if p.opts.Own != nil {
		fields = append(slices.Clone(p.opts.Own), fields[1])
	}
	for _, t := range slices.Concat(p.replaced, p.added) {
		if !slices.ContainsFunc(p.Fields(), func(f geo.Field) bool { return f.Name == t.name }) {
			fields = append(fields, geo.Field{Name: t.name})
		}
	}
	return fields
}

// Package table goes between the properties of features and the rows of formats
// that have fixed columns.
package table

import (
	"fmt"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

// A Column holds one property, or the features' ids.
type Column struct {
	Name string
	// Type is as GeoPackage names it, or "JSON". It is the declared one until Infer settles it.
	Type string
	Kind Kind
	// Inferred marks a JSON column that the source did not declare as one.
	Inferred bool
	isID     bool
	seen     seen
}

// Columns are in the order in which they were declared or first met.
type Columns struct {
	List []Column
	// SkipIDs is for a format that keeps the ids elsewhere.
	SkipIDs bool
	index   map[string]int
	id      int // the ids' column plus one
}

func (c *Columns) find(name string) int {
	i, ok := c.index[name]
	if !ok {
		if c.index == nil {
			c.index = map[string]int{}
		}
		i, name = len(c.List), strings.Clone(name)
		c.index[name], c.List = i, append(c.List, Column{Name: name})
	}
	return i
}

// Declare adds the columns that a source named.
func (c *Columns) Declare(fields []geo.Field) {
	for _, field := range fields {
		i := c.find(field.Name)
		c.List[i].Type = strings.ToUpper(field.Type)
	}
}

// Row returns the value of f in each column, reusing row. It adds the columns that are new.
func (c *Columns) Row(row []geo.Value, f *geo.Feature, notes *codec.Notes) []geo.Value {
	hasID := !f.ID.IsNull() && !c.SkipIDs
	if hasID && c.id == 0 {
		c.List = append(c.List, Column{Name: "id", isID: true})
		c.id = len(c.List)
	}
	row = append(row[:0], make([]geo.Value, len(c.List))...)
	if hasID {
		row[c.id-1] = f.ID
	}
	for name, value := range f.Properties.All() {
		i := c.find(name)
		if i == len(row) {
			row = append(row, "")
		}
		if row[i] != "" {
			notes.Name("a feature has %s twice; only the last value is kept", name)
		}
		row[i] = value
	}
	return row
}

// Rename gives each column a name that the format can hold. Properties have the
// first choice, then the ids.
func (c *Columns) Rename(names *Names, notes *codec.Notes) {
	// Names that need no change are settled first, so that none is displaced by a cut one.
	settled := make([]bool, len(c.List))
	for i, column := range c.List {
		settled[i] = !column.isID && names.fit(column.Name, "") == column.Name && names.take(column.Name)
	}
	for i := range c.List {
		if column := &c.List[i]; column.isID {
			column.Name = names.Spare(column.Name)
			notes.Name("the features' ids become the column %s", column.Name)
		} else if !settled[i] {
			column.Name = names.Claim(column.Name, notes)
		}
	}
}

// Names hands out column names that differ from each other.
type Names struct {
	// Exact lets names differ only in letter case.
	Exact bool
	// Width is the most bytes in a name, or 0.
	Width int
	taken map[string]bool
	tries map[string]int
}

func (n *Names) take(name string) bool {
	if !n.Exact {
		name = strings.ToLower(name)
	}
	if n.taken == nil {
		n.taken, n.tries = map[string]bool{}, map[string]int{}
	}
	free := !n.taken[name]
	n.taken[name] = true
	return free
}

func (n *Names) fit(name, suffix string) string {
	if name = strings.ReplaceAll(name, "\x00", "_"); name == "" {
		name = "field"
	}
	if n.Width > 0 {
		name = codec.Cut(name, n.Width-len(suffix))
	}
	return name + suffix
}

// Claim returns name, or with a warning the nearest one that fits and is free.
func (n *Names) Claim(name string, notes *codec.Notes) string {
	stem := n.fit(name, "")
	got := stem
	for !n.take(got) {
		n.tries[stem]++
		got = n.fit(name, fmt.Sprintf("_%d", n.tries[stem]+1))
	}
	if got != name && n.Width > 0 {
		notes.Add(fmt.Sprintf("the column %s is renamed %s, since names must differ within %d bytes", codec.Quote(name), codec.Quote(got), n.Width))
	} else if got != name {
		notes.Name("columns are renamed so that each has a name of its own: %s", got)
	}
	return got
}

// Spare returns a name for a column that unlap adds, with a leading _ if need be.
func (n *Names) Spare(name string) string {
	for !n.take(name) {
		name = "_" + name
	}
	return name
}

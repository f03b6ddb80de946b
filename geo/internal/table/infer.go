package table

import (
	"context"
	"encoding/base64"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/internal/progress"
)

// Kind is how the values of a column are stored.
type Kind uint8

// The kinds.
const (
	Text Kind = iota
	Bool
	Integer
	Real
	Blob
	JSON
)

// seen is a set of the sorts of value in a column.
type seen uint16

const (
	texts seen = 1 << iota
	bools
	integers
	reals
	nested
	wide     // an integer beyond 32 bits
	inexact  // an integer that a double may not hold
	huge     // a number that no 64 bits hold
	long     // a real with more digits than a double
	timed    // a DATETIME that is more than a date
	misfit   // a value that the declared type cannot hold
	allSorts = texts | bools | integers | reals | nested
)

// Infer finds the columns of a layer, and for each the type that holds all its
// values: the declared one if it does. It warns of values that will change.
func (c *Columns) Infer(ctx context.Context, layer *geo.Layer, notes *codec.Notes) error {
	c.Declare(layer.Fields)
	var row []geo.Value
	for i := range layer.Features {
		if i%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		row = c.Row(row, &layer.Features[i], notes)
		for k, v := range row {
			if !v.IsNull() {
				c.List[k].see(v)
			}
		}
	}
	for k := range c.List {
		c.List[k].settle(notes)
	}
	return nil
}

// Each calls write with each feature and its row, after Infer.
func (c *Columns) Each(ctx context.Context, layer *geo.Layer, write func(f *geo.Feature, row []geo.Value) error) error {
	var row []geo.Value
	var warnedAlready codec.Notes
	for i := range layer.Features {
		if i%1024 == 0 {
			if err := ctx.Err(); err != nil {
				return err
			}
			progress.Report(ctx, "writing", float64(i)/float64(len(layer.Features)))
		}
		row = c.Row(row, &layer.Features[i], &warnedAlready)
		if err := write(&layer.Features[i], row); err != nil {
			return err
		}
	}
	return nil
}

func (c *Column) see(v geo.Value) {
	sort := sortOf(v)
	if c.seen |= sort; c.Type != "" && !holds(c.Type, sort, v) {
		c.seen |= misfit
	}
	if c.Type == "DATETIME" && !holds("DATE", sort, v) {
		c.seen |= timed
	}
}

func sortOf(v geo.Value) seen {
	switch v[0] {
	case '"':
		return texts
	case 't', 'f':
		return bools
	case '[', '{':
		return nested
	}
	if !strings.ContainsAny(string(v), ".eE") {
		switch n, err := strconv.ParseInt(string(v), 10, 64); {
		case err != nil:
			return integers | huge
		case n > 1<<53 || n < -1<<53:
			return integers | wide | inexact
		case n != int64(int32(n)):
			return integers | wide
		}
		return integers
	}
	x, err := strconv.ParseFloat(string(v), 64)
	digits, _, _ := strings.Cut(strings.ToLower(string(v)), "e")
	digits = strings.Trim(strings.Replace(digits, ".", "", 1), "-0")
	switch {
	case err != nil || x == 0 && digits != "":
		return reals | huge
	case len(digits) > 17:
		return reals | long
	}
	return reals
}

// kinds holds the types of GeoPackage, and the bits of those that are integers.
var kinds = map[string]struct {
	kind Kind
	bits int
}{
	"BOOLEAN": {Bool, 0}, "TINYINT": {Integer, 8}, "SMALLINT": {Integer, 16}, "MEDIUMINT": {Integer, 32}, "INT": {Integer, 64}, "INTEGER": {Integer, 64},
	"FLOAT": {Real, 0}, "DOUBLE": {Real, 0}, "REAL": {Real, 0}, "TEXT": {Text, 0}, "DATE": {Text, 0}, "DATETIME": {Text, 0}, "BLOB": {Blob, 0}, "JSON": {JSON, 0},
}

func holds(declared string, sort seen, v geo.Value) bool {
	var err error
	switch t := kinds[declared]; {
	case t.kind == JSON:
		return true
	case t.kind == Bool:
		return sort == bools
	case t.kind == Integer:
		_, err = strconv.ParseInt(string(v), 10, t.bits)
		return err == nil
	case t.kind == Real:
		return sort&(integers|reals) != 0 && sort&(inexact|huge) == 0 && (declared != "FLOAT" || Single(Float(v)) == Float(v))
	case t.kind == Blob:
		_, err = base64.StdEncoding.DecodeString(v.Text())
	case declared == "DATE":
		_, err = time.Parse(time.DateOnly, v.Text())
	}
	return err == nil && sort == texts
}

func (c *Column) settle(notes *codec.Notes) {
	sorts := c.seen & allSorts
	if c.Type == "DATETIME" && c.seen == texts {
		c.Type = "DATE" // FlatGeobuf has one type for both.
	}
	if _, known := kinds[c.Type]; !known || c.seen&misfit != 0 {
		c.Type = "TEXT"
		switch numeric := sorts&^(integers|reals) == 0; {
		case sorts&^texts == 0:
		case sorts == bools:
			c.Type = "BOOLEAN"
		case sorts == nested:
			c.Type, c.Inferred = "JSON", true
		case !numeric:
			notes.Name("the values in %s are of mixed types, and are written as text", c.Name)
		case c.seen&huge != 0 || sorts != integers && c.seen&inexact != 0:
			notes.Name("numbers in %s are too long for a numeric column, and are written as text", c.Name)
		case sorts != integers:
			c.Type = "REAL"
		case c.seen&wide != 0:
			c.Type = "INTEGER"
		default:
			c.Type = "MEDIUMINT"
		}
	}
	if c.Kind = kinds[c.Type].kind; c.Kind == Real && c.seen&long != 0 {
		notes.Name("numbers in %s are rounded to the 17 digits of a double", c.Name)
	}
	if c.Kind == Real && sorts&integers != 0 {
		notes.Name("integers in %s become real numbers, like the rest of their column", c.Name)
	}
}

// AsText makes a JSON column one of text, with a warning.
func (c *Column) AsText(notes *codec.Notes) {
	notes.Name("the lists and objects in %s are written as JSON text", c.Name)
	c.Type = "TEXT"
}

// Int returns a value of an Integer column.
func Int(v geo.Value) int64 {
	n, _ := strconv.ParseInt(string(v), 10, 64) // Infer has tried it
	return n
}

// Float returns a value of a Real column.
func Float(v geo.Value) float64 {
	x, _ := strconv.ParseFloat(string(v), 64) // Infer has tried it
	return x
}

// Bytes returns a value of a Blob column.
func Bytes(v geo.Value) []byte {
	data, _ := base64.StdEncoding.DecodeString(v.Text()) // Infer has tried it
	return data
}

// Single returns the shortest decimal that has the same 32-bit float as x.
func Single(x float64) float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return x
	}
	return Float(geo.Value(strconv.FormatFloat(x, 'e', -1, 32)))
}

package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/internal/suggest"
)

// The types here are flag values that refuse a bad word as it is parsed, before
// any file is read.

// A choice is one of a few words, in any letter case.
type choice struct {
	value *string
	among []string
}

func oneOf(value *string, among ...string) *choice { return &choice{value, among} }

func (c *choice) words() []string { return c.among }
func (c *choice) String() string  { return *c.value }
func (c *choice) Type() string    { return strings.Join(c.among, "|") }

func (c *choice) Set(word string) error {
	if word = strings.ToLower(word); !slices.Contains(c.among, word) {
		if nearest, ok := suggest.Nearest(word, c.among); ok {
			return fmt.Errorf("did you mean %s? choose from %s", nearest, list(c.among))
		}
		return errors.New("choose from " + list(c.among))
	}
	*c.value = word
	return nil
}

// choices are some of a few words, with commas between them.
type choices struct {
	values *[]string
	among  []string
}

func someOf(values *[]string, among ...string) *choices { return &choices{values, among} }

func (c *choices) words() []string { return c.among }
func (c *choices) String() string  { return strings.Join(*c.values, ",") }
func (c *choices) Type() string    { return "list" }

func (c *choices) Set(words string) error {
	for word := range strings.SplitSeq(words, ",") {
		if err := oneOf(&word, c.among...).Set(strings.TrimSpace(word)); err != nil {
			return err
		}
		*c.values = append(*c.values, word)
	}
	return nil
}

// A distance is a finite length above zero.
type distance struct {
	value *float64
	// zero, if not nil, allows a length of zero and records it.
	zero *bool
}

func (d distance) String() string { return "" }
func (d distance) Type() string   { return "D" }

func (d distance) Set(word string) error {
	v, err := strconv.ParseFloat(word, 64)
	switch {
	case err != nil || math.IsNaN(v) || math.IsInf(v, 0):
		return errors.New("give a plain number such as 2.5: metres for longitude and latitude, else the file's units")
	case v < 0:
		return errors.New("a distance cannot be negative")
	case d.zero != nil:
		*d.zero = v == 0
	case v == 0:
		return errors.New("give a distance above 0")
	}
	*d.value = v
	return nil
}

// A limit is a whole number above zero.
type limit struct{ value *int }

func (l limit) String() string { return "" }
func (l limit) Type() string   { return "N" }

func (l limit) Set(word string) (err error) {
	if *l.value, err = strconv.Atoi(word); err != nil || *l.value < 1 {
		return errors.New("give a whole number above 0")
	}
	return nil
}

// A pair is two property names with a comma between them.
type pair struct{ value *[2]string }

func (p pair) String() string { return "" }
func (p pair) Type() string   { return "U,V" }

func (p pair) Set(word string) error {
	names := strings.Split(word, ",")
	if len(names) != 2 || slices.Contains(names, "") {
		return errors.New("name two properties, for a line's first and last end, as in u,v")
	}
	*p.value = [2]string(names)
	return nil
}

// A crs is an EPSG code or, if units is not nil, a way to read coordinates.
type crs struct {
	epsg  *int
	units *unlap.Units
}

func (c crs) String() string { return "" }
func (c crs) Type() string   { return "CRS" }

func (c crs) Set(word string) error {
	word = strings.ToLower(word)
	if digits, ok := strings.CutPrefix(word, "epsg:"); ok && (limit{c.epsg}).Set(digits) == nil {
		return nil
	}
	if c.units == nil {
		return errors.New("give a code such as EPSG:25833")
	}
	if units := unlap.Units(word); units == unlap.LonLat || units == unlap.Planar {
		*c.units = units
		return nil
	}
	return errors.New("give lonlat, planar or a code such as EPSG:25833")
}

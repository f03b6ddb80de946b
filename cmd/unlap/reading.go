package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
)

// These are the values of the flags that say what is read.

// A box is west, south, east and north.
type box struct{ value **orb.Bound }

func (b box) Type() string { return "W,S,E,N" }

func (b box) String() string {
	if v := *b.value; v != nil {
		return fmt.Sprintf("%v,%v,%v,%v", v.Min[0], v.Min[1], v.Max[0], v.Max[1])
	}
	return ""
}

func (b box) Set(text string) error {
	bad := errors.New("give four numbers with commas between them: west, south, east, north")
	var sides []float64
	for word := range strings.SplitSeq(strings.Trim(text, "[]() "), ",") {
		x, err := strconv.ParseFloat(strings.TrimSpace(word), 64)
		if sides = append(sides, x); err != nil {
			return bad
		}
	}
	if len(sides) != 4 {
		return bad
	}
	*b.value = &orb.Bound{Min: orb.Point(sides[:2]), Max: orb.Point(sides[2:])}
	return nil
}

// decimals are those of an encoded polyline.
type decimals struct{ value *int }

func (d decimals) words() []string { return []string{"5", "6"} }
func (d decimals) String() string  { return strconv.Itoa(*d.value) }
func (d decimals) Type() string    { return "5|6" }

func (d decimals) Set(word string) (err error) {
	if err = oneOf(&word, d.words()...).Set(word); err == nil {
		*d.value, err = strconv.Atoi(word)
	}
	return err
}

package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

func quoted(name string) string { return `"` + clipped(name) + `"` }

func clipped(name string) string {
	if letters := []rune(name); len(letters) > shownLetters {
		return string(letters[:shownLetters]) + "…"
	}
	return name
}

// some lists the first few items by name, and counts the rest.
func some[T any](items []T, few int, name func(T) string) string {
	var names []string
	for _, item := range items[:min(len(items), few)] {
		names = append(names, name(item))
	}
	if len(items) > few {
		names = append(names, digits(len(items)-few)+" more")
	}
	return list(names)
}

// list joins words as in "a, b and c".
func list(words []string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}

func count(n int, noun string) string {
	switch n {
	case 0:
		return "no " + noun + "s"
	case 1:
		return "1 " + noun
	}
	return digits(n) + " " + noun + "s"
}

// digits writes n, which is not negative, with commas between its thousands.
func digits(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", digits(n/1000), n%1000)
}

// figure rounds a length to three digits, or to a whole number if that has more.
func figure(v float64) string {
	if v >= 100 {
		return digits(int(math.Round(v)))
	}
	return strconv.FormatFloat(v, 'g', 3, 64)
}

func coordinate(v float64) string { return strconv.FormatFloat(math.Round(v*1e6)/1e6, 'f', -1, 64) }

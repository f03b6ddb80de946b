package main

import (
	"math"
	"strconv"
	"strings"

	"github.com/unlap/unlap/internal/words"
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
		names = append(names, words.Digits(len(items)-few)+" more")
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

func coordinate(v float64) string { return strconv.FormatFloat(math.Round(v*1e6)/1e6, 'f', -1, 64) }

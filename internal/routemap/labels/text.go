package labels

import (
	"math"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// LineHeight is the distance between lines of text, in its size.
const LineHeight = 1.1

// Width returns a little more than that of a text in Helvetica or Arial, in its size.
func Width(text string) (sum float64) {
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth || strings.ContainsRune("@—%", r):
			sum += 1.02
		case unicode.Is(unicode.Mn, r):
		case strings.ContainsRune("ijl'|", r):
			sum += 0.23
		case strings.ContainsRune(" .,:;!/ftI", r):
			sum += 0.28
		case strings.ContainsRune("r-()", r):
			sum += 0.34
		case strings.ContainsRune("mwMWжшщюыфЖШЩЮЫФæœÆŒ", r):
			sum += 0.88
		case unicode.IsUpper(r) || r == '&':
			sum += 0.73
		default:
			sum += 0.57
		}
	}
	return sum
}

// Wrap returns a text in lines that are no wider than a limit, unless a word is.
func Wrap(text string, limit float64) (lines []string) {
	for _, word := range strings.Fields(text) {
		if last := len(lines) - 1; last >= 0 && (word == "-" || Width(lines[last]+" "+word) <= limit) {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// wrapped returns a text in two lines that are about as wide, or nil if it is too short for that.
func wrapped(text string) (lines []string) {
	const shortest = 6 // in its size
	words, least := strings.Fields(text), math.Inf(1)
	for i := 1; i < len(words) && Width(text) > shortest; i++ {
		first, second := strings.Join(words[:i], " "), strings.Join(words[i:], " ")
		wide := max(Width(first), Width(second))
		if strings.HasSuffix(first, ",") || words[i-1] == "-" || strings.HasPrefix(second, "(") {
			wide *= 0.7 // a natural break is worth an uneven one
		}
		if wide < least && words[i] != "-" {
			lines, least = []string{first, second}, wide
		}
	}
	return lines
}

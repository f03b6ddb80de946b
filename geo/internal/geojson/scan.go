package geojson

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

// An ending says why a scan stopped.
type ending uint8

const (
	closed     ending = iota // after the last bracket
	atFeatures               // after the [ of a collection's features
	unfinished
	tooDeep
)

var structural = [256]bool{'"': true, '{': true, '}': true, '[': true, ']': true}

// scan counts brackets from text[start], at the given depth, until all are
// closed. It checks nothing else. At the top it looks for a collection too.
func scan(text []byte, start, depth int, top bool) (int, ending) {
	for i := start; i < len(text); i++ {
		c := text[i]
		if !structural[c] {
			continue
		}
		switch c {
		case '"':
			open := i
			for i++; i < len(text) && text[i] != '"'; i++ {
				if text[i] == '\\' {
					i++
				}
			}
			if top && depth == 1 && i < len(text) && string(text[open+1:i]) == "features" {
				if end := featuresStart(text, start, i+1); end > 0 {
					return end, atFeatures
				}
			}
		case '{', '[':
			if depth++; depth > codec.MaxDepth {
				return i, tooDeep
			}
		default:
			if depth--; depth == 0 {
				return i + 1, closed
			}
		}
	}
	return len(text), unfinished
}

// featuresStart returns where the elements start if ":[" follows at i, and the
// object that opened at start is not known to be a Feature. Otherwise it is 0.
func featuresStart(text []byte, start, i int) int {
	for _, c := range []byte(":[") {
		if i = skipSpace(text, i); i == len(text) || text[i] != c {
			return 0
		}
		i++
	}
	if geo.Value(text[start:i]).Get("type") == `"Feature"` {
		return 0
	}
	return i
}

func isSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\r' || c == '\t' }

func skipSpace(text []byte, i int) int {
	for i < len(text) && isSpace(text[i]) {
		i++
	}
	return i
}

var (
	errTrailingComma = errors.New("JSON allows no trailing comma before a closing bracket; remove it")
	errCutShort      = errors.New("the text ends inside a JSON value; the file is cut short, or a bracket or quote is never closed")
)

// Duplicate names are let through because properties are kept as they are, and
// "invalid UTF-8" because after codec.Mend it can only be an escaped half surrogate.
var lenient = []jsontext.Options{jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true)}

// firstFault returns the first syntax error in text that is known to have one.
func firstFault(text []byte) (offset int, err error) {
	_, err = jsontext.NewDecoder(bytes.NewBuffer(text), lenient...).ReadValue()
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		return explain(text, syntax)
	}
	return 0, errCutShort
}

// explain words a syntax error for someone who has edited the file by hand.
func explain(text []byte, syntax *jsontext.SyntacticError) (offset int, err error) {
	offset = min(int(syntax.ByteOffset), len(text))
	if errors.Is(syntax, io.ErrUnexpectedEOF) {
		return len(bytes.TrimRight(text, " \t\r\n")), errCutShort
	}
	rest := text[offset:]
	before := bytes.TrimRight(text[:offset], " \t\r\n")
	after := bytes.TrimLeft(bytes.TrimPrefix(rest, []byte(",")), " \t\r\n")
	atComma := bytes.HasSuffix(before, []byte(",")) || bytes.HasPrefix(rest, []byte(","))
	cause := syntax.Err.Error()
	switch {
	case strings.Contains(cause, "in string"):
		return offset, fmt.Errorf(`invalid JSON near %s: a quote is never closed, or a backslash, tab or line break in a string needs escaping (\\, \t, \n)`, excerpt(rest))
	case atComma && len(after) > 0 && (after[0] == '}' || after[0] == ']'):
		return offset, errTrailingComma
	case isComment(rest) || bytes.HasPrefix(rest, []byte("'")):
		return offset, misplaced(rest, "")
	}
	return offset, fmt.Errorf("invalid JSON near %s: %s", excerpt(rest), cause)
}

// misplaced says that rest does not start with what is wanted.
func misplaced(rest []byte, wanted string) error {
	switch {
	case len(rest) == 0:
		return errCutShort
	case isComment(rest):
		return errors.New("JSON allows no comment; remove it")
	case rest[0] == '\'':
		return errors.New("JSON needs double quotes, not single ones")
	}
	return fmt.Errorf("expected %s, but found %s", wanted, excerpt(rest))
}

func isComment(rest []byte) bool {
	return bytes.HasPrefix(rest, []byte("//")) || bytes.HasPrefix(rest, []byte("/*")) || bytes.HasPrefix(rest, []byte("#"))
}

func excerpt(rest []byte) string {
	text := codec.Cut(string(rest[:min(len(rest), 40)]), 30)
	if end := strings.IndexAny(text, "\r\n"); end > 0 {
		text = text[:end]
	}
	return codec.Quote(text)
}

// rewrite copies JSON text, letting outside replace what is not in a string.
// outside returns how many bytes it has used, or 0 to have one copied.
func rewrite(dst, text []byte, outside func(rest []byte) (with string, n int)) []byte {
	for i := 0; i < len(text); {
		if text[i] == '"' {
			start := i
			for i++; i < len(text) && text[i] != '"'; i++ {
				if text[i] == '\\' {
					i++
				}
			}
			i = min(i+1, len(text))
			dst = append(dst, text[start:i]...)
		} else if with, n := outside(text[i:]); n > 0 {
			dst, i = append(dst, with...), i+n
		} else {
			dst, i = append(dst, text[i]), i+1
		}
	}
	return dst
}

// appendCompact appends JSON text without its white space, and otherwise as spelled.
func appendCompact(dst, text []byte) []byte {
	return rewrite(dst, text, func(rest []byte) (string, int) { return "", skipSpace(rest, 0) })
}

// nullForNaN replaces the numbers that Python and GDAL write but JSON lacks.
func nullForNaN(text []byte) []byte {
	return rewrite(nil, text, func(rest []byte) (string, int) {
		for _, word := range []string{"NaN", "Infinity", "-Infinity"} {
			if len(rest) >= len(word) && string(rest[:len(word)]) == word {
				return "null", len(word)
			}
		}
		return "", 0
	})
}

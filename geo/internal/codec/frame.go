package codec

import (
	"regexp"
	"strings"
)

var frame = regexp.MustCompile(`^(\+?---[-+]*|\(\d+ \pL+\)|Time: \d.* ms.*|\d+ rows? in set.*)$`)

// IsFrame reports whether line is a rule, a row count or a timing, as the shells
// of PostgreSQL and MySQL print them round a table.
func IsFrame(line string) bool {
	return line != "" && strings.IndexByte("+-(T123456789", line[0]) >= 0 && frame.MatchString(line)
}

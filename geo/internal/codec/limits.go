package codec

import (
	"errors"
	"fmt"
)

// The limits on input.
const (
	MaxDepth  = 256
	MaxRecord = 256 << 20
	// MaxPositions is more than a record of MaxRecord holds at 16 bytes each, so
	// only text with a digit or two to a number can reach it.
	MaxPositions = 20_000_000
)

// A part takes 72 bytes of memory, but an empty one only 3 of a file. So beyond
// freeParts, a feature's parts must on average be as long as one real position.
const (
	freeParts    = 1_000_000
	bytesPerPart = 16
)

// The errors for input beyond the limits.
var (
	ErrTooDeep          = fmt.Errorf("brackets are nested more than %d deep, which is the limit", MaxDepth)
	ErrTooLong          = fmt.Errorf("one record is longer than the limit of %d MiB; look for a bracket or quote that is never closed, or split the feature", MaxRecord>>20)
	ErrTooManyParts     = errors.New("the feature passes the limit of a million parts that are empty or under 16 bytes long; split or remove it")
	ErrTooManyPositions = errors.New("the feature passes the limit of 20 million positions; split it")
)

// CheckParts enforces the limit on the parts that one feature has in size bytes.
func CheckParts(parts, size int) error {
	if parts > max(freeParts, size/bytesPerPart) {
		return ErrTooManyParts
	}
	return nil
}

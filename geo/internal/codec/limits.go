package codec

import (
	"errors"
	"fmt"

	"github.com/unlap/unlap/geo"
)

// The limits on input.
const (
	MaxDepth  = 256
	MaxRecord = 256 << 20
)

// A part takes 72 bytes of memory and a position 16 or more, but in a file either
// can take 3 or 4. So a feature may have this many of them at any size, and more
// only if they are on average as long as those of real data.
const (
	freeParts, bytesPerPart         = 1_000_000, 16
	freePositions, bytesPerPosition = 5_000_000, 12
)

// The errors for input beyond the limits.
var (
	ErrTooDeep          = fmt.Errorf("brackets are nested more than %d deep, which is the limit", MaxDepth)
	ErrTooLong          = fmt.Errorf("one record is longer than the limit of %d MiB; look for a bracket or quote that is never closed, or split the feature", MaxRecord>>20)
	ErrTooManyParts     = errors.New("the feature passes the limit of a million parts that are empty or under 16 bytes long; split or remove it")
	ErrTooManyPositions = errors.New("the feature passes the limit of 5 million positions that are under 12 bytes long; split it")
)

// CheckParts enforces the limit on the parts that one feature has in size bytes.
func CheckParts(parts, size int) error {
	if parts > max(freeParts, size/bytesPerPart) {
		return ErrTooManyParts
	}
	return nil
}

// CheckPositions enforces the limit on the positions that one feature has in size bytes of text.
func CheckPositions(positions, size int) error {
	if positions > max(freePositions, size/bytesPerPosition) {
		return ErrTooManyPositions
	}
	return nil
}

// CheckEmpty counts a member of a collection if it is empty, and enforces the
// limit on those. Their type's name alone makes them as long as real parts.
func CheckEmpty(member *geo.Geometry, count *int) error {
	if len(member.Coords)+len(member.Parts) == 0 {
		*count++
	}
	return CheckParts(*count, 0)
}

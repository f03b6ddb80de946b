package parquet

import (
	"bytes"
	"errors"
)

// A span is the part of a page that belongs to one job.
type span struct {
	*page
	from, to int
	// value is the number of the first value that is present.
	value int
}

// present counts the values among some levels.
func (p *page) present(leaf *node, from, to int) int {
	if p.defs == nil {
		return to - from
	}
	return bytes.Count(p.defs[from:to], []byte{leaf.def})
}

// A cutter deals out the pages of a chunk by rows.
type cutter struct {
	*chunk
	rest span
}

var errRows = errors.New("its columns do not agree on the rows; the file is damaged")

// cut returns the next so many rows. A row may go on in the next page.
func (c *cutter) cut(rows int) (spans []span, err error) {
	for {
		if c.rest.from == c.rest.to {
			if rows == 0 && c.leaf.rep == 0 {
				return spans, nil
			}
			p, err := c.next()
			if p == nil {
				return spans, err
			}
			c.rest = span{page: p, to: p.size}
		}
		s := c.rest
		if s.reps == nil {
			s.to = min(s.to, s.from+rows)
			rows -= s.to - s.from
		} else {
			for s.to = s.from; s.to < s.size && (rows > 0 || s.reps[s.to] > 0); s.to++ {
				if s.reps[s.to] == 0 {
					rows--
				}
			}
		}
		if s.to > s.from {
			spans = append(spans, s)
		}
		if c.rest.from, c.rest.value = s.to, s.value+s.present(c.leaf, s.from, s.to); s.to < s.size {
			return spans, nil
		}
	}
}

// A cursor steps through the levels and values of one leaf.
type cursor struct {
	span
	later []span
	most  uint8 // the definition level of a value
	// overrun says that a value was asked for that is not there.
	overrun bool
}

func newCursor(leaf *node, spans []span) cursor {
	c := cursor{later: spans, most: leaf.def}
	c.turn()
	return c
}

func (c *cursor) turn() {
	if c.from == c.to && len(c.later) > 0 {
		c.span, c.later = c.later[0], c.later[1:]
	}
}

func (c *cursor) done() bool { return c.from == c.to }

func (c *cursor) def() uint8 {
	if c.done() || c.defs == nil {
		return 0
	}
	return c.defs[c.from]
}

func (c *cursor) rep() uint8 {
	if c.done() || c.reps == nil {
		return 0
	}
	return c.reps[c.from]
}

// skip passes a null or an empty list.
func (c *cursor) skip() {
	if c.done() || c.def() == c.most {
		c.overrun = true
		return
	}
	c.from++
	c.turn()
}

// take returns the next value.
func (c *cursor) take() (value []byte, ok bool) {
	if c.done() || c.def() != c.most {
		c.overrun = true
		return nil, false
	}
	value = c.at(c.value)
	c.from, c.value = c.from+1, c.value+1
	c.turn()
	return value, true
}

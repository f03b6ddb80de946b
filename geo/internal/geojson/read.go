// Package geojson reads and writes GeoJSON (RFC 7946) and its sequences (RFC 8142).
//
// Reading is in two steps, so that it can use every core: a scan that only counts
// brackets cuts the text into runs of whole features, and jobs parse those.
package geojson

import (
	"bytes"
	"context"
	"errors"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

// Format is one JSON document. It shares its reader with Sequence, since people
// give either kind of file the other's extension.
var Format = &codec.Format{
	Name:       "geojson",
	Extensions: []string{".geojson", ".json"},
	Sniff:      func(head []byte) bool { return startsAsJSON(head) && !isSequence(head) },
	Read:       read,
	Stream:     func(out *codec.Output) codec.Stream { return newCollectionWriter(out) },
}

// Sequence is one feature after another.
var Sequence = &codec.Format{
	Name:       "geojsonseq",
	Extensions: []string{".geojsonl", ".ndjson", ".jsonl", ".geojsons", ".geojsonseq"},
	Sniff:      isSequence,
	Read:       read,
	Stream:     func(out *codec.Output) codec.Stream { return sequenceWriter{out} },
}

const recordSeparator = 0x1e

func startsAsJSON(head []byte) bool {
	rest := head[skipSpace(head, 0):]
	return len(rest) > 0 && (rest[0] == '{' || rest[0] == '[') || isComment(rest) && bytes.Contains(rest, []byte(`"type"`))
}

func isSequence(head []byte) bool {
	start := skipSpace(head, 0)
	if start == len(head) || head[start] != '{' {
		return start < len(head) && head[start] == recordSeparator
	}
	end, how := scan(head, start, 0, true)
	return how == closed && skipSpace(head, end) < len(head)
}

type reader struct {
	in       *codec.Input
	w        *codec.Window
	at       int  // how far w.Buf has been scanned
	pending  int  // whole records before at
	features int  // records already emitted
	inside   bool // whether at is in a collection
}

func read(_ context.Context, in *codec.Input) error {
	r := reader{in: in, w: in.Text}
	for {
		c, err := r.peek()
		switch {
		case err != nil:
			return err
		case c == endOfFile:
			return r.flush()
		case c == recordSeparator:
			r.blank()
		case bytes.HasPrefix(r.w.Buf[r.at:], []byte("\ufeff")): // files that were joined with cat
			r.blank()
			r.blank()
			r.blank()
		case c == '{':
			if err := r.record(); err != nil {
				return err
			}
		case c == '[' && r.features+r.pending == 0: // as jq prints the features
			r.blank()
			if err := r.elements(); err != nil {
				return err
			}
			if r.features == 0 {
				return r.fail(errors.New("the file is an empty JSON array, not GeoJSON"))
			}
		case c == ',':
			return r.fail(errors.New("a trailing comma follows the object; remove it, or put the features in a FeatureCollection"))
		default:
			return r.unexpected("a GeoJSON object, which starts with {")
		}
	}
}

const endOfFile = -1

// peek returns the next byte that is not white space.
func (r *reader) peek() (int, error) {
	for {
		// Three bytes are enough to tell a comment or a byte order mark.
		if r.at = skipSpace(r.w.Buf, r.at); r.at+3 <= len(r.w.Buf) || r.w.EOF && r.at < len(r.w.Buf) {
			return int(r.w.Buf[r.at]), nil
		}
		if r.w.EOF {
			return endOfFile, nil
		}
		if err := r.more(); err != nil {
			return 0, err
		}
	}
}

// blank hides a separator, so that a job sees nothing but records.
func (r *reader) blank() {
	r.w.Buf[r.at] = ' '
	r.at++
}

func (r *reader) more() error {
	if err := r.flush(); err != nil {
		return err
	}
	return r.w.More()
}

// flush emits the records that have been scanned.
func (r *reader) flush() error {
	text, line := r.w.Take(r.at)
	run := run{text: text, line: line, first: r.features, count: r.pending, top: !r.inside}
	r.at, r.pending, r.features = 0, 0, r.features+r.pending
	if run.count == 0 {
		return nil
	}
	return r.in.Emit(run.parse)
}

// record passes over the object at r.at. At the top it may be a collection.
func (r *reader) record() error {
	for {
		end, how := scan(r.w.Buf, r.at, 0, !r.inside)
		switch {
		case how == closed:
			r.at = end
			r.pending++
			return nil
		case how == atFeatures:
			return r.collection(end - r.at)
		case how == tooDeep, r.w.EOF, len(r.w.Buf)-r.at > codec.MaxRecord:
			return r.broken("", how)
		}
		if err := r.more(); err != nil {
			return err
		}
	}
}

// collection reads a FeatureCollection whose features start n bytes after r.at.
func (r *reader) collection(n int) error {
	if err := r.flush(); err != nil {
		return err
	}
	head, line := r.w.Take(n)
	var c collection
	if err := r.members(&c, append(head, "]}"...), line); err != nil {
		return err
	}
	if err := r.elements(); err != nil {
		return err
	}
	return r.tail(&c)
}

// tail reads the members that follow the features.
func (r *reader) tail(c *collection) error {
	const reopened = `{"features":[]`
	for {
		end, how := scan(r.w.Buf, 0, 1, false)
		if how == closed {
			tail, line := r.w.Take(end)
			if err := r.members(c, append([]byte(reopened), tail...), line); err != nil {
				return err
			}
			if !c.typed {
				return codec.AtLine(line, errors.New(`the collection has no "type"; add "type":"FeatureCollection"`))
			}
			return nil
		}
		if how == tooDeep || r.w.EOF {
			return r.broken(reopened, how)
		}
		if err := r.w.More(); err != nil {
			return err
		}
	}
}

func (r *reader) members(c *collection, object []byte, line int) error {
	var piece geo.Layer
	run := run{text: object, line: line, first: -1}
	if err := run.each(r.in.Notes, 1, func(p *parser) error { return p.collection(c, &piece) }); err != nil {
		return err
	}
	return r.in.Put(&piece)
}

// elements passes over the array of features, up to and with its bracket.
func (r *reader) elements() error {
	const start, afterFeature, afterComma = 0, 1, 2
	r.inside = true
	defer func() { r.inside = false }()
	for state := start; ; {
		c, err := r.peek()
		switch {
		case err != nil:
			return err
		case c == ']' && state == afterComma:
			return r.fail(errTrailingComma)
		case c == ']':
			r.blank()
			return r.flush()
		case c == ',' && state == afterFeature:
			r.blank()
			state = afterComma
		case state == afterFeature:
			return r.unexpected("a comma or ] after the feature")
		case c != '{':
			return r.unexpected("a feature, which starts with {")
		default:
			if err := r.record(); err != nil {
				return err
			}
			state = afterFeature
		}
	}
}

// fail places err at r.at. Earlier records are parsed first, since a fault in
// one of them may be what misled the scan.
func (r *reader) fail(err error) error {
	if err := r.flush(); err != nil {
		return err
	}
	return codec.AtLine(r.w.Line, err)
}

func (r *reader) unexpected(wanted string) error {
	return r.fail(misplaced(r.w.Buf[r.at:], wanted))
}

// broken finds out why the text at r.at, which follows prefix, never closes.
func (r *reader) broken(prefix string, how ending) error {
	if err := r.flush(); err != nil {
		return err
	}
	if how == tooDeep {
		end, _ := scan(r.w.Buf, 0, min(len(prefix), 1), false)
		r.w.Buf = r.w.Buf[:end]
	}
	text := r.w.Buf
	if prefix != "" {
		text = append([]byte(prefix), text...)
	}
	offset, err := firstFault(text)
	switch {
	case err != errCutShort:
	case how == tooDeep:
		err = codec.ErrTooDeep
	case !r.w.EOF:
		offset, err = 0, codec.ErrTooLong
	}
	return codec.AtLine(r.w.Line+codec.Lines(text[:offset]), err)
}

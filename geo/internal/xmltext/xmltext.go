// Package xmltext reads XML as people save it, within the limits on input.
package xmltext

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"

	"github.com/unlap/unlap/geo/internal/codec"
)

var (
	rootName = regexp.MustCompile(`(?s)^(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*>)*<(?:\w+:)?(\w+)`)
	declared = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)`)
)

// Root returns the name of the first element in a text, or "".
func Root(head []byte) string {
	if match := rootName.FindSubmatch(head[:min(len(head), 64<<10)]); match != nil {
		return string(match[1])
	}
	return ""
}

// A Reader walks a document.
type Reader struct {
	decoder *xml.Decoder
	text    *source
	depth   int
}

// NewReader returns a reader of the text of in.
func NewReader(in *codec.Input) *Reader {
	s := &source{window: in.Text, notes: in.Notes}
	if match := declared.FindSubmatch(in.Text.Buf); match != nil && !bytes.HasPrefix(bytes.ToUpper(match[1]), []byte("UTF")) {
		s.charset, _ = codec.Charset(string(match[1])) // an unknown one is as good as none
	}
	r := &Reader{decoder: xml.NewDecoder(s), text: s}
	r.decoder.Entity = xml.HTMLEntity
	r.decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil }
	return r
}

// A source gives a window's text as UTF-8. Editors change the bytes of a file and leave
// its declaration, so that counts only for text that is not UTF-8 already.
type source struct {
	window  *codec.Window
	notes   *codec.Notes
	charset encoding.Encoding
	ready   []byte
	// record counts the bytes since the last element at the top.
	record int
}

func (s *source) Read(p []byte) (n int, err error) {
	for w := s.window; len(s.ready) == 0; {
		// No character set has > inside another character.
		end := bytes.LastIndexByte(w.Buf, '>') + 1
		if w.EOF {
			end = len(w.Buf)
		}
		switch s.ready, _ = w.Take(end); {
		case end == 0 && w.EOF:
			err = io.EOF
		case end == 0:
			err = w.More()
		case s.charset != nil && !utf8.Valid(s.ready):
			s.ready, err = s.charset.NewDecoder().Bytes(s.ready)
		default:
			s.ready = codec.Mend(s.ready, s.notes)
		}
		if err != nil {
			return 0, err
		}
	}
	n = copy(p, s.ready)
	if s.ready, s.record = s.ready[n:], s.record+n; s.record > codec.MaxRecord {
		return 0, codec.ErrTooLong
	}
	return n, nil
}

// Each calls visit for each child of the open element, or at first for the root, and
// passes over what visit leaves unread. It returns the text between the children.
func (r *Reader) Each(visit func(e *xml.StartElement) error) (text string, err error) {
	var between []byte
	for depth := r.depth; r.depth >= depth; {
		token, err := r.decoder.Token()
		if err == io.EOF {
			break
		} else if err != nil {
			return "", r.explain(err)
		}
		switch t := token.(type) {
		case xml.EndElement:
			r.depth--
		case xml.CharData:
			if r.depth == depth && (between != nil || len(bytes.TrimSpace(t)) > 0) {
				between = append(between, t...)
			}
		case xml.StartElement:
			if r.depth++; r.depth > codec.MaxDepth {
				return "", r.Fault(codec.ErrTooDeep)
			} else if r.depth <= 2 {
				r.text.record = 0
			}
			if r.depth == depth+1 && visit != nil {
				if err := visit(&t); err != nil {
					return "", err
				}
			}
		}
	}
	return string(bytes.TrimSpace(between)), nil
}

// Children is Each for an element whose own text does not matter.
func (r *Reader) Children(visit func(e *xml.StartElement) error) error {
	_, err := r.Each(visit)
	return err
}

// Document calls visit for each child of a root that must have the given name.
func (r *Reader) Document(root string, visit func(e *xml.StartElement) error) error {
	found := false
	err := r.Children(func(e *xml.StartElement) error {
		if found = true; e.Name.Local != root {
			return r.Fault(fmt.Errorf("it starts with the element %s, not %q; --from can name another format", codec.Quote(e.Name.Local), root))
		}
		return r.Children(visit)
	})
	if err == nil && !found {
		return fmt.Errorf("it has no element %q; --from can name another format", root)
	}
	return err
}

func (r *Reader) explain(err error) error {
	syntax, ok := errors.AsType[*xml.SyntaxError](err)
	switch {
	case !ok && strings.HasPrefix(err.Error(), "xml: "):
		return r.Fault(fmt.Errorf("the XML is not valid: %s", codec.Quote(err.Error())))
	case !ok:
		return r.Fault(err)
	case strings.HasPrefix(syntax.Msg, "unexpected EOF"):
		return r.Fault(errors.New("the XML ends inside an element; the file is cut short"))
	case strings.Contains(syntax.Msg, "entity"):
		return r.Fault(fmt.Errorf("the XML is not valid: %s; write & as &amp;", codec.Quote(syntax.Msg)))
	}
	return r.Fault(fmt.Errorf("the XML is not valid: %s", codec.Quote(syntax.Msg)))
}

// Fault places err on the line that has been reached.
func (r *Reader) Fault(err error) error {
	if _, placed := errors.AsType[*codec.Fault](err); placed {
		return err
	}
	line, _ := r.decoder.InputPos()
	return codec.AtLine(line, err)
}

// Attribute returns the value of one, or "".
func Attribute(e *xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// Number reads a finite one. Loggers in some locales write a decimal comma.
func Number(text string) (float64, bool) {
	x, err := strconv.ParseFloat(strings.Replace(strings.TrimSpace(text), ",", ".", 1), 64)
	return x, err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
}

// Position returns the attributes lon and lat.
func (r *Reader) Position(e *xml.StartElement) (lon, lat float64, err error) {
	lon, lonOK := Number(Attribute(e, "lon"))
	lat, latOK := Number(Attribute(e, "lat"))
	if !lonOK || !latOK || math.Abs(lon) > 180 || math.Abs(lat) > 90 {
		err = r.Fault(fmt.Errorf("a %s has lat=%s and lon=%s, which is no place in degrees", e.Name.Local, codec.Quote(Attribute(e, "lat")), codec.Quote(Attribute(e, "lon"))))
	}
	return lon, lat, err
}

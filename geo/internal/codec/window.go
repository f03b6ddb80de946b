package codec

import (
	"bufio"
	"bytes"
	"io"
)

// PieceSize is how much text one job parses: enough to make its queueing cheap,
// and little enough to stay in a core's cache.
const PieceSize = 256 << 10

// A Window is the part of a text that has been read but not yet taken. A reader
// takes the whole records at its start, and asks for more when none is left.
type Window struct {
	Buf []byte
	// EOF says that Buf is all that is left.
	EOF bool
	// Line is the number of the line on which Buf starts.
	Line int

	r       io.Reader
	afterCR bool
}

// NewWindow returns a window on the start of r, whose encoding may be named. Text
// that declares none is passed on as it is, for Mend to look at.
func NewWindow(r io.Reader, encoding string) (*Window, error) {
	buffer := bufio.NewReader(r)
	head, err := buffer.Peek(4)
	if err != nil && err != io.EOF {
		return nil, err
	}
	w := &Window{Line: 1}
	if w.r, err = decoded(buffer, head, encoding); err != nil {
		return nil, err
	}
	err = w.More()
	w.Buf = bytes.TrimLeft(w.Buf, "\ufeff")
	return w, err
}

// More at least doubles Buf, so that scanning an unfinished record afresh each
// time takes linear time in all.
func (w *Window) More() error {
	if len(w.Buf) > MaxRecord {
		return AtLine(w.Line, ErrTooLong)
	}
	size := max(2*len(w.Buf), PieceSize)
	if size >= MaxRecord {
		size = MaxRecord + 2 // room for the end of the line
	}
	buf := make([]byte, size)
	n := copy(buf, w.Buf)
	for n < size && !w.EOF {
		read, err := w.r.Read(buf[n:])
		n += read
		if w.EOF = err == io.EOF; err != nil && !w.EOF {
			return err
		}
	}
	w.Buf = buf[:n]
	return nil
}

// Take hands the first n bytes over to the caller, with the number of their first line.
func (w *Window) Take(n int) (text []byte, line int) {
	text, line = w.Buf[:n:n], w.Line
	w.Buf = w.Buf[n:]
	if n > 0 {
		if w.afterCR && text[0] == '\n' {
			line--
		}
		w.Line = line + Lines(text)
		w.afterCR = text[n-1] == '\r'
	}
	return text, line
}

// Lines counts the line ends in text, of any kind.
func Lines(text []byte) int {
	n := bytes.Count(text, []byte("\n"))
	if returns := bytes.Count(text, []byte("\r")); returns > 0 {
		n += returns - bytes.Count(text, []byte("\r\n"))
	}
	return n
}

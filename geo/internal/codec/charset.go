package codec

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// codePages holds the Windows numbers that no prefix turns into a registered name.
var codePages = map[string]string{
	"65001": "utf-8", "1200": "utf-16le", "1201": "utf-16be", "932": "shift_jis", "936": "gbk",
	"950": "big5", "10000": "macintosh", "10007": "x-mac-cyrillic", "20866": "koi8-r", "21866": "koi8-u", "54936": "gb18030", "28591": "latin1",
	"UTF8SIG": "utf-8", "UTF8BOM": "utf-8", "MACROMAN": "macintosh", "EUCKR": "euc-kr", "EUCJP": "euc-jp",
}

// Charset returns the encoding that has a name, as the web, IANA or a .cpg file spells it.
func Charset(name string) (encoding.Encoding, error) {
	bare := strings.NewReplacer(" ", "", "-", "", "_", "").Replace(strings.ToUpper(strings.TrimSpace(name)))
	for _, prefix := range []string{"ANSI", "OEM", "CP", "WINDOWS", "WIN", "ISO"} {
		bare = strings.TrimPrefix(bare, prefix)
	}
	for _, spelling := range []string{name, codePages[bare], bare, "windows-" + bare, "ibm" + bare, "iso-8859-" + strings.TrimPrefix(bare, "8859")} {
		if e, err := htmlindex.Get(spelling); err == nil && e != encoding.Replacement {
			return e, nil
		}
		if e, err := ianaindex.IANA.Encoding(spelling); err == nil && e != nil {
			return e, nil
		}
	}
	return nil, fmt.Errorf("the encoding %s is unknown; give --encoding a name such as utf-8, windows-1250 or shift_jis", Quote(name))
}

// decoded returns r, which starts with head, as UTF-8, or as it is if it
// declares nothing else. A byte order mark overrules name.
func decoded(r io.Reader, head []byte, name string) (io.Reader, error) {
	charset, err := unmarkedUTF16(head), error(nil)
	if name != "" {
		charset, err = Charset(name)
	}
	switch {
	case err != nil:
		return nil, err
	case bytes.Equal(head, []byte("\xff\xfe\x00\x00")), bytes.Equal(head, []byte("\x00\x00\xfe\xff")): // which BOMOverride lacks
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder().Reader(r), nil
	case charset != unicode.UTF8:
		return transform.NewReader(r, unicode.BOMOverride(charset.NewDecoder())), nil
	case len(head) > 0 && head[0] >= utf8.RuneSelf:
		return transform.NewReader(r, unicode.BOMOverride(transform.Nop)), nil
	}
	return r, nil // to save copying it
}

// unmarkedUTF16 knows UTF-16 by the zeros of two ASCII letters, and otherwise returns UTF-8.
func unmarkedUTF16(head []byte) encoding.Encoding {
	switch {
	case len(head) < 4 || bytes.Count(head, []byte{0}) != 2:
	case head[1] == 0 && head[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case head[0] == 0 && head[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return unicode.UTF8
}

// Mend returns text as UTF-8. Bytes that are not are read as Windows-1252.
func Mend(text []byte, notes *Notes) []byte {
	if utf8.Valid(text) {
		return text
	}
	notes.Add("some text is not UTF-8 and was read as Windows-1252; if names look wrong, give --encoding")
	mended := make([]byte, 0, len(text)+len(text)/8)
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if r == utf8.RuneError && size == 1 {
			// The five unassigned bytes become the controls of the same number, as on Windows.
			if r = charmap.Windows1252.DecodeByte(text[0]); r == utf8.RuneError {
				r = rune(text[0])
			}
		}
		mended, text = utf8.AppendRune(mended, r), text[size:]
	}
	return mended
}

// ZipName returns the name of a file in a zip archive as UTF-8. The format's
// default is code page 437, but the user may have named the archive's own.
func ZipName(name, declared string) string {
	if utf8.ValidString(name) {
		return name
	}
	charset, err := Charset(declared)
	if err != nil {
		charset = charmap.CodePage437
	}
	name, _ = charset.NewDecoder().String(name) // what has no character is replaced
	return name
}

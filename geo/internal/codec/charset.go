package codec

import (
	"bytes"
	"fmt"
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
	"65001": "utf-8", "1200": "utf-16le", "1201": "utf-16be", "932": "shift_jis", "936": "gbk", "949": "euc-kr",
	"950": "big5", "10000": "macintosh", "10007": "x-mac-cyrillic", "20866": "koi8-r", "21866": "koi8-u", "54936": "gb18030", "28591": "latin1",
	"LATIN1": "latin1", "UTF8SIG": "utf-8", "UTF8BOM": "utf-8", "MACROMAN": "macintosh", "EUCKR": "euc-kr", "EUCJP": "euc-jp",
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

// decoderFor returns what turns a text that starts with head into UTF-8, or nil if
// it is undeclared and may be UTF-8 already. A byte order mark overrules name.
func decoderFor(head []byte, name string) (transform.Transformer, error) {
	var declared encoding.Encoding
	if name != "" {
		var err error
		if declared, err = Charset(name); err != nil {
			return nil, err
		}
	}
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		declared = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"):
		declared = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case starts("\xef\xbb\xbf"), declared == unicode.UTF8:
		return nil, nil
	case declared != nil:
	case len(head) >= 4 && head[0] != 0 && head[1] == 0 && head[2] != 0 && head[3] == 0:
		declared = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case len(head) >= 4 && head[0] == 0 && head[1] != 0 && head[2] == 0 && head[3] != 0:
		declared = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	default:
		return nil, nil
	}
	return declared.NewDecoder(), nil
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

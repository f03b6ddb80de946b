package shapefile

import "strings"

// western is left to codec.Mend, because programs declare it whatever they store.
const western = "1252"

// languageIDs gives, for each code page, the values of byte 29 in a dBASE header that name it.
var languageIDs = map[string]string{
	"437":   "\x01\x09\x0b\x0d\x0f\x11\x15\x18\x19\x1b",
	"620":   "\x69",
	"737":   "\x6a\x86",
	"850":   "\x02\x0a\x0e\x10\x12\x14\x16\x1a\x1d\x25\x37",
	"852":   "\x1f\x22\x23\x40\x64\x87",
	"857":   "\x6b\x88",
	"860":   "\x24",
	"861":   "\x67",
	"863":   "\x1c\x6c",
	"865":   "\x08\x17\x66",
	"866":   "\x26\x65",
	"874":   "\x50\x7c",
	"895":   "\x68",
	"932":   "\x13\x7b",
	"936":   "\x4d\x7a",
	"949":   "\x4e\x79",
	"950":   "\x4f\x78",
	"1250":  "\xc8",
	"1251":  "\xc9",
	western: "\x03\x57\x58\x59",
	"1253":  "\xcb",
	"1254":  "\xca",
	"1255":  "\x7d",
	"1256":  "\x7e",
	"1257":  "\xcc",
	"10000": "\x04",
	"10006": "\x98",
	"10007": "\x96",
	"10029": "\x97",
}

// codePage returns the code page of a language id, or "".
func codePage(id byte) string {
	for page, ids := range languageIDs {
		if strings.IndexByte(ids, id) >= 0 {
			return page
		}
	}
	return ""
}

package codec_test

import (
	"strings"
	"testing"

	"github.com/unlap/unlap/geo/internal/codec"
)

func TestAWindowHoldsUTF8(t *testing.T) {
	for _, c := range []struct{ text, encoding, want string }{
		{"\xef\xbb\xbfKö", "shift_jis", "Kö"},
		{"\xff\xfeK\x00\xf6\x00", "utf-8", "Kö"},
		{"\xfe\xff\x00K\x00\xf6", "1252", "Kö"},
		{"K\x00\xf6\x00", "", "Kö"},
		{"\x00K\x00\xf6", "", "Kö"},
		{"\xff\xfe\x00\x00K\x00\x00\x00", "", "K"},
		{"\x00\x00\xfe\xff\x00\x00\x00K", "", "K"},
		{"K\xf6", "utf-8", "K\xf6"}, // for Mend
		{"K\xf6", "ANSI 1252", "Kö"},
		{"K\xf6", "88591", "Kö"},
		{"K\xf6", "Latin-1", "Kö"},
		{"K\x94", "OEM 850", "Kö"},
		{"\x95\\", "932", "表"},
		{"\xb1\xed", "CP936", "表"},
		{"\xb1\xe6", "949", "길"},
		{"\xb1\xe6", "euc_kr", "길"},
	} {
		w, err := codec.NewWindow(strings.NewReader(c.text), c.encoding)
		if err != nil {
			t.Errorf("%s: %v", c.encoding, err)
		} else if string(w.Buf) != c.want {
			t.Errorf("%q as %q gives %q", c.text, c.encoding, w.Buf)
		}
	}
}

func TestMendKeepsWhatIsUTF8(t *testing.T) {
	var notes codec.Notes
	if got := string(codec.Mend([]byte("Köln, K\xf6ln \x80"), &notes)); got != "Köln, Köln €" || notes.Messages() == nil {
		t.Errorf("got %q", got)
	}
}

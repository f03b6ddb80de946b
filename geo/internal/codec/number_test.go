package codec

import (
	"math"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

func TestNumbersAgreeWithStrconv(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for _, text := range rapid.SliceOfN(rapid.StringMatching(`-?(0|[1-9]\d{0,11})(\.\d{1,12})?([eE][-+]?\d)?`), 50, 50).Draw(t, "numbers") {
			want, _ := strconv.ParseFloat(text, 64)
			got, n := CutNumber([]byte(text + ",1"))
			if math.Float64bits(got) != math.Float64bits(want) || n != len(text) {
				t.Fatalf("%s was read as %v, from %d bytes", text, got, n)
			}
			if written := string(AppendNumber(nil, want)); written != strconv.FormatFloat(want, 'f', -1, 64) && written != strconv.FormatFloat(want, 'e', -1, 64) {
				t.Fatalf("%v was written as %s", want, written)
			}
		}
	})
}

func TestCharsetKnowsTheSpellingsOfCPG(t *testing.T) {
	for name, want := range map[string]string{
		"1252": "\xe9", "ANSI 1252": "\xe9", "88591": "\xe9", "ISO 8859-15": "\xe9", "OEM 850": "\x82", "cp437": "\x82", "UTF8": "é", "65001": "é", "mac_roman": "\x8e",
	} {
		charset, err := Charset(name)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := charset.NewDecoder().String(want); got != "é" {
			t.Errorf("%s gave %q (%v)", name, got, err)
		}
	}
}

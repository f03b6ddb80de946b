package words

import "testing"

func TestWords(t *testing.T) {
	for _, c := range [][2]string{
		{Count(0, "line"), "no lines"}, {Count(1, "line"), "1 line"}, {Count(1002003, "line"), "1,002,003 lines"},
		{Figure(0), "0"}, {Figure(0.12345), "0.123"}, {Figure(99.99), "100"}, {Figure(1234.5), "1,235"}, {Figure(1e30), "1e+30"},
		{Length(12.34, true), "12.3 m"}, {Length(2500, true), "2.5 km"}, {Length(2500, false), "2,500 units"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

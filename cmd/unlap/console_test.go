package main

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/unlap/unlap/geo"
)

func TestPrintable(t *testing.T) {
	for text, want := range map[string]string{
		"Café 東京 'x' \\": "Café 東京 'x' \\",
		"\x1b[2Ja":       `\x1b[2Ja`,
		"a\r\nb":         `a\r\nb`,
		"\u009b31m":      `\u009b31m`,
		"\x9b31m":        "\ufffd31m",
		"abc\u202edef":   `abc\u202edef`,
	} {
		if got := printable(text); got != want {
			t.Errorf("printable(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestLabel(t *testing.T) {
	for want, feature := range map[string]geo.Feature{
		`#0`:            {Properties: `{"name":null}`},
		`#0 (id way/7)`: {ID: `"way/7"`},
		`#0 "12"`:       {ID: `7`, Properties: `{"name":"","ref":12}`},
		`#0 "High St"`:  {Properties: `{"ref":"A1","NAME":"High St"}`},
		`#0 "` + strings.Repeat("é", 40) + `…"`: {Properties: geo.Value(`{"name":"` + strings.Repeat("é", 41) + `"}`)},
	} {
		if got := label(&geo.Layer{Features: []geo.Feature{feature}}, 0); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestBarAppearsAfterASecondAndIsErased(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var screen strings.Builder
		b := &bar{out: &screen}
		// after returns what a terminal's line shows once some time has passed.
		after := func(d time.Duration) string {
			time.Sleep(d)
			b.mu.Lock()
			defer b.mu.Unlock()
			drawn := strings.TrimSuffix(screen.String(), "\r")
			return strings.Join(strings.Fields(drawn[strings.LastIndex(drawn, "\r")+1:]), " ")
		}
		b.start()
		b.report("reading", 1)
		if got := after(950 * time.Millisecond); got != "" {
			t.Errorf("too early: %q", got)
		}
		if got := after(barTick); !strings.HasPrefix(got, "reading 99%") {
			t.Errorf("first stage: %q", got)
		}
		b.report("snapping", 0.5)
		b.report("snapping", 0.4)
		if got := after(barTick); !strings.HasPrefix(got, "snapping 50%") {
			t.Errorf("second stage: %q", got)
		}
		b.stop()
		if got := after(time.Second); got != "" {
			t.Errorf("left behind: %q", got)
		}
	})
}

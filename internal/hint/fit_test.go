package hint_test

import (
	"strings"
	"testing"

	"github.com/unlap/unlap/internal/hint"
	"github.com/unlap/unlap/internal/lanes/fit"
)

func TestOverloadNamesOnlyAGapThatWouldPartTheLines(t *testing.T) {
	const gap, snap = 3, 0.1
	for spacing, want := range map[float64]string{1: "", 0.25: "there is room for --gap 0.7", 0.001: "would make them coincide"} {
		got := hint.Overload(fit.Fit{{Length: 8, Spacing: 1}, {Length: 2, Spacing: spacing}}, gap, snap, false)
		if !strings.HasSuffix(got, want) || want == "" && got != "" {
			t.Errorf("with a fifth of the lanes %g gaps apart: got %q, want %q", spacing, got, want)
		}
	}
}

func TestOverloadBlamesATightShiftBeforeTheLines(t *testing.T) {
	if got := hint.Overload(fit.Fit{{Length: 1, Spacing: 0.3}}, 20, 8, true); !strings.Contains(got, "--max-shift") || strings.Contains(got, "--snap") {
		t.Errorf("got %q", got)
	}
}

package main

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/unlap/unlap/internal/hint"
)

func TestOnlyASlowRunGetsEarlyHints(t *testing.T) {
	for delay, want := range map[time.Duration]string{0: "hint: try this\n", time.Hour: ""} {
		var said strings.Builder
		ctx, done := newConsole(&said).withEarlyHints(t.Context(), delay)
		asked := make(chan struct{})
		hint.Offer(ctx, func(context.Context) string {
			close(asked)
			return "try this"
		})
		if want != "" {
			<-asked
		}
		if done(); said.String() != want {
			t.Errorf("with a delay of %v it said %q, want %q", delay, said.String(), want)
		}
	}
}

package par

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestForCoversEachIndexOnce(t *testing.T) {
	visits := make([]int, 1000)
	err := For(t.Context(), len(visits), 7, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			visits[i]++
		}
	})
	if err != nil || slices.Min(visits) != 1 || slices.Max(visits) != 1 {
		t.Errorf("error %v, visits from %d to %d", err, slices.Min(visits), slices.Max(visits))
	}
}

func TestForStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	if err := For(ctx, 1<<40, 1, func(_, _, _ int) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestForHandsAPanicToItsCaller(t *testing.T) {
	defer func() {
		if cause := recover(); !strings.Contains(fmt.Sprint(cause), "broken") {
			t.Errorf("recovered %v", cause)
		}
	}()
	_ = For(t.Context(), 1<<40, 1, func(worker, _, _ int) {
		if worker == Workers()-1 {
			panic("broken")
		}
	})
}

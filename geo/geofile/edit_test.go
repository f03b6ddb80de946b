package geofile_test

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/geofile"
)

func TestEditStreamsInBatches(t *testing.T) {
	const lines = 100_000
	var out bytes.Buffer
	batches, seen := 0, 0
	opts := geofile.Options{Stdin: strings.NewReader(strings.Repeat("LINESTRING (0 0, 1 1)\n", lines)), Stdout: &out}
	format, err := geofile.Edit(t.Context(), []string{"-"}, "-", opts, func(batch *geo.Layer) (*geo.Layer, error) {
		for i := range batch.Features {
			if batch.Number(i) != seen {
				return nil, errors.New("the features are misnumbered")
			}
			batch.Features[i].Geometry.Coords[3], seen = 7, seen+1
		}
		batches++
		return batch, nil
	})
	must(t, err)
	if edited := strings.Count(out.String(), "1 7)"); format != "wkt" || edited != lines || batches < 3 {
		t.Errorf("%d lines of %s were edited, in %d batches", edited, format, batches)
	}
}

func TestScanStreamsInBatches(t *testing.T) {
	const lines = 100_000
	batches, seen := 0, 0
	opts := geofile.Options{Stdin: strings.NewReader(strings.Repeat("LINESTRING (0 0, 1 1)\n", lines))}
	format, err := geofile.Scan(t.Context(), []string{"-"}, opts, func(batch *geo.Layer) error {
		if len(batch.Features) > 0 && batch.Number(0) != seen {
			return errors.New("the features are misnumbered")
		}
		batches, seen = batches+1, seen+len(batch.Features)
		return nil
	})
	if must(t, err); format != "wkt" || seen != lines || batches < 3 {
		t.Errorf("%d lines of %s came in %d batches", seen, format, batches)
	}
}

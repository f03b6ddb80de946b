package table_test

import (
	"context"
	"fmt"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/table"
)

func ExampleColumns() {
	layer := &geo.Layer{Features: []geo.Feature{{Properties: `{"lanes":2,"ref":1}`}, {Properties: `{"ref":"A1","REF":true}`}}}
	var columns table.Columns
	var notes codec.Notes
	if err := columns.Infer(context.Background(), layer, &notes); err != nil {
		return
	}
	columns.Rename(new(table.Names), &notes)
	for _, c := range columns.List {
		fmt.Println(c.Name, c.Type)
	}
	fmt.Println(notes.Messages()[0])
	// Output:
	// lanes MEDIUMINT
	// ref TEXT
	// REF_2 BOOLEAN
	// the values in "ref" are of mixed types, and are written as text
}

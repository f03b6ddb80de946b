package rows_test

import (
	"fmt"
	"strings"

	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/rows"
)

func ExampleReader() {
	window, _ := codec.NewWindow(strings.NewReader("A,\"say \"\"hi\"\"\"\r\n\r\nB,LINESTRING (0 0, 1 1)\rC,\"open"), "")
	r := rows.Reader{Dialect: rows.Dialect{Separator: ','}, W: window, Notes: new(codec.Notes)}
	for {
		row, err := r.Next()
		if err != nil {
			fmt.Printf("%.23s\n", err)
			break
		}
		fmt.Printf("%d %q\n", row.Line, row.Cells)
	}
	// Output:
	// 1 ["A" "say \"hi\""]
	// 3 ["B" "LINESTRING (0 0, 1 1)"]
	// a quote is never closed
}

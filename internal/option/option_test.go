package option_test

import (
	"errors"
	"fmt"

	"github.com/unlap/unlap/internal/option"
)

func ExampleErrorf() {
	err := fmt.Errorf("city.gpkg: %w", option.Errorf("--layer", "there are %d layers; choose one with --layer", 2))
	if bad, ok := errors.AsType[*option.Error](err); ok {
		fmt.Println(bad.Flag)
	}
	fmt.Println(err)
	// Output:
	// --layer
	// city.gpkg: there are 2 layers; choose one with --layer
}

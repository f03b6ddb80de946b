package codec

import (
	"strings"

	"github.com/unlap/unlap/geo"
)

// Items returns the elements of a valid JSON array, and nothing for other values.
func Items(array geo.Value) (items []geo.Value) {
	if array == "" || array[0] != '[' {
		return nil
	}
	for i, start, depth := 1, 1, 0; i < len(array); i++ {
		switch c := array[i]; {
		case c == '"':
			for i++; i < len(array) && array[i] != '"'; i++ {
				if array[i] == '\\' {
					i++
				}
			}
		case c == '[' || c == '{':
			depth++
		case depth > 0 && (c == ']' || c == '}'):
			depth--
		case depth == 0 && (c == ',' || c == ']'):
			if item := strings.TrimSpace(string(array[start:i])); item != "" {
				items = append(items, geo.Value(item))
			}
			start = i + 1
		}
	}
	return items
}

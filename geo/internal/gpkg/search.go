package gpkg

import (
	"fmt"

	"github.com/unlap/unlap/geo/internal/codec"
)

// A selection is the rows that the spatial index finds. The zero value is every row.
type selection struct {
	where   string
	args    []any
	numbers []int // of those rows, among all
}

// search selects the rows whose bounds meet the wanted box, if the layer has an
// index that triggers keep true.
func (s *source) search(db *database, in *codec.Input) (found selection) {
	box, index := in.Box, indexName(s.Name, s.geometry)
	if box == nil || !box.Has(0) || s.key == "" || !db.has(index+"_node") || !db.has(index+"_insert") {
		return found
	}
	key, layer := quote(s.key), quote(s.Name)
	found.where = fmt.Sprintf(" WHERE %s IN (SELECT id FROM %s WHERE maxx >= ? AND minx <= ? AND maxy >= ? AND miny <= ?)", key, quote(index))
	found.args = []any{box.Min[0], box.Max[0], box.Min[1], box.Max[1]}
	in.Count = int(db.number("SELECT count(*) FROM " + layer))
	// Keys may have gaps, so each row's number comes from counting the rows since the last one found.
	number := -1
	db.each(fmt.Sprintf(`SELECT (SELECT count(*) FROM %[2]s l WHERE l.%[1]s BETWEEN found.low AND found.high)
		FROM (SELECT %[1]s high, lag(%[1]s + 1, 1, -9223372036854775808) OVER (ORDER BY %[1]s) low FROM %[2]s %[3]s) found ORDER BY found.high`,
		key, layer, found.where), found.args, func(cells []any) error {
		number += int(sum(cells))
		found.numbers = append(found.numbers, number)
		return nil
	})
	return found
}

package wkx

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/twpayne/go-geom/encoding/wkt"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

// Sound text is changed a token at a time. Whatever go-geom still reads must mean the same here.
func TestParserAgreesWithGoGeom(t *testing.T) {
	seeds := []string{
		"POINT M ( 1 2 3 )",
		"LINESTRING ( 0.1 -2e3 , 1 2 , 3 4 )",
		"MULTIPOINT Z ( ( 1 2 3 ) , 4 5 6 , EMPTY )",
		"MULTILINESTRING ( ( 1 2 3 4 , 5 6 7 8 ) , ( 1 2 3 4 , 5 6 7 8 ) )",
		"MULTIPOLYGON ( ( ( 0 0 , 1 0 , 1 1 , 0 0 ) ) , EMPTY )",
		"GEOMETRYCOLLECTION M ( POINT M ( 1 2 3 ) , GEOMETRYCOLLECTION M ( LINESTRING M ( 1 2 3 , 4 5 6 ) ) )",
	}
	spare := []string{"", "", "(", ")", ",", "7", "7 7", "Z", "M", "ZM", "EMPTY", "POINT", "POLYGON", "MULTILINESTRING"}
	random := rand.New(rand.NewPCG(1, 2))
	compared := 0
	for range 5000 {
		tokens := strings.Fields(seeds[random.IntN(len(seeds))])
		for range random.IntN(3) {
			tokens[random.IntN(len(tokens))] = spare[random.IntN(len(spare))]
		}
		text := strings.Join(tokens, " ")
		got, err := Parse(text, new(geo.CRS), new(codec.Slab))
		theirs, refused := wkt.Unmarshal(text)
		if refused != nil {
			continue
		}
		compared++
		want, _ := Text(new(geo.FromGeom(theirs)), new(codec.Notes))
		if ours, _ := Text(&got, new(codec.Notes)); err != nil || ours != want {
			t.Fatalf("%s gave %s, %v; want %s", text, ours, err, want)
		}
	}
	if compared < 1000 {
		t.Errorf("only %d texts were compared", compared)
	}
}

//go:build unix

package plot_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
)

// town has a street with an undershoot, an overshoot and four doubled side
// streets, and an island.
func town() *geo.Layer {
	layer := layerOf(
		line(`{"name":"High Street","code":"H1"}`, 0, 0, 200, 0, 220, 0, 240, 0, 260, 0, 300, 0),
		line(`{"name":"Short Lane","code":"S2"}`, 50, 80, 50, 3),
		line(`{"name":"Long Lane"}`, 120, 80, 120, -2),
		line(`{"name":"Island"}`, 20, -60, 50, -60))
	for x := 200.0; x < 280; x += 20 {
		layer.Features = append(layer.Features, line("", x, 0, x, -80), line("", x, -80, x, 0))
	}
	layer.CRS.EPSG = 25833
	return layer
}

var repairs = unlap.CleanOptions{MergeOptions: unlap.MergeOptions{Options: planar}, Extend: 5, Trim: 5, MinComponent: 50, Nodes: true, Changes: true}

func changesAreFiltered(b *browser) {
	b.show(desk, b.page(unlap.Clean(b.Context(), town(), repairs)))
	b.screenshot("clean")
	b.wantText("#headline", "Lines 12 → 13 Junctions 4 → 6 Dead ends 12 → 8 Components 4 → 1")
	b.wantText("#kinds button", "extended 1 | trimmed 1 | dropped 1 | merged 4")
	b.wantText("#list small", "extended, 3 m | trimmed, 2 m | dropped, 30 m")
	b.want("map.rings.length === 3 && map.nodes.length === 14")
	b.press("#kinds :nth-child(4)")
	b.want("list.items.length === 4 && map.rings.every(ring => ring.kind.name === 'merged')")
	b.press("#kinds :nth-child(1)")
	b.press("#kinds :nth-child(4)")
	b.press("#list button")
	b.wantText("#card", "1 of 1", "Short Lane", "A dead end was run on to a line")
	// The gap shows in Before, and what fills it in After.
	b.want("map.hasLines(selection.item)")
	b.keys("b")
	b.want("!map.hasLines(selection.item)")
	b.keys("a", "Escape", "0")
	b.pressAt(b.pixel(0, 0))
	b.wantText("#details", "Dead end", "degree 1")
}

func faultsAreFiltered(b *browser) {
	faults := []unlap.Fault{unlap.Undershoots, unlap.Overshoots, unlap.Islands}
	b.show(phone, b.page(unlap.Check(b.Context(), town(), unlap.CheckOptions{Options: planar, For: faults, SourceID: "code"})))
	b.wantText("#verdict.no", "Failed: 1 undershoot, 1 overshoot, ")
	b.press("#kinds :first-child")
	b.want("map.rings.length === 1")
	b.press("#list button")
	b.wantText("#card", "1 of 1", "undershoot, 3 m", "50, 3", "Ids: H1, S2")
}

func unmatchedIsListed(b *browser) {
	onto := unlap.Onto{Base: layerOf(line(`{"bikes":0}`, 0, 0, 300, 0), line("", 300, 0, 300, 200), line("", 400, 0, 500, 0)), Reach: 10}
	tracks := layerOf(line(`{"name":"On the road","bikes":7}`, 0, 0, 300, 0), line(`{"name":"In the park"}`, 100, 100, 200, 100))
	tracks.Numbers = []int{4, 9}
	for _, page := range []page{
		b.page(unlap.Match(b.Context(), tracks, unlap.MatchOptions{Options: planar, Onto: onto})),
		b.page(unlap.Separate(b.Context(), tracks, unlap.SeparateOptions{Options: planar, Onto: onto})),
		b.page(unlap.Merge(b.Context(), tracks, unlap.MergeOptions{Options: planar, Onto: onto, Sum: []string{"bikes"}})),
	} {
		b.show(desk, page)
		b.wantText("#verdict", "Placed 75% of the length")
		b.wantText("#list li", "#9 “In the park” unmatched, 100 units")
		b.want("base.length === (data.merged ? 3 : 2)")
		b.pressAt(b.pixel(150, 0))
		b.wantText("#details", "#4 “On the road”")
	}
	b.wantText("#legend", "_bikes 7 none")
}

func TestSVGShowsTheChangesAndTheFigures(t *testing.T) {
	result, err := unlap.Clean(t.Context(), town(), repairs)
	var picture bytes.Buffer
	if err != nil || result.WriteSVG(&picture, "") != nil {
		t.Fatal(err)
	}
	text := strings.ReplaceAll(picture.String(), "\u00a0", " ")
	for _, want := range []string{`<g class="extended"`, `<g class="nodes"`, "dropped (1)", "merged (4)", "Dead ends: 12 → 8.", "Components: 4 → 1.", "50 m<"} {
		if !strings.Contains(text, want) {
			t.Errorf("the picture lacks %q", want)
		}
	}
}

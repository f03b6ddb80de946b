//go:build unix

package plot_test

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
)

const (
	title   = "unlap separate a-network-with-a-rather-long-name-2031-timetable.geojson"
	hostile = `</script><script>document.title="run"</script><!-- & <b>`
)

// TestPageInChromium runs each test of the page on a fresh load, in one browser.
func TestPageInChromium(t *testing.T) {
	b := startBrowser(t)
	for _, test := range []struct {
		name string
		run  func(*browser)
	}{
		{"a tap after a fresh load names the line", tapNamesTheLine},
		{"a phone shows it all at a finger's size", phoneFits},
		{"fingers pan, pinch and step", fingersMove},
		{"the mouse pans and zooms, and closes the tip", mouseMoves},
		{"before and after", layersDiffer},
		{"text stays text", textStaysText},
		{"a conflict has a place to copy", placeIsCopied},
		{"lines on top of each other can all be read", stackIsRead},
		{"a ring in After is at the crossing", ringIsAtTheCrossing},
		{"lanes of routes keep their names", routesKeepTheirNames},
		{"the verdict, and why conflicts outnumber crossings", verdictIsGiven},
		{"a route is pinned whole", routeIsPinned},
		{"the legend tells routes apart, and can be searched", legendIsSearched},
		{"a white route shows", whiteShows},
		{"widths follow the sum", widthsFollowTheSum},
		{"offsets show as lanes", offsetsShowAsLanes},
		{"keys reach findings and lines", keysReachAll},
		{"the scale bar knows metres", scaleKnowsMetres},
		{"the changes of clean, by kind", changesAreFiltered},
		{"the faults of a network, by kind", faultsAreFiltered},
		{"what was left unmatched", unmatchedIsListed},
		{"many findings", manyFindings},
		{"nothing to show", nothingToShow},
	} {
		t.Run(test.name, func(t *testing.T) {
			b.T = t
			test.run(b)
		})
	}
	b.T = t
}

func line(properties string, coords ...float64) geo.Feature {
	return geo.Feature{Properties: geo.Value(properties), Geometry: geo.Geometry{Type: geo.LineString, Coords: coords}}
}

func layerOf(features ...geo.Feature) *geo.Layer { return &geo.Layer{Features: features} }

var planar = unlap.Options{Units: unlap.Planar}

type page = func(io.Writer, string) error

func (b *browser) page(result *unlap.Result, err error) page {
	b.Helper()
	b.must(err)
	return result.WriteHTML
}

func (b *browser) lanes(opts unlap.SeparateOptions, features ...geo.Feature) page {
	b.Helper()
	opts.Options, opts.Join, opts.Gap = planar, unlap.JoinNone, 4
	return b.page(unlap.Separate(b.Context(), layerOf(features...), opts))
}

// swap has a red and a blue line that share a street and leave it on swapped sides.
func swap() []geo.Feature {
	return []geo.Feature{
		line(`{"name":"Red","color":"#f00"}`, 0, 60, 40, 0, 260, 0, 300, -60),
		line(`{"name":"Blue","stroke":"blue"}`, 0, -60, 40, 0, 260, 0, 300, 60),
	}
}

// pixel returns where in the window a point of a planar scene is.
func (b *browser) pixel(x, y float64) [2]float64 {
	return eval[[2]float64](b, fmt.Sprintf(`(([px, py], box) => [px + box.x, py + box.y])(
		map.view.pixel((%g - data.corner[0]) / data.step, (data.corner[1] - %g) / data.step), map.canvas.getBoundingClientRect())`, x, y))
}

// across names the colours that a screenshot has from north to south, near a point.
func (b *browser) across(name string, x, y float64) string {
	names := map[color.RGBA]string{{255, 0, 0, 255}: "red", {0, 0, 255, 255}: "blue", {255, 255, 255, 255}: "white"}
	at, picture, met := b.pixel(x, y), b.screenshot(name), ""
	ratio := picture.Bounds().Dx() / b.on.width
	for row := ratio * int(at[1]-20); row < ratio*int(at[1]+20); row++ {
		c := color.RGBAModel.Convert(picture.At(ratio*int(at[0]), row)).(color.RGBA)
		seen := names[c]
		if max(c.R, c.G, c.B) < 190 {
			seen = "dark"
		}
		if seen != "" && !strings.HasSuffix(met, seen) {
			met += " " + seen
		}
	}
	return strings.TrimSpace(met)
}

// ladder has rungs that cross a rail, so that there are conflicts to list.
func ladder(rungs int) (features []geo.Feature) {
	for i := range rungs {
		y := 40 * float64(i)
		features = append(features, line(fmt.Sprintf(`{"name":"Rung %d of the long way round by the harbour"}`, i), 0, y, 40*float64(rungs), y))
	}
	return append(features, line(`{"name":"Rail"}`, 10, -20, 10, 40*float64(rungs)))
}

func tapNamesTheLine(b *browser) {
	const rungs = 8
	page := b.lanes(unlap.SeparateOptions{}, ladder(rungs)...)
	for _, i := range []int{0, 3, 7} {
		b.show(phone, page)
		// The pixel comes from the box on the screen, not from what the map believes.
		at := eval[[2]float64](b, fmt.Sprintf(`((box, scale) => [box.x + box.width/2,
			box.y + box.height/2 + ((data.corner[1] - %d) / data.step - data.height/2) * scale(box)])(
			map.canvas.getBoundingClientRect(), box => Math.min(box.width / data.width, box.height / data.height))`, 40*i))
		b.pressAt([2]float64{at[0] - 20, at[1] + 5})
		b.wantText("#details > .entry", fmt.Sprintf("Rung %d ", i))
		b.want("map.canvas.height === Math.ceil(2 * map.canvas.clientHeight) && byId('tip').hidden")
	}
	b.screenshot("phone-tap")
}

func phoneFits(b *browser) {
	const (
		large = `[...document.querySelectorAll("button, input, summary")].filter(e => e.checkVisibility())
			.every(e => e.offsetHeight >= 44 && e.offsetWidth >= 44)`
		whole = `[...document.querySelectorAll("html, h1, #verdict, #list button, #details")].every(e => e.scrollWidth <= e.clientWidth) &&
			[...document.querySelectorAll("h1, #list button")].every(e => e.scrollHeight <= e.clientHeight + 1)`
	)
	b.show(phone, b.lanes(unlap.SeparateOptions{}, ladder(8)...))
	b.screenshot("phone")
	b.wantText("h1", title)
	b.wantText("#list li:first-child", "#0 “Rung 0 of the long way round by the harbour”, #8 “Rail”")
	b.want(large + " && " + whole + " && innerWidth === 390 && map.view.height > 280")
	b.press("#list button")
	b.want(large + " && " + whole)
	b.press("#close")
	b.press("#fold")
	b.want("map.view.height > 530 && map.view.height === map.canvas.clientHeight")
}

func fingersMove(b *browser) {
	b.show(phone, b.lanes(unlap.SeparateOptions{}, ladder(8)...))
	from, scale := b.pixel(160, 140), eval[float64](b, "map.view.scale")
	b.touch("touchStart", from)
	b.touch("touchMove", [2]float64{from[0] + 30, from[1] - 40})
	b.touch("touchEnd")
	at := b.pixel(160, 140)
	if math.Hypot(at[0]-from[0]-30, at[1]-from[1]+40) > 1 {
		b.Errorf("a finger moved %v to %v", from, at)
	}
	b.touch("touchStart", [2]float64{at[0] - 30, at[1]}, [2]float64{at[0] + 30, at[1]})
	b.touch("touchMove", [2]float64{at[0] - 60, at[1]}, [2]float64{at[0] + 60, at[1]})
	b.touch("touchEnd")
	b.want(fmt.Sprintf("Math.abs(map.view.scale / %g - 2) < 0.01 && !selection", scale))

	b.press("#fit")
	b.pressAt(b.pixel(10, 80))
	b.wantText("#card", "3 of 8", "Rung 2")
	b.press("#next")
	b.wantText("#card", "4 of 8", "Rung 3", "10, 120")
	b.screenshot("phone-conflict")
}

func mouseMoves(b *browser) {
	b.show(desk, b.lanes(unlap.SeparateOptions{}, ladder(8)...))
	from := b.pixel(160, 120)
	to := [2]float64{from[0] - 100, from[1] + 40}
	b.drag(from, to)
	if at := b.pixel(160, 120); math.Hypot(at[0]-to[0], at[1]-to[1]) > 1 {
		b.Errorf("a drag to %v ended at %v", to, at)
	}
	for _, zoom := range []func(){
		func() { b.keys("+") },
		func() { b.mouse("mouseWheel", b.pixel(160, 120), object{"deltaX": 0, "deltaY": -60}) },
	} {
		scale := eval[float64](b, "map.view.scale")
		b.mouse("mouseMoved", b.pixel(160, 120), object{})
		b.wantText("#tip", "Rung 3 ")
		zoom()
		b.want(fmt.Sprintf("map.view.scale > %g && byId('tip').hidden", scale))
	}
}

func layersDiffer(b *browser) {
	b.show(desk, b.lanes(unlap.SeparateOptions{}, swap()...))
	if got := b.across("after", 150, 0); got != "red blue" && got != "blue red" {
		b.Errorf("After shows %q", got)
	}
	b.press("#before")
	if got := b.across("before", 150, 0); got != "blue" {
		b.Errorf("Before shows %q", got)
	}
}

func textStaysText(b *browser) {
	lines := swap()
	lines[0].Properties = `{"name":` + geo.String(hostile) + `,"big":9007199254740993,"empty":null}`
	lines[0].ID = geo.String("way/7")
	page := b.lanes(unlap.SeparateOptions{}, lines...)
	b.show(desk, func(w io.Writer, _ string) error { return page(w, hostile) })
	b.pressAt(b.pixel(10, 45))
	b.wantText("#details", hostile, "big 9007199254740993", "empty null", "feature id way/7")
	b.want("document.title.startsWith('</script>') && document.scripts.length === 2")
}

func (b *browser) clipboard() string {
	b.call("Browser.grantPermissions", object{"permissions": []string{"clipboardReadWrite"}}, nil)
	return eval[string](b, "navigator.clipboard.readText()")
}

func placeIsCopied(b *browser) {
	bridge := layerOf(line("", 13.4, 52.5, 13.42, 52.5), line("", 13.41234, 52.49, 13.41234, 52.51))
	b.show(desk, b.page(unlap.Check(b.Context(), bridge, unlap.CheckOptions{})))
	b.press("#list button")
	for button, want := range map[string]string{"#copy": "13.41234, 52.5", "#wkt": "POINT (13.41234 52.5)"} {
		if b.press(button); b.clipboard() != want {
			b.Errorf("%s copied %q, want %q", button, b.clipboard(), want)
		}
	}
	// The place on a line is worked out from the map.
	b.press("#tab-lines")
	b.press("#list button")
	if b.keys("c"); b.clipboard() != "13.41, 52.5" {
		b.Errorf("the key copied %q", b.clipboard())
	}
	b.wantText("#scale", " m")
}

func stackIsRead(b *browser) {
	b.show(desk, b.lanes(unlap.SeparateOptions{}, append(swap(), line(`{"name":"Green","trips":7}`, 100, 0, 200, 0))...))
	b.press("#before")
	b.pressAt(b.pixel(150, 0))
	b.wantText("#card", "1 of 3 here", "Green", "trips 7")
	b.press("#next")
	b.wantText("#card", "2 of 3 here", "stroke blue")
	b.keys("n")
	b.wantText("#card", "3 of 3 here", "color #f00")

	b.press("#list button")
	b.press("#details details:last-of-type summary")
	b.wantText("#details", "Red", "stroke blue")
}

// onItsLanes says that the selected finding's ring is on the lane of each of its features.
const onItsLanes = `(near => map.lit.length === 2 && map.lit.every(lane => near.includes(lane)))(
	map.view.shapesAt(layers[AFTER], ...map.view.pixel(...selection.item.at[AFTER]), 0.5).map(hit => hit.item))`

func ringIsAtTheCrossing(b *browser) {
	// Lanes that change sides at either end of the street, whichever the conflict names.
	for _, x := range []float64{40, 260} {
		result, err := unlap.Separate(b.Context(), layerOf(swap()...), unlap.SeparateOptions{Options: planar, Join: unlap.JoinNone, Gap: 4})
		b.must(err)
		result.Layer = layerOf(line("", 0, 60, x-2, 2, x+2, -2, 300, -60), line("", 0, -60, x-2, -2, x+2, 2, 300, 60))
		b.show(desk, result.WriteHTML)
		b.keys("n")
		b.want(onItsLanes)
		b.wantText("#place", fmt.Sprintf("%g, 0", x))
		if result.Report.Conflicts[0].At[0] != x {
			b.wantText("#details", "220 units from its place in Before")
			b.screenshot("crossing")
			b.keys("b")
			b.wantText("#place", fmt.Sprintf("%g, 0", 300-x))
			b.want("(([px]) => px > 0 && px < freeWidth())(map.view.pixel(...selection.item.at[BEFORE]))")
		}
	}
}

// routes has three shapes of route A, and then B and C, which swap sides.
func routes() []geo.Feature {
	lines := swap()
	lines[0].Properties, lines[1].Properties = `{"line":"B","name":"to the zoo"}`, `{"line":"C","name":"to the port"}`
	return append([]geo.Feature{
		line(`{"line":"A","route":"A","color":"red"}`, 0, 100, 100, 100),
		line(`{"line":"A","route":"A","color":"red"}`, 100, 100, 200, 100),
		line(`{"line":"A","route":"A","color":"red"}`, 200, 100, 300, 100),
	}, lines...)
}

func routesKeepTheirNames(b *browser) {
	b.show(desk, b.lanes(unlap.SeparateOptions{LaneBy: "line"}, routes()...))
	b.press("#list button")
	b.wantText("#list", "#3 “B”, #4 “C”")
	b.want(onItsLanes + " && map.lit.map(lane => attributes(lane)[0][1]).join() === 'B,C'")
	b.keys("Escape", "0")
	b.pressAt(b.pixel(10, 45))
	b.wantText("#details", "#3 “B”", "to the zoo")
	b.keys("Escape", "0")
	b.pressAt(b.pixel(50, 100))
	b.wantText("#details", "#0 “A”", "Made from 3 features")
}

func verdictIsGiven(b *browser) {
	b.show(phone, b.page(unlap.Check(b.Context(), layerOf(swap()...), unlap.CheckOptions{Options: planar})))
	b.wantText("#verdict.no", "No: the lines need at least 1 crossing")
	b.show(phone, b.page(unlap.Check(b.Context(), layerOf(swap()[0], swap()[0]), unlap.CheckOptions{Options: planar})))
	b.wantText("#verdict:not(.no)", "Yes: the lines can be pulled apart")

	result, err := unlap.Separate(b.Context(), layerOf(ladder(2)...), unlap.SeparateOptions{Options: planar})
	b.must(err)
	result.Layer.Features[0].Geometry.Coords[0], result.Report.Crossings = 15, 1 // as if the gap had pushed a tip back
	b.show(desk, result.WriteHTML)
	b.wantText("#verdict", "Some lines must cross", "have 1 crossing.")
	b.wantText("#remark", "1 crossing for 2 conflicts", "the gap moves some lines clear")
	b.want("map.rings.length === 1")
	b.keys("n")
	b.wantText("#details", "the lanes do not cross here")
}

func routeIsPinned(b *browser) {
	b.show(desk, b.lanes(unlap.SeparateOptions{}, routes()...))
	b.pressAt(b.pixel(50, 100))
	b.mouse("mouseMoved", b.pixel(10, 45), object{})
	b.mouse("mouseMoved", b.pixel(100, 60), object{})
	b.drag(b.pixel(100, 60), b.pixel(20, -40))
	b.wantText("#details", "#0 “A”", "2 more features of “A”")
	for _, layer := range []string{"a", "b"} {
		b.keys(layer)
		if near, far := b.across("pinned-"+layer, 150, 100), b.across("pinned-"+layer, 250, 100); !strings.Contains(near, "red") || far != near {
			b.Errorf("the route's other shapes show as %q and %q", near, far)
		}
		b.want("map.lit.length === 3")
	}
}

func legendIsSearched(b *browser) {
	var lines []geo.Feature
	for i := range 52 {
		lines = append(lines, line(fmt.Sprintf(`{"route":"%d","depot":"Zürich %c"}`, 26-i/2, 'a'+i/2), 0, float64(i), 100, float64(i)))
	}
	b.show(desk, b.page(unlap.Check(b.Context(), layerOf(lines...), unlap.CheckOptions{Options: planar})))
	b.screenshot("legend")
	b.wantText("#list li", "1 2 features | 2 2 features | 3 2 features")
	b.want("new Set([...document.querySelectorAll('#list .stroke')].map(e => e.style.color)).size === 26")
	b.keys("/", "6")
	b.wantText("#list li", "6 2 features | 16 2 features | 26 2 features")
	b.keys("Enter")
	b.wantText("#details", "#40 “6”")
	b.keys(strings.Split("/zurich c", "")...)
	if got := b.text("#list li"); got != "24 2 features" {
		b.Errorf("a search of the attributes found %q", got)
	}
}

func whiteShows(b *browser) {
	b.show(phone, b.lanes(unlap.SeparateOptions{}, line(`{"color":"FFFFFF"}`, 0, 0, 50, 0)))
	if got := b.across("white", 10, 0); got != "dark white dark" {
		b.Errorf("a white route shows as %q", got)
	}
}

func widthsFollowTheSum(b *browser) {
	var columns string
	for i := range 30 {
		columns += fmt.Sprintf(`"column%d":0,`, i)
	}
	trip := func(riders int, y float64) geo.Feature {
		return line(fmt.Sprintf(`{%s"riders":%d}`, columns, riders), 0, y, 100, y)
	}
	trips := layerOf(trip(5, 0), trip(5, 0), trip(10, 0), trip(100, 50))
	b.show(desk, b.page(unlap.Merge(b.Context(), trips, unlap.MergeOptions{Options: planar, Sum: []string{"riders"}})))
	b.want("layers[AFTER][1].style.width === 5 * layers[AFTER][0].style.width")
	b.wantText("#legend", "riders 100 20")
	b.wantText("#list li", "riders: 100 | Line 0 riders: 20")
	b.mouse("mouseMoved", b.pixel(20, 0), object{})
	b.wantText("#tip", "riders: 20")
	b.pressAt(b.pixel(20, 0))
	b.wantText("#details > .entry", "riders: 20")
	b.wantText("#details", "column29 0", "count 3", "Made from 3 features")
	b.screenshot("sum")
}

func offsetsShowAsLanes(b *browser) {
	b.show(desk, b.lanes(unlap.SeparateOptions{Offsets: true}, swap()...))
	// Both run east, so the one with the positive lane_pos is in the south.
	want := map[string]string{"0.5": "blue red", "-0.5": "red blue"}[eval[string](b, "attributes(layers[AFTER][1]).at(-1)[1]")]
	if got := b.across("offsets", 150, 0); got != want {
		b.Errorf("After shows %q, want %q", got, want)
	}
}

func keysReachAll(b *browser) {
	b.show(desk, b.lanes(unlap.SeparateOptions{}, ladder(7)...))
	for i := 0; i < 10 && !eval[bool](b, "list.rows.contains(document.activeElement)"); i++ {
		b.keys("Tab")
	}
	b.keys("ArrowDown", "ArrowDown", "ArrowDown", "ArrowUp")
	b.wantText("#list :focus[aria-current=true]", "Rung 1 ")
	b.want("Math.abs(map.view.pixel(...selection.item.at[AFTER])[1] - map.view.height/2) < 1")
	b.keys("End")
	b.wantText("#card", "7 of 7", "Rung 6 ")
	b.keys("Escape", "0")
	for i := 0; i < 10 && !eval[bool](b, "document.activeElement === map.canvas"); i++ {
		b.keys("Tab")
	}
	b.keys("ArrowDown", "Enter")
	b.wantText("#details > .entry", "Rung 3 ")
	b.keys("ArrowUp", "ArrowUp", "ArrowUp", "Enter")
	b.wantText("#details > .entry", "Rung 4 ")
}

func scaleKnowsMetres(b *browser) {
	const feet = `PROJCS["a state plane",GEOGCS["NAD83",UNIT["Degree",0.0174532925199433]],UNIT["Foot_US",0.3048006096012192]]`
	for system, want := range map[geo.CRS]string{{EPSG: 25833}: "20 m", {WKT: feet}: "20 units", {}: "20 units"} {
		layer := &geo.Layer{CRS: system, Features: swap()}
		b.show(desk, b.page(unlap.Check(b.Context(), layer, unlap.CheckOptions{Options: planar})))
		b.wantText("#scale", want)
	}
}

func manyFindings(b *browser) {
	var grid []geo.Feature
	for i := range 70 {
		at := 10 * float64(i)
		grid = append(grid, line("", -5, at, 700, at), line("", at, -5, at, 700))
	}
	b.show(desk, b.page(unlap.Check(b.Context(), layerOf(grid...), unlap.CheckOptions{Options: planar})))
	b.wantText("#tab-findings, #range", "4,900", "1 to 100 of 4,900")
	b.keys("p")
	b.wantText("#position, #range", "4,900 of 4,900", "4,801 to 4,900")
	b.want("list.rows.childElementCount === 100 && list.rows.lastChild.firstChild.ariaCurrent === 'true'")
	b.keys("Escape", "0", "/", "#", "7")
	b.wantText("#list li:first-child", "#0, #7")
	b.want("list.items.length === 70 && map.findings.length === 70")
}

func nothingToShow(b *browser) {
	for _, layer := range []*geo.Layer{layerOf(), layerOf(geo.Feature{})} {
		b.show(desk, b.page(unlap.Check(b.Context(), layer, unlap.CheckOptions{})))
		b.keys("n", "c", "a", "Enter", "+")
		b.want("byId('layers').hidden && byId('tab-findings').hidden")
		b.press("#tab-summary")
		b.wantText("#summary", "the input has no lines")
	}
}

package plot

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
)

const hostile = `</script><script>document.title="run"</script><!-- & <b>`

func line(properties string, coords ...float64) geo.Feature {
	return geo.Feature{Properties: geo.Value(properties), Geometry: geo.Geometry{Type: geo.LineString, Coords: coords}}
}

func layerOf(features ...geo.Feature) *geo.Layer { return &geo.Layer{Features: features} }

// swapScene has a red and a blue line that share a street and swap sides.
func swapScene() *Scene {
	red := `{"name":` + string(geo.String(hostile)) + `,"id":9007199254740993,"color":"#f00"}`
	blue := `{"name":"Blue","stroke":"blue"}`
	return &Scene{
		Title:    hostile,
		Gap:      4,
		Before:   layerOf(line(red, 0, 30, 20, 0, 80, 0, 100, -30), line(blue, 0, -30, 20, 0, 80, 0, 100, 30)),
		After:    layerOf(line(red, 0, 30, 20, 2, 80, 2, 100, -30), line(blue, 0, -30, 20, -2, 80, -2, 100, 30)),
		Findings: []Finding{{At: orb.Point{80, 0}, Features: []int{0, 1}, Kind: "swap", Reason: "they swap " + hostile}},
	}
}

// busyScene has many long routes on a few streets, and a conflict at each bend.
func busyScene(routes, points int) *Scene {
	s := &Scene{LonLat: true, Gap: 3, Before: layerOf(), After: layerOf()}
	for r := range routes {
		var before, after []float64
		for i := range points {
			x, y := 10+0.2*float64(i)/float64(points), 50+0.01*float64(r%10)+0.002*math.Sin(float64(i))
			before, after = append(before, x, y), append(after, x, y+3e-5*float64(r/10))
			if r < 10 {
				s.Findings = append(s.Findings, Finding{At: orb.Point{x, y}, Features: []int{r, r + 10}, Kind: "swap"})
			}
		}
		s.Before.Features, s.After.Features = append(s.Before.Features, line("", before...)), append(s.After.Features, line("", after...))
	}
	return s
}

// A node is an element of an SVG.
type node struct {
	XMLName  xml.Name
	Stroke   string  `xml:"stroke,attr"`
	Width    float64 `xml:"stroke-width,attr"`
	Data     string  `xml:"d,attr"`
	Text     string  `xml:",chardata"`
	Children []node  `xml:",any"`
}

func (n node) all(tag string) (found []node) {
	if n.XMLName.Local == tag {
		found = append(found, n)
	}
	for _, child := range n.Children {
		found = append(found, child.all(tag)...)
	}
	return found
}

func (n node) says(text string) bool {
	return slices.ContainsFunc(n.all("text"), func(t node) bool { return strings.Contains(t.Text, text) })
}

// lines returns the paths that are not scale bars.
func (n node) lines() []node {
	return slices.DeleteFunc(n.all("path"), func(p node) bool { return p.Stroke == faintColour })
}

func drawn(t *testing.T, s *Scene) (root node) {
	t.Helper()
	var out bytes.Buffer
	if err := errors.Join(SVG(&out, s), HTML(io.Discard, s)); err != nil {
		t.Fatal(err)
	}
	if text := out.String(); strings.Contains(text, "NaN") || strings.Contains(text, "Inf") {
		t.Fatalf("a number is not finite in %s", text)
	}
	if err := xml.Unmarshal(out.Bytes(), &root); err != nil {
		t.Fatal(err)
	}
	return root
}

func TestSVGShowsBothLayersAndTheConflict(t *testing.T) {
	root := drawn(t, swapScene())
	var colours []string
	for _, path := range root.lines() {
		colours = append(colours, path.Stroke)
	}
	if want := []string{"#ff0000", "#0000ff", "#ff0000", "#0000ff"}; !slices.Equal(colours, want) {
		t.Errorf("got colours %v, want %v", colours, want)
	}
	if len(root.all("circle")) != 2 || !root.says("1. #0 “"+hostile+"”, #1 “Blue”: they swap") || root.says("close up") {
		t.Errorf("got %+v", root)
	}
	if len(root.all("script")) > 0 || root.all("title")[0].Text != hostile {
		t.Error("a name became markup")
	}
}

func TestSVGAddsACloseUpOfThinLanes(t *testing.T) {
	if root := drawn(t, busyScene(30, 50)); !root.says("After, close up") || !root.says("swap (500)") {
		t.Errorf("got %+v", root.all("text"))
	}
}

func TestSVGWidthFollowsTheCount(t *testing.T) {
	root := drawn(t, &Scene{WidthBy: "count", Merged: true, Before: layerOf(), After: layerOf(
		line(`{"count":2}`, 0, 0, 1, 0), line(`{"count":4}`, 1, 0, 2, 0), line(`{"count":"many"}`, 2, 0, 3, 1))})
	if paths := root.lines(); paths[0].Width != 0 || paths[1].Width != 5 || paths[2].Stroke != idleColour || !root.says("none") {
		t.Errorf("got %+v", paths)
	}
}

func TestSVGSharesPathsAmongManyFeatures(t *testing.T) {
	paths, lines := drawn(t, &Scene{Before: busyScene(6000, 2).Before}).lines(), 0
	for _, path := range paths {
		lines += strings.Count(path.Data, "M")
	}
	if len(paths) > 200 || lines != 6000 {
		t.Errorf("got %d lines in %d paths", lines, len(paths))
	}
}

func TestDegenerateScenes(t *testing.T) {
	point := geo.Feature{Geometry: geo.Geometry{Type: geo.Point, Layout: geo.XYZ, Coords: []float64{5, 5, 9}}}
	for name, c := range map[string]struct {
		scene Scene
		lines int
	}{
		"nothing":         {Scene{Before: layerOf(), After: layerOf(), LonLat: true, Gap: 3}, 0},
		"no geometry":     {Scene{Before: layerOf(geo.Feature{}, line("null"))}, 0},
		"a point":         {Scene{Before: layerOf(point)}, 1},
		"no length":       {Scene{Before: layerOf(line("", 1e12, 1e12, 1e12, 1e12))}, 1},
		"tiny":            {Scene{Before: layerOf(line("", 0, 0, 1e-300, 0))}, 1},
		"upright":         {Scene{Before: layerOf(line("", 3, 0, 3, 1))}, 1},
		"pole to pole":    {Scene{Before: layerOf(line("", 0, -90, 0, 90)), LonLat: true}, 1},
		"at the pole":     {Scene{Before: layerOf(line("", 0, 90, 10, 90)), LonLat: true}, 1},
		"a control code":  {Scene{Before: layerOf(line(`{"name":"a\u0000\ud800"}`, 0, 0, 1, 1)), Title: "\x1b\xff"}, 1},
		"a stray feature": {Scene{Before: layerOf(), Findings: []Finding{{Features: []int{-1, 7}}}}, 0},
	} {
		t.Run(name, func(t *testing.T) {
			if got := len(drawn(t, &c.scene).lines()); got != c.lines {
				t.Errorf("got %d lines, want %d", got, c.lines)
			}
		})
	}
}

func TestASquareOnTheGroundStaysSquare(t *testing.T) {
	for _, at := range []orb.Point{{10, 0}, {-70, -55}, {15, 78}, {100, 89}, {179.9999, -17}, {179.9999, 85}} {
		x, y := geo.Scale(at)
		corner := orb.Point{math.Remainder(at[0]+100/x, 360), at[1] + 100/y}
		f := newFigure(&Scene{LonLat: true, Before: layerOf(line("", at[0], at[1], corner[0], corner[1]))})
		lines := f.layers[0][0].lines
		a, b := lines[0][0], lines[0][1]
		east, north := (b[0]-a[0])*f.ground(a), (b[1]-a[1])*f.ground(a)
		if len(lines) != 1 || math.Abs(east-100) > 0.5 || math.Abs(north-100) > 0.5 {
			t.Errorf("at %v: %d lines, %g m east and %g m north", at, len(lines), east, north)
		}
	}
}

func TestALineRoundTheWorldLeavesOneSideAndEntersTheOther(t *testing.T) {
	f := newFigure(&Scene{LonLat: true, Before: layerOf(line("", 0, 0, 170, 0, -170, 0, 0, 0))})
	want := []orb.LineString{{{0, 0}, {170, 0}, {190, 0}}, {{-190, 0}, {-170, 0}, {0, 0}}}
	if got := f.layers[0][0].lines; !orb.MultiLineString(got).Equal(want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestManyRoutesGetColoursThatDifferAndShow(t *testing.T) {
	colours := distinctColours()
	for i, c := range colours {
		if isPale(c.String()) {
			t.Errorf("%v is pale", c)
		}
		for _, d := range colours[:i] {
			// As far apart as two greens that differ by 24 of 255.
			if c.distance(d) < (rgb{}).distance(rgb{0, 24, 0}) {
				t.Errorf("%v looks like %v", c, d)
			}
		}
	}
	for colour, want := range map[string]bool{"#ffffff": true, "#ffff00": true, "#00000010": true, "#ffa500": false} {
		if isPale(colour) != want {
			t.Errorf("isPale(%s) is not %v", colour, want)
		}
	}
}

func TestARouteKeepsItsColourWhenItIsJoined(t *testing.T) {
	a, b := line(`{"route":"A"}`, 0, 0, 1, 1), line(`{"route":"B"}`, 0, 0, 1, 1)
	f := newFigure(&Scene{Before: layerOf(a, a, b), After: layerOf(a, b), Sources: [][]int{{0, 1}, {2}}})
	if before, after := f.layers[0], f.layers[1]; before[2].colour != after[1].colour || after[0].colour == after[1].colour {
		t.Errorf("got %v and %v", before, after)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

var plotters = map[string]func(io.Writer, *Scene) error{"svg": SVG, "html": HTML}

func TestWriteErrorsAreReturned(t *testing.T) {
	for name, write := range plotters {
		if err := write(fullDisk{}, swapScene()); !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func BenchmarkPlot(b *testing.B) {
	for _, size := range [][2]int{{300, 1000}, {100_000, 4}} {
		s := busyScene(size[0], size[1])
		for name, write := range plotters {
			b.Run(fmt.Sprintf("%s/%dx%d", name, size[0], size[1]), func(b *testing.B) {
				for b.Loop() {
					if err := write(io.Discard, s); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

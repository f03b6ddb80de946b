//go:build unix

package plot

import (
	"image"
	"image/color"
	"math"
	"strings"
	"testing"
)

// coloursAcross names the red and blue lines that the column through a pixel meets, from the top.
func coloursAcross(picture image.Image, at [2]float64) (met string) {
	names := map[color.Color]string{color.RGBA{255, 0, 0, 255}: "red ", color.RGBA{0, 0, 255, 255}: "blue "}
	for y := range picture.Bounds().Dy() {
		if name := names[color.RGBAModel.Convert(picture.At(int(at[0]), y))]; !strings.HasSuffix(met, name) {
			met += name
		}
	}
	return strings.TrimSpace(met)
}

func TestPageInChromium(t *testing.T) {
	b := startBrowser(t)
	b.show(swapScene())
	centre := b.centre("#map")
	if got := coloursAcross(b.screenshot("after"), centre); got != "red blue" {
		t.Errorf("after shows %q", got)
	}
	b.click("#before")
	if got := coloursAcross(b.screenshot("before"), centre); got != "blue" {
		t.Errorf("before shows %q", got)
	}

	b.click("#after")
	b.mouse("mouseMoved", [2]float64{centre[0], centre[1] - 16}, object{})
	b.screenshot("hover")
	if got := eval[string](b, "tip.innerText"); !strings.Contains(got, hostile) || !strings.Contains(got, "9007199254740993") {
		t.Errorf("the tip says %q", got)
	}
	if eval[string](b, "document.title") != hostile || eval[int](b, "document.scripts.length") != 2 {
		t.Error("a name became markup")
	}

	const conflictPixel = "map.pixel(...conflicts[0].at)"
	fitted, start := eval[float64](b, "map.view.scale"), eval[[2]float64](b, conflictPixel)
	b.drag(centre, [2]float64{centre[0] - 100, centre[1] + 40})
	if at := eval[[2]float64](b, conflictPixel); math.Hypot(at[0]-start[0]+100, at[1]-start[1]-40) > 1 {
		t.Errorf("a drag moved %v to %v", start, at)
	}
	b.mouse("mouseWheel", centre, object{"deltaX": 0, "deltaY": -120})
	if got := eval[float64](b, "map.view.scale"); got <= fitted {
		t.Errorf("the wheel took the scale from %g to %g", fitted, got)
	}

	b.click("#fit")
	b.click("#list button")
	b.screenshot("conflict")
	at, middle := eval[[2]float64](b, conflictPixel), eval[[2]float64](b, "[map.width/2, map.height/2]")
	if at != middle || eval[float64](b, "map.view.scale") <= fitted {
		t.Errorf("a click on the conflict left it at %v, not zoomed in on %v", at, middle)
	}

	b.show(busyScene(100, 500))
	b.screenshot("busy")
	if rows, count := eval[int](b, "list.childElementCount"), eval[string](b, "byId('count').innerText"); rows > 200 || count != "5,000 conflicts" {
		t.Errorf("%d rows for %q", rows, count)
	}
	ring := eval[[2]float64](b, "(m => [m.px, m.py + map.canvas.getBoundingClientRect().y])(map.marks.at(-1))")
	b.drag(ring, ring)
	if !eval[bool](b, "conflicts.indexOf(map.selected) > 4000 && list.querySelector('[aria-current]') !== null") {
		t.Error("a click on a ring did not select its row")
	}

	b.show(&Scene{Before: layerOf()})
	if !eval[bool](b, "byId('layers').hidden && byId('conflicts').hidden") {
		t.Error("a page with one layer and no conflicts offers a switch or a list")
	}
}

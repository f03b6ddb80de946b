package palette

import (
	"testing"

	"github.com/unlap/unlap/geo"
)

func TestTheColourAFeatureAsksFor(t *testing.T) {
	for properties, want := range map[geo.Value]string{
		`{"color":"#AbC"}`:                       "#aabbcc",
		`{"COLOR":" 00FF7f "}`:                   "#00ff7f",
		`{"stroke":"red","color":"Teal"}`:        "#008080",
		`{"color":"reddish","stroke":"#1234"}`:   "#11223344",
		`{"colour":"rgba(1, 2, 3, .5)"}`:         "#01020380",
		`{"color":"hsl(120,50%,40%)"}`:           "#339933",
		`{"color":123}`:                          "",
		`{"color":"transparent"}`:                "",
		`{"color":"#12345"}`:                     "",
		`{"color":"rgb(1,2)"}`:                   "",
		`{"color":"none"}`:                       "",
		`{"color":"url(#a)"}`:                    "",
		`{"color":"#fff\"><script>","stroke":4}`: "",
	} {
		if got := Asked(properties); got != want {
			t.Errorf("%s: got %q, want %q", properties, got, want)
		}
	}
	if got := Own(`{"route_color":"#0ab8"}`); got != "#00AABB" {
		t.Errorf("the opaque colour is %q", got)
	}
}

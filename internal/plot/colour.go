package plot

import (
	"regexp"
	"slices"
	"strings"

	"github.com/unlap/unlap/geo"
)

// paletteColours stay distinct under the common kinds of colour blindness.
// They are from the palettes of Okabe and Ito and of Tol, without the palest.
var paletteColours = []string{"#0072b2", "#e69f00", "#009e73", "#cc79a7", "#332288", "#d55e00", "#56b4e9", "#882255"}

// networkColour is for lines whose width says more than a colour could.
const networkColour = "#27496d"

// A palette gives features of one name one colour, so that a route can be
// followed from before to after even if it was cut or joined.
type palette struct{ byName map[string]int }

func (p *palette) pick(properties geo.Value, feature int) string {
	name := firstOf(properties, strings.TrimSpace, "route", "name", "fullname", "ref", "id")
	if name == "" {
		return paletteColours[feature%len(paletteColours)]
	}
	if p.byName == nil {
		p.byName = map[string]int{}
	}
	i, known := p.byName[name]
	if !known {
		i = len(p.byName)
		p.byName[name] = i
	}
	return paletteColours[i%len(paletteColours)]
}

// ownColour returns the colour that a feature asks for, or "". It is safe to
// write into markup.
func ownColour(properties geo.Value) string {
	return firstOf(properties, validColour, "color", "stroke", "colour")
}

// firstOf returns the first result of read that is not empty, trying the
// properties that have these names, in any letter case.
func firstOf(properties geo.Value, read func(text string) string, names ...string) (found string) {
	for key, value := range properties.All() {
		if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(key, name) }); i >= 0 {
			if result := read(value.Text()); result != "" {
				found, names = result, names[:i]
			}
		}
	}
	return found
}

const (
	cssNumber = ` *(\d+(\.\d+)?|\.\d+)`
	cssAlpha  = `(,` + cssNumber + ` *)?\)`
)

var (
	colourSyntax = regexp.MustCompile(`^(#([0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})` +
		`|rgba?\((` + cssNumber + ` *,){2}` + cssNumber + ` *` + cssAlpha +
		`|hsla?\(` + cssNumber + ` *(,` + cssNumber + `% *){2}` + cssAlpha + `)$`)
	bareHex = regexp.MustCompile(`^[0-9a-f]{6}$`)
)

// validColour returns text as a CSS colour, or "" if it is none. Six hex digits
// count without their #, as GTFS writes them.
func validColour(text string) string {
	text = strings.ToLower(strings.TrimSpace(text))
	if _, named := slices.BinarySearch(colourNames, text); named || colourSyntax.MatchString(text) {
		return text
	}
	if bareHex.MatchString(text) {
		return "#" + text
	}
	return ""
}

// colourNames are those of CSS, sorted.
var colourNames = strings.Fields(`
	aliceblue antiquewhite aqua aquamarine azure beige bisque black blanchedalmond blue blueviolet brown
	burlywood cadetblue chartreuse chocolate coral cornflowerblue cornsilk crimson cyan darkblue darkcyan
	darkgoldenrod darkgray darkgreen darkgrey darkkhaki darkmagenta darkolivegreen darkorange darkorchid darkred
	darksalmon darkseagreen darkslateblue darkslategray darkslategrey darkturquoise darkviolet deeppink
	deepskyblue dimgray dimgrey dodgerblue firebrick floralwhite forestgreen fuchsia gainsboro ghostwhite gold
	goldenrod gray green greenyellow grey honeydew hotpink indianred indigo ivory khaki lavender lavenderblush
	lawngreen lemonchiffon lightblue lightcoral lightcyan lightgoldenrodyellow lightgray lightgreen lightgrey
	lightpink lightsalmon lightseagreen lightskyblue lightslategray lightslategrey lightsteelblue lightyellow
	lime limegreen linen magenta maroon mediumaquamarine mediumblue mediumorchid mediumpurple mediumseagreen
	mediumslateblue mediumspringgreen mediumturquoise mediumvioletred midnightblue mintcream mistyrose moccasin
	navajowhite navy oldlace olive olivedrab orange orangered orchid palegoldenrod palegreen paleturquoise
	palevioletred papayawhip peachpuff peru pink plum powderblue purple rebeccapurple red rosybrown royalblue
	saddlebrown salmon sandybrown seagreen seashell sienna silver skyblue slateblue slategray slategrey snow
	springgreen steelblue tan teal thistle tomato turquoise violet wheat white whitesmoke yellow yellowgreen`)

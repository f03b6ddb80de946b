package plot

import (
	_ "embed"
	"html/template"
	"io"
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
)

var (
	//go:embed page/page.html
	pageHTML string
	//go:embed page/page.css
	pageCSS string
	//go:embed page/map.js
	mapJS string
	//go:embed page/page.js
	pageJS string
)

// pageData is the JSON that the page's scripts draw. Its positions are whole
// steps east and south of the figure's top left corner.
type pageData struct {
	Width  int64 `json:"width"`
	Height int64 `json:"height"`
	// Ground is the length of a step, in metres if Metres is set, at evenly
	// spaced heights from the top to the bottom.
	Ground []float64 `json:"ground"`
	Metres bool      `json:"metres"`
	Gap    float64   `json:"gap"`
	// Aligned says that features have the same numbers in both layers.
	Aligned bool          `json:"aligned"`
	Layers  [][]pageShape `json:"layers"`
	// Texts has each colour, name, key and value once, and Records each list of
	// keys and values, as indices of Texts.
	Texts     []string       `json:"texts"`
	Records   [][]int        `json:"records"`
	Conflicts []pageConflict `json:"conflicts"`
}

type pageShape struct {
	// Lines has, for each point, the steps east and south from the one before.
	Lines  [][]int64 `json:"l"`
	Colour int       `json:"c"`
	Width  float64   `json:"w"`
	Name   int       `json:"n"`
	Record int       `json:"r"`
}

type pageConflict struct {
	At       [2]int64 `json:"at"`
	Features []int    `json:"features"`
	Parties  int      `json:"parties"`
	Kind     int      `json:"kind"`
	Reason   int      `json:"reason"`
}

// HTML writes s as a page with pan, zoom, a switch between before and after,
// properties under the pointer and a list of conflicts.
func HTML(w io.Writer, s *Scene) error {
	page, err := template.New("page").Parse(pageHTML)
	if err != nil {
		return err
	}
	return page.Execute(w, map[string]any{
		"Title":  s.Title,
		"Style":  template.CSS(pageCSS),
		"Script": template.JS(mapJS + "\n" + pageJS),
		"Data":   newPageData(newFigure(s)),
	})
}

// A packer fills in pageData.
type packer struct {
	pageData
	corner  orb.Point
	step    float64
	texts   map[string]int
	records map[geo.Value]int
}

func newPageData(f *figure) *pageData {
	// Steps must be fine beside the whole and beside a lane, yet exact in a double.
	size := max(f.bound.Right()-f.bound.Left(), f.bound.Top()-f.bound.Bottom())
	step := size / (1 << 22)
	if f.Gap > 0 {
		step = max(min(step, f.gapAt(f.bound.Center())/200), size/(1<<40))
	}
	p := &packer{corner: f.bound.LeftTop(), step: step, texts: map[string]int{}, records: map[geo.Value]int{}}
	extent := p.position(f.bound.RightBottom())
	p.Width, p.Height, p.Metres, p.Gap = extent[0], extent[1], f.lonLat, f.Gap
	const bands = 64
	for i := range bands + 1 {
		p.Ground = append(p.Ground, step*f.ground(orb.Point{0, p.corner[1] - step*float64(p.Height)*float64(i)/bands}))
	}
	p.Aligned = f.After != nil && f.WidthBy == "" && len(f.layers[0]) == len(f.layers[1])
	for _, shapes := range f.layers {
		layer := make([]pageShape, len(shapes))
		for i, s := range shapes {
			layer[i] = pageShape{p.lines(s.lines), p.text(s.colour), s.width, p.text(s.name), p.record(s.properties)}
		}
		p.Layers = append(p.Layers, layer)
	}
	for i, c := range f.Conflicts {
		p.Conflicts = append(p.Conflicts,
			pageConflict{p.position(f.marks[i]), c.Features, p.text(f.parties(c)), p.text(c.Kind), p.text(c.Reason)})
	}
	return &p.pageData
}

func (p *packer) position(at orb.Point) [2]int64 {
	return [2]int64{int64(math.Round((at[0] - p.corner[0]) / p.step)), int64(math.Round((p.corner[1] - at[1]) / p.step))}
}

func (p *packer) lines(lines []orb.LineString) [][]int64 {
	packed := make([][]int64, len(lines))
	for i, line := range lines {
		packed[i] = make([]int64, 0, 2*len(line))
		var last [2]int64
		for _, point := range line {
			at := p.position(point)
			packed[i], last = append(packed[i], at[0]-last[0], at[1]-last[1]), at
		}
	}
	return packed
}

func (p *packer) text(text string) int {
	i, known := p.texts[text]
	if !known {
		i = len(p.Texts)
		p.texts[text], p.Texts = i, append(p.Texts, text)
	}
	return i
}

// record packs values as they are spelled, since a script would round numbers.
func (p *packer) record(properties geo.Value) int {
	i, known := p.records[properties]
	if !known {
		record := []int{}
		for key, value := range properties.All() {
			if !value.IsNull() {
				record = append(record, p.text(key), p.text(value.Text()))
			}
		}
		i = len(p.Records)
		p.records[properties], p.Records = i, append(p.Records, record)
	}
	return i
}

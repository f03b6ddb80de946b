package plot

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
)

// pageData is the JSON that page/data.js reads. Its positions are whole steps
// east and south of the figure's top left corner.
type pageData struct {
	Width  int64 `json:"width"`
	Height int64 `json:"height"`
	// Corner, Step and Limit undo the projection.
	Corner orb.Point `json:"corner"`
	Step   float64   `json:"step"`
	Limit  float64   `json:"limit"`
	LonLat bool      `json:"lonLat"`
	// Ground is the length of a step, in metres if Metres is set, at evenly
	// spaced heights from the top to the bottom.
	Ground []float64 `json:"ground"`
	Metres bool      `json:"metres"`

	Gap     float64  `json:"gap"`
	Merged  bool     `json:"merged"`
	ByRoute bool     `json:"byRoute"`
	WidthBy string   `json:"widthBy"`
	Legend  []sample `json:"legend,omitempty"`

	// Texts has each name, key and value once, and Records each list of keys and
	// values, as indices of Texts.
	Texts   []string    `json:"texts"`
	Records [][]int     `json:"records,omitempty"`
	Styles  []pageStyle `json:"styles,omitempty"`
	// Routes has the name of each route.
	Routes   []int         `json:"routes,omitempty"`
	Layers   [][]pageShape `json:"layers"`
	Nodes    []pageShape   `json:"nodes"`
	Base     []pageShape   `json:"base"`
	Kinds    []kind        `json:"kinds,omitempty"`
	Findings []pageFinding `json:"findings,omitempty"`
}

type pageStyle struct {
	Colour string  `json:"colour"`
	Width  float64 `json:"width"`
	Casing string  `json:"casing,omitempty"`
}

// The names of shapes' and findings' fields are short, since these are many.
type pageShape struct {
	// Lines has, for each point, the steps east and south from the one before.
	Lines   [][]int64 `json:"l"`
	Style   int       `json:"s"`
	Number  int       `json:"i"`
	ID      int       `json:"id,omitempty"`
	Name    int       `json:"n,omitempty"`
	Record  int       `json:"r"`
	Route   int       `json:"o"`
	Sources []int     `json:"f,omitempty"`
	DeadEnd bool      `json:"e,omitempty"`
}

type pageFinding struct {
	At [2]int64 `json:"a"`
	// Place is At in the input's coordinates, and Crossing its position in After
	// if that is another.
	Place    orb.Point `json:"p"`
	Crossing *[2]int64 `json:"c,omitempty"`
	Added    bool      `json:"n,omitempty"`
	Undone   bool      `json:"u,omitempty"`
	Lines    [][]int64 `json:"l,omitempty"`
	Features []int     `json:"f,omitempty"`
	IDs      []string  `json:"d,omitempty"`
	Kind     int       `json:"k"`
	Reason   int       `json:"r"`
	Size     float64   `json:"z,omitempty"`
}

// A packer fills in pageData.
type packer struct {
	pageData
	texts   map[string]int
	records map[geo.Value]int
	styles  map[style]int
}

func newPageData(f *figure) *pageData {
	p := &packer{texts: map[string]int{}, records: map[geo.Value]int{}, styles: map[style]int{}}
	p.text("") // index 0, which is left out
	p.frame(f)
	p.Gap, p.Merged, p.ByRoute, p.WidthBy, p.Legend, p.Kinds = f.Gap, f.Merged, len(f.RouteBy) > 0, f.WidthBy, f.legend, f.kinds
	for _, r := range f.routes {
		p.Routes = append(p.Routes, p.text(r.name))
	}
	for layer, shapes := range f.layers {
		packed := p.shapes(shapes)
		for i := range packed {
			if layer == 0 || !f.Merged {
				packed[i].Number = f.Before.Number(shapes[i].number)
			}
			if layer == 1 {
				packed[i].Sources = f.sources(i)
			}
		}
		p.Layers = append(p.Layers, packed)
	}
	p.Nodes, p.Base = p.shapes(f.nodes), make([]pageShape, len(f.base))
	for i := range f.nodes {
		p.Nodes[i].DeadEnd = f.nodes[i].isDeadEnd()
	}
	for i, s := range f.base {
		p.Base[i] = pageShape{Lines: p.lines(s.lines), Style: p.style(s.style), Route: -1}
	}
	for i, finding := range f.Findings {
		p.Findings = append(p.Findings, p.finding(finding, f.marks[i]))
	}
	return &p.pageData
}

func (p *packer) frame(f *figure) {
	// Steps must be fine beside the whole, a lane and a finding, yet exact in a double.
	const finest = 0.01 // metres
	centre, size := f.bound.Center(), max(f.bound.Right()-f.bound.Left(), f.bound.Top()-f.bound.Bottom())
	p.Corner, p.Step, p.Limit, p.LonLat, p.Metres = f.bound.LeftTop(), size/(1<<22), f.limit, f.LonLat, f.LonLat || f.Metres
	if f.Gap > 0 {
		p.Step = min(p.Step, f.gapAt(centre)/200)
	} else if p.Metres {
		p.Step = min(p.Step, finest/f.ground(centre))
	}
	p.Step = max(p.Step, size/(1<<40))
	extent := p.position(f.bound.RightBottom())
	p.Width, p.Height = extent[0], extent[1]
	const bands = 64
	for i := range bands + 1 {
		p.Ground = append(p.Ground, p.Step*f.ground(orb.Point{0, p.Corner[1] - p.Step*float64(p.Height)*float64(i)/bands}))
	}
}

func (p *packer) shapes(shapes []shape) []pageShape {
	packed := make([]pageShape, len(shapes))
	for i, s := range shapes {
		packed[i] = pageShape{
			Lines: p.lines(s.lines), Style: p.style(s.style), Number: s.number, Route: s.route,
			ID: p.text(s.ID.Text()), Name: p.text(s.name), Record: p.record(s.Properties),
		}
	}
	return packed
}

func (p *packer) finding(f Finding, m mark) pageFinding {
	packed := pageFinding{
		At: p.position(m.at[0]), Place: f.At, Added: f.Added, Undone: m.undone, Lines: p.lines(m.lines),
		Features: f.Features, IDs: f.IDs, Kind: m.kind, Reason: p.text(f.Reason), Size: f.Size,
	}
	if at := p.position(m.at[1]); at != packed.At {
		packed.Crossing = &at
	}
	return packed
}

func (p *packer) position(at orb.Point) [2]int64 {
	return [2]int64{int64(math.Round((at[0] - p.Corner[0]) / p.Step)), int64(math.Round((p.Corner[1] - at[1]) / p.Step))}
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

// intern returns the index of a key's entry in a table, which it makes if need be.
func intern[K comparable, E any](indices map[K]int, table *[]E, key K, entry func() E) int {
	i, known := indices[key]
	if !known {
		i = len(*table)
		indices[key], *table = i, append(*table, entry())
	}
	return i
}

func (p *packer) text(text string) int {
	return intern(p.texts, &p.Texts, text, func() string { return text })
}

func (p *packer) style(s style) int {
	return intern(p.styles, &p.Styles, s, func() pageStyle { return pageStyle{s.colour, s.width, s.casing()} })
}

// record packs values as they are spelled, since a script would round numbers.
// A null is -1.
func (p *packer) record(properties geo.Value) int {
	return intern(p.records, &p.Records, properties, func() []int {
		record := []int{}
		for key, value := range properties.All() {
			if record = append(record, p.text(key), p.text(value.Text())); value.IsNull() {
				record[len(record)-1] = -1
			}
		}
		return record
	})
}

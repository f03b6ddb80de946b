package plot

import (
	"slices"

	"github.com/paulmach/orb"
)

// A mark is how one finding is drawn.
type mark struct {
	at    [2]orb.Point // in Before and in After
	lines []orb.LineString
	kind  int
	// undone says that the lanes do not cross, although the finding says they must.
	undone bool
}

// A kind is a row of the legend of findings.
type kind struct {
	Name   string `json:"name"`
	Colour string `json:"colour"`
	Count  int    `json:"count"`
	// Routine kinds have no rings, unless they are asked for or few.
	Routine bool `json:"routine"`
}

// kindColours go to the kinds in the order that the findings have them.
var kindColours = []string{"#d7191c", "#7b2fbe", "#e07b00", "#00875a", "#d6249f", "#0b6bcb", "#8a5a00", "#00838f"}

const routineColour = "#3fa7d6"

func (f *figure) setMarks() {
	f.marks = make([]mark, len(f.Findings))
	for i, finding := range f.Findings {
		k := slices.IndexFunc(f.kinds, func(k kind) bool { return k.Name == finding.Kind })
		if k < 0 {
			k = len(f.kinds)
			f.kinds = append(f.kinds, kind{Name: finding.Kind, Colour: kindColours[k%len(kindColours)]})
			if finding.Routine && len(f.Findings) > listed {
				f.kinds[k].Colour, f.kinds[k].Routine = routineColour, true
			}
		}
		f.kinds[k].Count++
		at := f.project(finding.At)
		f.marks[i] = mark{at: [2]orb.Point{at, at}, kind: k}
		if finding.Shape != nil {
			f.marks[i].lines = f.lines(finding.Shape)
		}
	}
	if f.After != nil {
		f.moveMarksToCrossings()
	}
}

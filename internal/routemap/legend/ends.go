package legend

import (
	"cmp"
	"strings"

	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/stops"
)

// NameByEnds gives each route that has no title the names of its two termini that are furthest apart.
// A route with only one named terminus gets that.
func (l *Legend) NameByEnds(marks []stops.Mark) {
	termini := map[*Route][]*stops.Mark{}
	for i := range marks {
		for _, lane := range marks[i].Ends {
			termini[l.Of[lane]] = append(termini[l.Of[lane]], &marks[i])
		}
	}
	for _, r := range l.Routes {
		// What is in brackets only tells it from a namesake.
		if r.Badge == "" || r.Title != "" && !strings.HasPrefix(r.Title, "(") {
			continue
		}
		ends, most := "", 0.0
		for i, a := range termini[r] {
			ends = cmp.Or(ends, a.Name)
			for _, b := range termini[r][i+1:] {
				if apart := plane.Distance(a.Path[0], b.Path[0]); apart > most && a.Name != b.Name && a.Name != "" && b.Name != "" {
					ends, most = a.Name+" – "+b.Name, apart
				}
			}
		}
		r.Title = strings.TrimSpace(ends + " " + r.Title)
	}
}

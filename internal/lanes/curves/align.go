package curves

import (
	"math"

	"github.com/unlap/unlap/internal/routemap/paper"
)

// straightOn is the cosine of the most, 40°, that lanes may turn and still seem to jog.
const straightOn = 0.77

// A jog is how far some lanes move to the right on their way through a junction,
// less the shifts of their two arms.
type jog struct {
	other       *arm
	size, lanes float64
}

// align shifts the runs sideways at their ends, so that the lanes that go
// straight on keep their line when others join or leave. It tends to the least
// absolute jogs, by reweighted least squares: most then vanish altogether.
func (p *plan) align() {
	const (
		firstBlur, lastBlur, decay = 0.5, 0.005, 0.85
		offStreet                  = 0.4 // the cost of a lane's shift, squared
		slant                      = 30  // that of its slope, squared, for each gap of length
	)
	p.findRoom()
	jogs := map[*arm][]jog{}
	for _, j := range p.junctions {
		for _, s := range j.sheaves {
			if g := p.guide(s); s.from != s.to && g.from.way.Dot(g.to.way) > straightOn {
				way, _ := g.from.way.Add(g.to.way).Unit()
				size, lanes := way.Cross(g.to.at.Sub(g.from.at))+g.usualChange(), float64(len(s.lanes))
				jogs[s.from], jogs[s.to] = append(jogs[s.from], jog{s.to, size, lanes}), append(jogs[s.to], jog{s.from, size, lanes})
			}
		}
	}
	for blur := firstBlur; blur > lastBlur; blur *= decay {
		for _, r := range p.runs {
			for end, a := range r.arms {
				lanes := float64(len(a.legs))
				sum, weight := 0.0, offStreet*(lanes+2)
				if length := r.ruler.length(); length < 2*r.taper() {
					w := slant * lanes / max(length, 1)
					sum, weight = -w*r.arms[1-end].shift, weight+w
				}
				for _, j := range jogs[a] {
					want := -j.size - j.other.shift
					w := j.lanes / max(math.Abs(want-a.shift), blur)
					sum, weight = sum+w*want, weight+w
				}
				a.shift = min(max(sum/weight, -a.room[0]), a.room[1])
			}
		}
	}
}

// findRoom lets each run shift by half of what is free beside it, and never off its street.
func (p *plan) findRoom() {
	const step, most = 2.0, 3.0
	paths, widest := make([][]paper.Path, len(p.runs)), 0.0
	for i, r := range p.runs {
		paths[i], widest = []paper.Path{r.path}, max(widest, r.half())
	}
	index := paper.IndexLanes(paths)
	var near []paper.Segment
	for i, r := range p.runs {
		for _, a := range r.arms {
			limit := min(most, r.half()+0.5)
			a.room = [2]float64{limit, limit}
			end := min(r.ruler.length()-r.arms[1-a.end].setback-step, 2*r.taper())
			for along := a.setback + step; along < end; along += step + r.half() {
				here := a.out(along)
				near = index.In(paper.Box(r.half()+widest+1+2*limit, here.at), near[:0])
				for _, s := range near {
					offset, share := paper.Meet(here.at, here.way.Left(), s.A, s.B.Sub(s.A))
					if share >= 0 && share <= 1 && (s.Feature != i || math.Abs(offset) > 1+r.half()) {
						side := int(math.Copysign(0.5, offset) + 0.5)
						a.room[side] = max(0, min(a.room[side], (math.Abs(offset)-r.half()-p.runs[s.Feature].half()-1)/2))
					}
				}
			}
		}
	}
}

package generalize

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/paper"
)

// radius returns that of the tightest bend that a link's middle may take: its
// innermost lane is then still a curve.
func (l *link) radius() float64 { return 1.15*l.half() + 1.5 }

// beads are the graph as evenly spaced points, closer on narrow links. The first are its nodes.
type beads struct {
	at    []plane.Vec
	nodes map[*node]int32
	// strings has the beads of each link, with its nodes.
	strings [][]int32
	links   []*link
	// spans are the steps from one bead to the next.
	spans []span
}

type span struct{ link, index int32 }

func (g *graph) beads() *beads {
	const beadsInARadius = 2
	b := &beads{nodes: map[*node]int32{}, links: g.links}
	for i, n := range g.nodes {
		b.nodes[n], b.at = int32(i), append(b.at, n.at)
	}
	for i, l := range g.links {
		least := 1
		if l.ends[0] == l.ends[1] {
			least = 4
		}
		points := l.path.Divided(max(least, int(math.Ceil(l.length*beadsInARadius/l.radius()))))
		str := append(make([]int32, 0, len(points)), b.nodes[l.ends[0]])
		for _, p := range points[1 : len(points)-1] {
			str, b.at = append(str, int32(len(b.at))), append(b.at, p)
		}
		b.strings = append(b.strings, append(str, b.nodes[l.ends[1]]))
		for k := range len(points) - 1 {
			b.spans = append(b.spans, span{int32(i), int32(k)})
		}
	}
	return b
}

// store gives the graph the places of the beads.
func (b *beads) store(g *graph) {
	for i, n := range g.nodes {
		n.at = b.at[i]
	}
	for i, l := range b.links {
		path := make(paper.Path, len(b.strings[i]))
		for k, bead := range b.strings[i] {
			path[k] = b.at[bead]
		}
		g.setCourse(dart{l, 0}, path)
	}
}

func (b *beads) ends(s span) (from, to int32) {
	return b.strings[s.link][s.index], b.strings[s.link][s.index+1]
}

// along returns how far along its link a share of a span lies.
func (b *beads) along(s span, share float64) float64 {
	return (float64(s.index) + share) * b.links[s.link].length / float64(len(b.strings[s.link])-1)
}

// A contact is the start of one span, and the nearest span of another bundle.
type contact struct {
	span, other span
	// wanted is the distance that they should keep.
	wanted float64
}

// forkShare is the share of the walk between them that two points near a junction
// should be apart. It opens a fork to 45°.
const forkShare = 0.38

// contacts returns those where bundles are nearer than a number of gaps between
// their lanes, and some slack.
func (b *beads) contacts(between, slack float64) (found []contact) {
	const group = 8 // spans to a box
	var firsts []int
	for i, s := range b.spans {
		if s.index%group == 0 {
			firsts = append(firsts, i)
		}
	}
	firsts = append(firsts, len(b.spans))
	box := func(i int32) orb.Bound {
		s := b.spans[firsts[i]]
		points := make([]plane.Vec, 0, group+1)
		for _, bead := range b.strings[s.link][s.index:][:firsts[i+1]-firsts[i]+1] {
			points = append(points, b.at[bead])
		}
		return paper.Box(b.links[s.link].half()+(between+slack)/2, points...)
	}
	index := plane.NewIndex(len(firsts)-1, box)
	var near []int32
	for i := range int32(len(firsts) - 1) {
		near = near[:0]
		index.Search(box(i), func(j int32) bool {
			near = append(near, j)
			return true
		})
		slices.Sort(near)
		for _, s := range b.spans[firsts[i]:firsts[i+1]] {
			for _, j := range near {
				if c, ok := b.nearest(s, b.spans[firsts[j]:firsts[j+1]], between, slack); ok {
					found = append(found, c)
				}
			}
		}
	}
	return found
}

// nearest returns the contact of a span's start with the one of some spans of a link that leaves it least room.
func (b *beads) nearest(s span, others []span, between, slack float64) (best contact, ok bool) {
	mine, theirs := b.links[s.link], b.links[others[0].link]
	full, least := mine.half()+theirs.half()+between, slack
	bead, _ := b.ends(s)
	for _, t := range others {
		from, to := b.ends(t)
		foot, share := plane.Nearest(b.at[from].Sub(b.at[bead]), b.at[to].Sub(b.at[bead]))
		if square := foot.Dot(foot); square < (full+slack)*(full+slack) && from != bead && to != bead {
			distance, walk := math.Sqrt(square), walk(mine, b.along(s, 0), theirs, b.along(t, share))
			if wanted := min(full, forkShare*walk); distance-wanted < least && distance < 0.75*walk {
				best, least, ok = contact{s, t, wanted}, distance-wanted, true
			}
		}
	}
	return best, ok
}

// walk returns the way between places on two links, if at most one other lies between.
func walk(a *link, alongA float64, b *link, alongB float64) float64 {
	least := math.Inf(1)
	if a == b {
		least = math.Abs(alongA - alongB)
	}
	for i, toA := range [2]float64{alongA, a.length - alongA} {
		for j, toB := range [2]float64{alongB, b.length - alongB} {
			if toA+toB >= least {
				continue
			} else if a.ends[i] == b.ends[j] {
				least = toA + toB
				continue
			}
			for _, d := range a.ends[i].darts {
				if d.to() == b.ends[j] {
					least = min(least, toA+toB+d.length)
				}
			}
		}
	}
	return least
}

// foot returns the way from a contact's other span to its bead, and the share of that span.
func (b *beads) foot(c contact) (plane.Vec, float64) {
	bead, _ := b.ends(c.span)
	from, to := b.ends(c.other)
	foot, share := plane.Foot(b.at[bead], b.at[from], b.at[to])
	return b.at[bead].Sub(foot), share
}

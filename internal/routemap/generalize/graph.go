package generalize

import (
	"cmp"
	"math"
	"slices"

	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/paper"
)

// A graph is H on paper, with a link for each chain of pipes that carry the same
// lanes. Each edit maps the old graph onto the new, so no line is ever cut.
type graph struct {
	nodes []*node
	links []*link
	// routes says that a lane is a route, which takes a link once however often
	// it runs there. Otherwise it is a line, which takes it once for each pass.
	routes bool
	// linksOf counts the links of each lane.
	linksOf []int
}

type node struct {
	at    plane.Vec
	darts []dart
	// terminal marks the end of a line's walk.
	terminal bool
	// into is the node that this one has gone into, or nil.
	into *node
}

type link struct {
	ends   [2]*node
	path   paper.Path
	length float64
	// lanes are in ascending order.
	lanes []int32
	// gone marks a link that has been replaced by the darts of becomes, or by nothing.
	gone    bool
	becomes []dart
}

// A dart is a link, as one leaves its end 0 or 1.
type dart struct {
	*link
	end int
}

func (d dart) from() *node { return d.ends[d.end] }
func (d dart) to() *node   { return d.ends[1-d.end] }
func (d dart) back() dart  { return dart{d.link, 1 - d.end} }

// course returns the path in the dart's direction. It may be the link's own.
func (d dart) course() paper.Path {
	if d.end == 1 {
		return d.path.Reversed()
	}
	return d.path
}

// point returns point i of the course.
func (d dart) point(i int) plane.Vec {
	if d.end == 1 {
		return d.path[len(d.path)-1-i]
	}
	return d.path[i]
}

// heading returns the way from the dart's node to where it is some way off.
func (d dart) heading(reach float64) plane.Vec {
	i := 1
	for i < len(d.path)-1 && plane.Distance(d.point(0), d.point(i)) < min(reach, d.length/3) {
		i++
	}
	return plane.Heading(d.point(0), d.point(i))
}

// half returns how far the link's outermost lanes are from its middle.
func (l *link) half() float64 { return float64(len(l.lanes)-1) / 2 }

func (l *link) has(lane int32) bool {
	_, found := slices.BinarySearch(l.lanes, lane)
	return found
}

// shared counts the lanes that two links have in common.
func shared(a, b *link) (n int) {
	for _, lane := range a.lanes {
		if b.has(lane) {
			n++
		}
	}
	return n
}

// degree counts the darts of a node that carry a lane.
func (n *node) degree(lane int32) (count int) {
	for _, d := range n.darts {
		if d.has(lane) {
			count++
		}
	}
	return count
}

func (n *node) current() *node {
	for n.into != nil {
		n = n.into
	}
	return n
}

// sortDarts puts them in counterclockwise order.
func (n *node) sortDarts() {
	angle := func(d dart) float64 {
		u := d.heading(1e-9)
		return math.Atan2(u.Y, u.X)
	}
	if len(n.darts) > 2 {
		slices.SortStableFunc(n.darts, func(a, b dart) int { return cmp.Compare(angle(a), angle(b)) })
	}
}

func (g *graph) addNode(at plane.Vec) *node {
	g.nodes = append(g.nodes, &node{at: at})
	return g.nodes[len(g.nodes)-1]
}

func (g *graph) addLink(from, to *node, path paper.Path, lanes []int32) dart {
	l := &link{ends: [2]*node{from, to}, lanes: lanes}
	g.setCourse(dart{l, 0}, path)
	g.links = append(g.links, l)
	from.darts = append(from.darts, dart{l, 0})
	to.darts = append(to.darts, dart{l, 1})
	for _, lane := range lanes {
		g.linksOf[lane]++
	}
	return dart{l, 0}
}

func (g *graph) setCourse(d dart, course paper.Path) {
	if d.path = course; d.end == 1 {
		d.path = course.Reversed()
	}
	d.length = course.Length()
}

// replace takes a link out, and sends whatever ran along the dart along others.
func (g *graph) replace(d dart, by ...dart) {
	for _, n := range d.ends {
		n.darts = slices.DeleteFunc(n.darts, func(e dart) bool { return e.link == d.link })
	}
	for _, lane := range d.lanes {
		g.linksOf[lane]--
	}
	if d.gone, d.becomes, d.path = true, by, nil; d.end == 1 {
		d.becomes = reversed(by)
	}
}

func reversed(walk []dart) []dart {
	back := make([]dart, len(walk))
	for i, d := range walk {
		back[len(walk)-1-i] = d.back()
	}
	return back
}

// appendCurrent appends the darts that an old one has become.
func appendCurrent(walk []dart, d dart) []dart {
	if !d.gone {
		return append(walk, d)
	}
	for i := range d.becomes {
		if d.end == 0 {
			walk = appendCurrent(walk, d.becomes[i])
		} else {
			walk = appendCurrent(walk, d.becomes[len(d.becomes)-1-i].back())
		}
	}
	return walk
}

// split cuts a dart in two, so far along.
func (g *graph) split(d dart, along float64) (first, second dart) {
	course := d.course()
	head, tail := course.Part(0, along), course.Part(along, math.Inf(1))
	middle := g.addNode(tail[0])
	first, second = g.addLink(d.from(), middle, head, d.lanes), g.addLink(middle, d.to(), tail, d.lanes)
	g.replace(d, first, second)
	return first, second
}

// unite makes one node of two, where the first is. Their links must be led there.
func (g *graph) unite(kept, other *node) {
	if kept == other {
		return
	}
	for _, d := range other.darts {
		d.ends[d.end] = kept
	}
	kept.darts, other.darts, other.into = append(kept.darts, other.darts...), nil, kept
	kept.terminal = kept.terminal || other.terminal
}

// move puts a node elsewhere. Each of its links leaves its
// course about 45° before it would pass the new place, and makes straight for it.
func (g *graph) move(n *node, to plane.Vec) {
	const mostShare = 0.7 // of a link, that may be redrawn
	n.at = to
	for _, d := range n.darts {
		if d.point(0) == n.at {
			continue
		}
		course := d.course()
		most := mostShare * d.length
		along, apart := course.Part(0, min(2*plane.Distance(course[0], n.at), most)).Nearest(n.at)
		if along == 0 {
			apart = math.Abs(d.heading(apart).Cross(n.at.Sub(course[0])))
		}
		rest := course.Part(min(along+apart, most), math.Inf(1))
		if rest[0] != n.at {
			rest = slices.Insert(rest, 0, n.at)
		}
		g.setCourse(d, rest)
	}
}

// passes reports whether a node is no more than a bend in one bundle.
func (n *node) passes() bool {
	return len(n.darts) == 2 && !n.terminal && n.darts[0].link != n.darts[1].link && slices.Equal(n.darts[0].lanes, n.darts[1].lanes)
}

// onward returns the dart that goes on from a node that passes.
func (d dart) onward() dart {
	if darts := d.to().darts; darts[0] != d.back() {
		return darts[0]
	}
	return d.to().darts[1]
}

// chain makes one link of each run through nodes that pass, and forgets what is gone.
func (g *graph) chain() {
	for _, l := range g.links {
		if l.gone || !l.ends[0].passes() && !l.ends[1].passes() {
			continue
		}
		first := dart{l, 1}
		for first.to().passes() && first.onward().link != l {
			first = first.onward()
		}
		run := []dart{first.back()}
		path := slices.Clone(run[0].course())
		for d := run[0]; d.to().passes() && d.onward() != run[0]; {
			d = d.onward()
			run, path = append(run, d), append(path, d.course()[1:]...)
		}
		g.replace(run[0], g.addLink(run[0].from(), run[len(run)-1].to(), path, l.lanes))
		for _, d := range run[1:] {
			g.replace(d)
		}
	}
	g.links = slices.DeleteFunc(g.links, func(l *link) bool { return l.gone })
	g.nodes = slices.DeleteFunc(g.nodes, func(n *node) bool { return len(n.darts) == 0 })
}

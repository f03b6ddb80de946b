package collapse

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/plane"
)

// Effects are what a user must be told of.
type Effects struct {
	// Crowded says that the width is as large as the blocks.
	Crowded bool
	// LostBridges are where streets that only crossed now meet, as they must where
	// a ramp from one has fused with the other. Those close together count once.
	LostBridges []orb.Point
}

type effectsKey struct{}

// WithEffects returns a context in which [Run] fills in effects. So they need no place in the types between.
func WithEffects(ctx context.Context, effects *Effects) context.Context {
	return context.WithValue(ctx, effectsKey{}, effects)
}

// leastBlocks is the fewest blocks that make a warning: a roundabout with its islands has nearly as many faces.
const leastBlocks = 6

// crowded reports whether the width is as large as the blocks: they make a
// tenth of the network, or a third of the thin area had to be given up.
func (n *network) crowded(meshes []*mesh) bool {
	var wanted, done, blockLength, length float64
	blocks := 0
	for _, m := range meshes {
		count, outlines := m.countBlocks()
		wanted, done, blocks, blockLength = wanted+m.wanted, done+m.thinArea(), blocks+count, blockLength+outlines/2
	}
	for _, e := range n.edges {
		length += plane.Distance(n.vertices[e.ends[0]].at, n.vertices[e.ends[1]].at)
	}
	return blocks >= leastBlocks && (blockLength > length/10 || done < wanted*2/3)
}

// countBlocks counts the thin faces that are too stout for a median, and adds up their outlines.
func (m *mesh) countBlocks() (blocks int, outlines float64) {
	faces := m.groups(m.candidates, withinFaces, func(t int32) bool { return m.enclosed[t] })
	for i := range int32(faces.Len()) {
		var area, outline float64
		onTrack := false // Tracks that cross leave stout faces too.
		for _, t := range faces.At(i) {
			area += m.area(t)
			for s := 3 * t; s < 3*t+3; s++ {
				if a, b, _ := m.corners(s); m.isEdge(s) {
					outline, onTrack = outline+plane.Distance(a, b), m.n.vertices[m.n.from(m.Label[s])].onTrack
				}
			}
		}
		// That of a block four times as long as it is wide is 0.5.
		if roundness(area, outline) > 0.45 && !onTrack {
			blocks, outlines = blocks+1, outlines+outline
		}
	}
	return blocks, outlines
}

// A passage is where a walk passes vertex i of its street.
type passage struct {
	walk *walk
	i    int
}

// interchange is the side, in widths, of a square whose lost bridges count once.
const interchange = 8

func (p *plan) lostBridges() (places []orb.Point) {
	passages := map[int32]passage{}
	for k := range p.walks {
		for i, v := range p.streetVertices.At(p.walks[k].street) {
			if p.home[v] != none && !p.isSample(v) && !p.vertices[v].onTrack && p.sites.Size(p.vertices[v].site) > 1 {
				passages[v] = passage{&p.walks[k], i}
			}
		}
	}
	counted := map[vec]bool{}
	for _, b := range p.bridges {
		over, under, v := passages[b.vertices[0]], passages[b.vertices[1]], &p.vertices[b.vertices[0]]
		if over.walk == nil || under.walk == nil || !p.nowMeet(over, under, v) {
			continue
		}
		side := interchange * p.vertices[p.bridges[0].vertices[0]].width
		if square := (vec{X: math.Floor(v.at.X / side), Y: math.Floor(v.at.Y / side)}); !counted[square] {
			counted[square], places = true, append(places, p.Points[b.vertices[0]])
		}
	}
	return places
}

// nowMeet reports whether two walks share a node near a vertex, though their streets share no end.
func (p *plan) nowMeet(a, b passage, v *vertex) bool {
	ends := p.streetEnds(a.walk.street)
	if others := p.streetEnds(b.walk.street); slices.Contains(ends[:], others[0]) || slices.Contains(ends[:], others[1]) {
		return false
	}
	around := p.stepsAround(a, v)
	return slices.ContainsFunc(p.stepsAround(b, v), func(s step) bool {
		return slices.ContainsFunc(around, func(t step) bool { return s.node == t.node })
	})
}

func (p *plan) stepsAround(at passage, v *vertex) []step {
	steps := at.walk.steps
	near := func(k int) bool { return plane.Distance(p.nodes[steps[k].node].at, v.at) < mostShift*v.width }
	first := sort.Search(len(steps), func(k int) bool { return steps[k].place >= float64(at.i) })
	end := first
	for first > 0 && near(first-1) {
		first--
	}
	for end < len(steps) && near(end) {
		end++
	}
	return steps[first:end]
}

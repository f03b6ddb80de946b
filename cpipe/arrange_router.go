package cpipe

import (
	"math/rand/v2"
	"slices"

	"github.com/unlap/unlap/cpipe/internal/planar"
	"github.com/unlap/unlap/internal/flat"
)

// A router holds an order that is being improved. Each leg has a seat, and the
// seats of a disc are consecutive and counterclockwise. A block is drawn as
// chords from its first leg, the root, to each other leg; two chords of
// different blocks cross if their seats interleave.
type router struct {
	discs []routerDisc
	ports []routerPort
	width []int32 // by pipe: the strands present, which fill its first seats
	seats []Dart

	port    []Port             // by dart
	seat    []int32            // by dart; the last of its port while it is absent
	block   []Vertex           // by dart
	legs    flat.ListsOf[Dart] // by block
	partner []Dart             // by dart: the other end of its only chord, or None
	mate    []Dart             // by dart: the leg at which its line goes on
	flow    []int8             // by dart: positive if it belongs on the right, by how many pipes
	absent  []bool             // by edge
	fixed   []bool             // by edge: never taken out

	exploring bool
	midway    int64 // priceMidway, or 0 while exploring
	steps     int
	random    *rand.PCG
	routeScratch
	searchScratch
}

type routerDisc struct {
	first, end int32 // its seats
	gained     int32 // the last round in which a line here got cheaper
	junction   bool
}

type routerPort struct {
	first int32
	disc  Cluster
}

// newRouter seats the strands of an instance by rank.
func newRouter(ix *index, rank []int32) *router {
	darts, pipes := len(ix.DartPort), len(ix.PortCluster)/2
	r := &router{
		discs: make([]routerDisc, ix.Clusters), ports: make([]routerPort, 2*pipes),
		width: make([]int32, pipes), seats: make([]Dart, len(ix.dartsIn.Items)),
		port: ix.DartPort, seat: make([]int32, darts), block: nones[Vertex](darts),
		partner: nones[Dart](darts), mate: nones[Dart](darts), flow: make([]int8, darts),
		absent: make([]bool, darts/2), fixed: make([]bool, darts/2),
		random: rand.NewPCG(1, 1),
		searchScratch: searchScratch{
			traced: make([]int32, darts/2), moving: make([]bool, darts/2), inRun: make([]bool, pipes),
		},
	}
	var seat int32
	for c := range r.discs {
		ports := ix.portsAt.At(int32(c))
		r.discs[c] = routerDisc{first: seat, junction: len(ports) > 2}
		for _, p := range ports {
			r.ports[p], r.width[p>>1] = routerPort{seat, Cluster(c)}, ix.width(p)
			seat += ix.width(p)
		}
		r.discs[c].end = seat
	}
	for d := range Dart(darts) {
		p := r.port[d]
		r.fixed[d>>1] = p == None || ix.width(p) == 1
		if p != None {
			r.block[d] = ix.blockOf(d)
			r.put(d, r.ports[p].first+r.turn(p, rank[d>>1]))
		}
	}
	r.legs = flat.Group[Dart](r.block, len(ix.VertexCluster))
	for b := range int32(r.legs.Len()) {
		if legs := r.legs.At(b); len(legs) == 2 {
			r.partner[legs[0]], r.partner[legs[1]] = legs[1], legs[0]
			r.mate[legs[0]], r.mate[legs[1]] = legs[1], legs[0]
		} else if len(legs) > 2 {
			r.setRoot(legs, 0)
		}
	}
	return r
}

// turn converts between a rank and a place counterclockwise in port p.
func (r *router) turn(p Port, i int32) int32 {
	if p&1 == 1 {
		return r.width[p>>1] - 1 - i
	}
	return i
}

func (r *router) ranks() []int32 {
	rank := nones[int32](len(r.fixed))
	for e := range rank {
		if p := r.port[2*e]; p != None {
			rank[e] = r.turn(p, r.seat[2*e]-r.ports[p].first)
		}
	}
	return rank
}

func (r *router) discOf(d Dart) *routerDisc { return &r.discs[r.ports[r.port[d]].disc] }

// seated returns the legs that are present in d's port, counterclockwise.
func (r *router) seated(d Dart) []Dart {
	first := r.ports[r.port[d]].first
	return r.seats[first : first+r.width[r.port[d]>>1]]
}

// partners returns the other ends of the chords from d.
func (r *router) partners(d Dart) []Dart {
	if r.partner[d] != None {
		return r.partner[d : d+1]
	}
	return r.legs.At(int32(r.block[d]))[1:]
}

// setRoot makes leg i of a block its root.
func (r *router) setRoot(legs []Dart, i int) {
	legs[0], legs[i] = legs[i], legs[0]
	for _, d := range legs {
		r.partner[d] = legs[0]
	}
	r.partner[legs[0]] = None
}

func (r *router) put(d Dart, seat int32) { r.seats[seat], r.seat[d] = d, seat }

// leave takes out the strand of d, and returns the slot that d had.
func (r *router) leave(d Dart) int32 {
	slot := r.seat[d] - r.ports[r.port[d]].first
	for _, end := range [2]Dart{d, d ^ 1} {
		last := r.ports[r.port[end]].first + r.width[r.port[d]>>1] - 1
		for seat := r.seat[end]; seat < last; seat++ {
			r.put(r.seats[seat+1], seat)
		}
		r.seat[end] = last
	}
	r.width[r.port[d]>>1]--
	r.absent[d>>1] = true
	return slot
}

// sit puts the strand of d back, with d in the given slot.
func (r *router) sit(d Dart, slot int32) {
	width := r.width[r.port[d]>>1]
	for _, end := range [2]Dart{d, d ^ 1} {
		first := r.ports[r.port[end]].first
		for seat := first + width; seat > first+slot; seat-- {
			r.put(r.seats[seat-1], seat)
		}
		r.put(end, first+slot)
		slot = width - slot
	}
	r.width[r.port[d]>>1]++
	r.absent[d>>1] = false
}

// reseat gives a full port a new order.
func (r *router) reseat(p Port, legs []Dart) {
	for i, d := range legs {
		r.put(d, r.ports[p].first+int32(i))
		r.put(d^1, r.ports[p^1].first+int32(len(legs)-1-i))
	}
}

// chooseRoot roots a block at a leg where its chords cross the fewest others,
// and reports whether they cross any.
func (r *router) chooseRoot(block int32) (crossed bool) {
	legs := r.legs.At(block)
	disc := r.discOf(legs[0])
	seats := r.seats[disc.first:disc.end]
	if len(seats) == len(legs) {
		return false
	}
	r.steps += 2 * len(seats)
	before := planar.Zeroed(r.slots, len(seats)) // how many legs of the block come before each seat
	root := legs[0]
	legs = legs[:0]
	for i, x := range seats {
		if before[i] = int32(len(legs)); r.block[x] == Vertex(block) {
			legs = append(legs, x)
		}
	}
	// A chord that parts the legs is crossed once for each on the far side from
	// the root. cost holds the differences from leg to leg.
	cost := planar.Zeroed(r.cost, len(legs)+1)
	for i, x := range seats {
		if r.block[x] == Vertex(block) {
			continue
		}
		for _, y := range r.partners(x) {
			low, high := before[i], before[r.seat[y]-disc.first]
			if inside := int(high - low); inside > 0 && inside < len(legs) {
				cost[low] += int64(len(legs) - 2*inside)
				cost[high] -= int64(len(legs) - 2*inside)
				crossed = true
			}
		}
	}
	var sum int64
	for i, d := range legs {
		sum += cost[i]
		cost[i] = sum*priceNoise + int64(r.random.Uint64()%priceNoise)
		if d == root && crossed && !r.exploring {
			cost[i] = sum*priceNoise - 1 // Another root may move the crossings, and undo a gain.
		}
	}
	r.setRoot(legs, slices.Index(cost, slices.Min(cost[:len(legs)])))
	r.slots, r.cost = before, cost
	return crossed
}

// crossingsIn counts the pairs of chords that cross in a disc. It sweeps the
// seats, with the open chords in a Fenwick tree by where they began.
func (r *router) crossingsIn(disc routerDisc) (crossings int) {
	seats := r.seats[disc.first:disc.end]
	if len(seats) < 4 {
		return 0
	}
	r.cost = planar.Zeroed(r.cost, len(seats)+1)
	tree, open := r.cost, int64(0)
	add := func(i int32, n int64) {
		for open, i = open+n, i+1; int(i) < len(tree); i += i & -i {
			tree[i] += n
		}
	}
	for _, x := range seats {
		for _, y := range r.partners(x) {
			if r.seat[y] < r.seat[x] {
				add(r.seat[y]-disc.first, -1)
			}
		}
		var opening int64
		for _, y := range r.partners(x) {
			if r.seat[y] > r.seat[x] {
				opening++
				continue
			}
			later := open
			for i := r.seat[y] - disc.first + 1; i > 0; i -= i & -i {
				later -= tree[i]
			}
			crossings += int(later)
		}
		add(r.seat[x]-disc.first, opening)
	}
	return crossings
}

package sketch

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
)

// A Town is a street plan in metres whose centre lines are known. Its medians,
// roundabouts and slip lanes are all under 25 m across, and its blocks well over.
type Town struct {
	Layer *geo.Layer
	// Junctions and DeadEnds are the nodes of the centre lines, and Links counts the lines between them.
	Junctions, DeadEnds []orb.Point
	Links               int
	// Lone are the vertices that are far from any thin face.
	Lone []orb.Point
}

// A street runs along one axis, at a place on the other. Its carriageways are half to either side.
type street struct{ at, half float64 }

type crossing int

const (
	crossroads crossing = iota
	slipLanes
	roundabout
	bridge
)

type planner struct {
	Town
	*rand.Rand
	streets   [2][]street
	crossings map[[2]int]crossing
	// cut says that each segment is a feature.
	cut       bool
	sin, cos  float64
	bendPhase float64
}

// RandomTown returns a warped grid with size streets each way.
func RandomTown(seed uint64, size int) Town {
	p := &planner{Town: Town{Layer: &geo.Layer{}}, Rand: rand.New(rand.NewPCG(seed, 25)), crossings: map[[2]int]crossing{}}
	p.sin, p.cos = math.Sincos(p.Float64() * math.Pi)
	p.cut, p.bendPhase = p.IntN(2) == 0, p.Float64()*7
	for axis := range p.streets {
		at := 0.0
		for range size {
			at += 200 + 100*p.Float64()
			p.streets[axis] = append(p.streets[axis], street{at, float64(p.IntN(2)) * (2 + 5*p.Float64())})
		}
	}
	for i := range size {
		for j := range size {
			p.addCrossing(i, j)
		}
	}
	for axis := range p.streets {
		for i := range size {
			p.addStreet(axis, i)
		}
	}
	return p.Town
}

// place warps and turns a point that is along a street of an axis, and across from its origin.
func (p *planner) place(axis int, along, across float64) orb.Point {
	x, y := along, across
	if axis == 1 {
		x, y = y, x
	}
	x, y = x+12*math.Sin(y/170+p.bendPhase), y+12*math.Sin(x/230)
	return orb.Point{5000 + x*p.cos - y*p.sin, 5000 + x*p.sin + y*p.cos}
}

func (p *planner) addLine(points ...orb.Point) {
	if p.cut && len(points) > 2 {
		for i := range points[1:] {
			p.addLine(points[i : i+2]...)
		}
		return
	}
	line := geo.Geometry{Type: geo.LineString}
	for _, at := range points {
		line.Coords = append(line.Coords, at[0], at[1])
	}
	p.Layer.Features = append(p.Layer.Features, geo.Feature{Geometry: line})
}

const ringRadius, slipLength = 11.0, 22.0

func (p *planner) addCrossing(i, j int) {
	row, column, kind := p.streets[0][i], p.streets[1][j], crossing(p.IntN(4))
	if kind == bridge && (i == 0 || j == 0) {
		kind = crossroads // The first street each way holds the town together.
	}
	at := func(x, y float64) orb.Point { return p.place(0, column.at+x, row.at+y) }
	var ring [][2]float64
	for _, sign := range [4][2]float64{{1, 1}, {-1, 1}, {-1, -1}, {1, -1}} {
		x, y := sign[0], sign[1]
		if kind == slipLanes && p.IntN(3) > 0 {
			p.addLine(at(x*slipLength, y*row.half), at(x*(column.half+5), y*(row.half+5)), at(x*column.half, y*slipLength))
		}
		ring = append(ring, [2]float64{x * chord(row.half), y * row.half}, [2]float64{x * column.half, y * chord(column.half)},
			[2]float64{x * ringRadius / math.Sqrt2, y * ringRadius / math.Sqrt2})
	}
	if kind == roundabout {
		slices.SortFunc(ring, func(a, b [2]float64) int { return cmp.Compare(math.Atan2(a[1]+0, a[0]), math.Atan2(b[1]+0, b[0])) })
		var points []orb.Point
		for _, offset := range append(ring, ring[0]) {
			points = append(points, at(offset[0], offset[1]))
		}
		p.addLine(slices.Compact(points)...)
	}
	if p.crossings[[2]int{i, j}] = kind; kind != bridge {
		p.Junctions, p.Links = append(p.Junctions, at(0, 0)), p.Links+2
	}
}

// chord returns how far along a carriageway meets the ring.
func chord(half float64) float64 { return math.Sqrt(ringRadius*ringRadius - half*half) }

func (p *planner) addStreet(axis, i int) {
	s, others := p.streets[axis][i], p.streets[1-axis]
	first, last := others[0].at-150, others[len(others)-1].at+150
	for _, ends := range [2][2]float64{{first, first - 100}, {last, last + 100}} {
		middle, tip := p.place(axis, (ends[0]+ends[1])/2, s.at+3), p.place(axis, ends[1], s.at)
		p.addLine(p.place(axis, ends[0], s.at), middle, tip)
		p.DeadEnds, p.Lone = append(p.DeadEnds, tip), append(p.Lone, middle, tip)
	}
	p.Links++
	for _, side := range slices.Compact([]float64{s.half, -s.half}) {
		line := []orb.Point{p.place(axis, first, s.at)}
		add := func(alongs ...float64) {
			for _, along := range alongs {
				line = append(line, p.place(axis, along, s.at+side))
			}
		}
		for j, o := range others {
			add(o.at-95, o.at-60, o.at-slipLength)
			if s.half == 0 {
				p.Lone = append(p.Lone, line[len(line)-2])
			}
			if axis == 0 && side == s.half && i+1 < len(others) && j > 0 && p.IntN(3) == 0 {
				p.addDeadEnd(o.at-95, s, p.streets[0][i+1])
			}
			switch p.crossings[[2][2]int{{i, j}, {j, i}}[axis]] {
			case roundabout:
				add(o.at - chord(s.half))
				p.addLine(line...)
				line = nil
				add(o.at + chord(s.half))
			case crossroads, slipLanes:
				add(slices.Compact([]float64{o.at - o.half, o.at + o.half})...)
			case bridge:
			}
			add(o.at+slipLength, o.at+60, o.at+95)
		}
		p.addLine(append(line, p.place(axis, last, s.at))...)
	}
}

// addDeadEnd adds one that leaves a street, and stops behind a fence just short of the next.
func (p *planner) addDeadEnd(along float64, from, next street) {
	tip := p.place(0, along, next.at-next.half-15)
	p.addLine(p.place(0, along, from.at+from.half), p.place(0, along, from.at+60), tip)
	p.Junctions, p.DeadEnds = append(p.Junctions, p.place(0, along, from.at)), append(p.DeadEnds, tip)
	p.Lone, p.Links = append(p.Lone, tip), p.Links+2
}

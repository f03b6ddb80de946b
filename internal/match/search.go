package match

// A branch is what a search knows of the way to the start of a dart.
type branch struct {
	cost float64
	// search is the number of the search that wrote it.
	search uint32
	// parent is the dart before, or none next to the state that the way is from.
	parent, from int32
}

// offerRoutes gives each candidate its cheapest way along the base. Since costs
// add up, one A* search from all the states at once finds them all, and no table
// of distances is needed.
func (m *Matcher) offerRoutes(s *sample, first, end int32, beam float64) {
	if len(m.spots) == 0 {
		return
	}
	if m.search++; m.search == 0 {
		clear(m.tree)
		m.search++
	}
	m.queue = m.queue[:0]
	m.goal, m.goalRadius = m.aim(s), m.spots[len(m.spots)-1].offset
	for k := first; k < end; k++ {
		if from := &m.states[k]; from.dart != none {
			m.arrive(from.dart, from.at, from.cost, k, false)
		}
	}
	limit := m.limit(beam)
	for k := first; k < end; k++ {
		if from := &m.states[k]; from.dart != none {
			m.branchOut(from.dart, branch{from.cost + m.length(from.dart) - from.at, m.search, none, k}, limit)
		}
	}
	for len(m.queue) > 0 && m.queue[0].estimate < limit {
		next := m.queue.pop()
		way := m.tree[next.dart]
		if way.cost < next.cost {
			continue
		}
		if m.arrive(next.dart, 0, way.cost, way.from, true) {
			limit = m.limit(beam)
		}
		m.branchOut(next.dart, branch{way.cost + m.length(next.dart), m.search, next.dart, way.from}, limit)
	}
}

// arrive offers a way to the candidates that lie ahead on a dart, and reports
// whether there are any.
func (m *Matcher) arrive(dart int32, at, cost float64, from int32, searched bool) (found bool) {
	for k := range m.spots {
		if m.spots[k].link != dart/2 || m.spots[k].candidates[dart&1] == none {
			continue
		}
		if c := &m.candidates[m.spots[k].candidates[dart&1]]; c.at >= at {
			m.offer(c, cost+c.at-at, from, searched)
			found = true
		}
	}
	return found
}

// limit returns the cost from which a way can be of use to no candidate.
func (m *Matcher) limit(beam float64) (limit float64) {
	dearest := m.best() + beam
	for k := 1; k < len(m.candidates); k++ {
		c := &m.candidates[k]
		cost := c.cost
		if cost > dearest { // The built-in min and max are slower, since they mind NaN.
			cost = dearest
		}
		if cost-c.misfit > limit {
			limit = cost - c.misfit
		}
	}
	return limit
}

// branchOut carries a way to the end of a dart on into the darts that follow.
func (m *Matcher) branchOut(dart int32, way branch, limit float64) {
	ahead := max(0, m.goal.Distance(m.tail(dart^1))-m.goalRadius)
	if way.cost+ahead >= limit {
		return
	}
	for _, next := range m.leaving.At(m.node[dart^1]) {
		if next == dart^1 {
			continue
		}
		longer := way
		longer.cost += m.turn(dart, next)
		if known := &m.tree[next]; known.search != m.search || longer.cost < known.cost {
			*known = longer
			m.queue.push(entry{longer.cost + ahead, longer.cost, next})
		}
	}
}

// A queue is a binary heap, least estimate first. container/heap would allocate for each entry.
type queue []entry

type entry struct {
	estimate, cost float64
	dart           int32
}

func (q *queue) push(e entry) {
	*q = append(*q, e)
	heap, i := *q, len(*q)-1
	for ; i > 0 && e.estimate < heap[(i-1)/2].estimate; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i] = e
}

func (q *queue) pop() entry {
	heap, n := *q, len(*q)-1
	least, e, i := heap[0], heap[n], 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && heap[child+1].estimate < heap[child].estimate {
			child++
		}
		if e.estimate <= heap[child].estimate {
			break
		}
		heap[i], i = heap[child], child
	}
	heap[i], *q = e, heap[:n]
	return least
}

package relax

import "math"

// A round is its number, from 0. Standards fall as the rounds go by, so that
// late ones are spent on the true knots.
type round int

// isEarly reports whether lanes have yet to have their turn. Until then no lone line is pushed.
func (r round) isEarly() bool {
	const earlyRounds = 2
	return r < earlyRounds
}

// isLate reports whether only near misses are still in need.
func (r round) isLate() bool { return r.neededShare(false, false) == nearMiss }

// needy reports whether a contact is short enough to wake its nodes.
func (r round) needy(c contact) bool {
	return c.distance < max(r.neededShare(c.wedge, c.paired)*c.want, nearMiss)
}

// neededShare is the share of what it wants that a contact must have.
func (r round) neededShare(wedge, paired bool) float32 {
	const (
		// enough is the share of its room at which a lane no longer looks narrow.
		enough = 0.89
		// It falls by so much in each round after the usual ones, until only near misses are in need.
		fall = 0.1
		// A wedge may be narrower by so much, since its lines are meant to meet.
		wedgeSlack = 0.38
		// So may a lane with one neighbour at most: no bundle will press it narrower.
		pairSlack = 0.07
	)
	share := enough - fall*float32(max(0, r-usualRounds))
	if wedge {
		share -= wedgeSlack
	}
	if paired {
		share -= pairSlack
	}
	return max(share, nearMiss)
}

// pushes reports whether a contact is so short that a lone line must give way.
func (r round) pushes(c contact, distance float32) bool {
	// pushAt is the share of its room below which a lane pushes a lone line.
	const pushAt = 0.65
	return !r.isEarly() && !c.wedge && distance <= pushAt*c.want
}

// noticedMove is the least move, against the distance to what is too near,
// after which a node and its neighbours are looked at again.
func (r round) noticedMove() float64 {
	const unseen, doublingRounds = 0.11, 8
	return unseen * (1 + float64(r)/doublingRounds)
}

// restlessMove is the least move after which a node stays awake, though it has room.
func (r round) restlessMove() float64 {
	const onItsWay, rise = 0.35, 0.02
	if r > usualRounds {
		return math.Inf(1)
	}
	return onItsWay + rise*float64(r)
}

// dueSpacing is how far apart lanes should be by now, had they grown slowly from a
// hairline. A knot that is tighter has points that hold it shut.
func (r round) dueSpacing() float64 {
	const hairline, slowGrowth, open = 0.03, 1.5, 0.7
	return min(open, hairline*math.Pow(slowGrowth, float64(r)))
}

// ahead is how many more rounds like it the budget must hold, for a round to be
// made in full. It is better to open some knots than to start on all.
func (r round) ahead() int64 {
	const toOpenAKnot, least = 10, 3
	return int64(max(toOpenAKnot-r, least))
}

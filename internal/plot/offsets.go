package plot

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/simplify"

	"github.com/unlap/unlap/internal/plane"
)

// shiftToLanes moves the pieces of a line from the centre to their lanes, as a
// map style would, and links them so that a route can be followed.
func (f *figure) shiftToLanes(shapes []shape) {
	for len(shapes) > 0 {
		n := 1
		for n < len(shapes) && shapes[n].number == shapes[0].number {
			n++
		}
		f.shiftFeature(shapes[:n])
		shapes = shapes[n:]
	}
}

func (f *figure) shiftFeature(shapes []shape) {
	type piece struct {
		lane        *orb.LineString
		first, last orb.Point // on the centre line
		position    float64
	}
	var pieces []piece
	for _, s := range shapes {
		for i, line := range s.lines {
			if s.Properties.Get(f.OffsetBy) != "" && planar.Length(line) > 0 {
				pieces = append(pieces, piece{&s.lines[i], line[0], line[len(line)-1], s.numeric(f.OffsetBy)})
			}
		}
	}
	runsOn := func(i int) bool { return i >= 0 && i+1 < len(pieces) && pieces[i].last == pieces[i+1].first }
	joints := map[orb.Point]orb.Point{} // where a point of the centre line went
	for i, p := range pieces {
		gap := f.gapAt(p.first)
		// Stopping short of a corner keeps an inner lane from overshooting it.
		room := min(gap*max(1, math.Abs(p.position)), planar.Length(*p.lane)/3)
		line := simplify.DouglasPeucker(gap / 10).LineString(*p.lane)
		for _, linked := range []bool{runsOn(i), runsOn(i - 1)} {
			if linked {
				line = shortened(line, room)
			}
			line.Reverse()
		}
		if *p.lane = offset(line, p.position*gap); runsOn(i - 1) {
			previous := *pieces[i-1].lane
			joints[p.first] = previous[len(previous)-1]
			*p.lane = slices.Insert(*p.lane, 0, joints[p.first])
		}
	}
	// The arms of a branching route end where the first of them does.
	for i, p := range pieces {
		for end, at := range []orb.Point{p.last, p.first} {
			if joint, known := joints[at]; !known {
				joints[at] = (*p.lane)[len(*p.lane)-1]
			} else if !runsOn(i - end) {
				*p.lane = append(*p.lane, joint)
			}
			p.lane.Reverse()
		}
	}
}

// shortened cuts a length off the end of a line, in place.
func shortened(line orb.LineString, length float64) orb.LineString {
	for last := len(line) - 1; last > 0; last-- {
		d := planar.Distance(line[last-1], line[last])
		if d > length {
			return append(line[:last], plane.Lerp(line[last], line[last-1], length/d))
		}
		length -= d
	}
	return line
}

// offset returns the line at a distance to the right of another. Inside a tight
// bend it leaves out the points that would make it run backwards.
func offset(line orb.LineString, distance float64) orb.LineString {
	const longestMitre = 2
	var lane orb.LineString
	for i, p := range line {
		in, _ := step(line[max(i-1, 0)], p).Unit()
		out, _ := step(p, line[min(i+1, len(line)-1)]).Unit()
		along, length := in.Add(out).Unit()
		mitre := 1.0
		if i > 0 && i < len(line)-1 {
			mitre = min(2/length, longestMitre)
		}
		shift := along.Left().Times(-distance * mitre)
		q := orb.Point{p[0] + shift.X, p[1] + shift.Y}
		if i == 0 || i == len(line)-1 || step(lane[len(lane)-1], q).Dot(in) > 0 {
			lane = append(lane, q)
		}
	}
	return lane
}

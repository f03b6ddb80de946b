package gtfs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"

	"github.com/unlap/unlap/geo/internal/codec"
)

type trip struct {
	route *route
	shape *shape
	// runs is how often frequencies.txt repeats the trip, or 0.
	runs  int64
	calls []call
}

func (f *feed) readTrips(ctx context.Context) error {
	var unknown []string
	err := f.each(ctx, "trips.txt", 1, func(cells []string) error {
		if f.routeByID[cells[0]] == nil {
			unknown = append(unknown, cells[0])
		}
		t := &trip{route: f.route(cells[0]), shape: f.shapeByID[cells[1]]}
		t.route.hasTrips, f.tripByID[cells[2]], f.trips = true, t, append(f.trips, t)
		return nil
	}, "route_id", "shape_id", "trip_id")
	f.warnOf("routes.txt lacks the routes %s, which go by their ids", unknown)
	return err
}

// readFrequencies counts the departures from each start_time until before its
// end_time. It reads on past a bad row, and returns the first.
func (f *feed) readFrequencies(ctx context.Context) error {
	var firstFault error
	var unknown []string
	err := f.each(ctx, "frequencies.txt", 4, func(cells []string) error {
		runs, err := departures(cells[1], cells[2], cells[3])
		if t := f.tripByID[cells[0]]; t == nil {
			unknown = append(unknown, cells[0])
		} else if t.runs += runs; err != nil && firstFault == nil {
			firstFault = fmt.Errorf("frequencies.txt, trip %s: %w", codec.Quote(cells[0]), err)
		}
		return nil
	}, "trip_id", "start_time", "end_time", "headway_secs")
	f.warnOf("trips.txt lacks these trips of frequencies.txt, which are not counted: %s", unknown)
	return cmp.Or(err, firstFault)
}

func departures(from, until, every string) (int64, error) {
	const day = 24 * 60 * 60
	start, err1 := seconds(from)
	end, err2 := seconds(until)
	headway, err3 := quantity{"number of seconds", 1e9}.parse(every)
	if err := cmp.Or(err1, err2, err3); err != nil {
		return 0, err
	}
	if headway < 1 || headway != math.Trunc(headway) { // "1,200" is no 1.2 seconds
		return 0, errors.New("headway_secs must be 1 or more, in digits only")
	}
	if end < start { // a time after midnight, written as on a clock
		end += day
	}
	return max(end-start+int64(headway)-1, 0) / int64(headway), nil
}

// clock also takes times as spreadsheets save them: without seconds, or with AM or PM.
var clock = regexp.MustCompile(`(?i)^\s*(\d{1,3}):([0-5]\d)(?::([0-5]\d))?\s*(?:([ap])m)?\s*$`)

func seconds(cell string) (int64, error) {
	match := clock.FindStringSubmatch(cell)
	if match == nil {
		return 0, fmt.Errorf("%s is not a time such as 06:30:00", codec.Quote(cell))
	}
	var parts [3]int64
	for i := range parts {
		parts[i], _ = strconv.ParseInt(match[i+1], 10, 64) // only missing seconds fail, as 0
	}
	switch match[4] {
	case "a", "A":
		parts[0] %= 12
	case "p", "P":
		parts[0] = parts[0]%12 + 12
	}
	return (parts[0]*60+parts[1])*60 + parts[2], nil
}

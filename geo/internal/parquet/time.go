package parquet

import (
	"math"
	"strconv"
	"time"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

const (
	secondsInDay = 24 * 60 * 60
	localTime    = "2006-01-02T15:04:05.999999999"
	// julianEpoch is the Julian day on which 1970 began.
	julianEpoch = 2440588
)

// A clock counts units of time from 1970, or from midnight.
type clock struct {
	layout string
	width  int
	time   func(count int64) time.Time
	count  func(t time.Time) int64
	// shows says whether the layout can spell a time.
	shows func(t time.Time) bool
}

func hasFourDigitYear(t time.Time) bool { return 0 <= t.Year() && t.Year() <= 9999 }

// scalar spells times as ISO 8601 does. One that it cannot, such as the infinity of
// a database, stays a count.
func (c clock) scalar(declared string, arrow arrowType) *scalar {
	return &scalar{declared, arrow,
		func(text, value []byte, _ *codec.Notes) []byte {
			if t := c.time(integer(value)); c.shows(t) {
				return append(t.AppendFormat(append(text, '"'), c.layout), '"')
			}
			return strconv.AppendInt(text, integer(value), 10)
		},
		func(data []byte, v geo.Value) ([]byte, bool) {
			if v[0] != '"' {
				n, err := strconv.ParseInt(string(v), 10, 8*c.width)
				return appendInteger(data, n, c.width), err == nil && !c.shows(c.time(n))
			}
			t, err := time.Parse(c.layout, v.Text())
			n := c.count(t)
			return appendInteger(data, n, c.width), err == nil && c.time(n).Equal(t) && (c.width == 8 || n <= math.MaxInt32)
		},
	}
}

var dates = clock{time.DateOnly, 4,
	func(days int64) time.Time { return time.Unix(days*secondsInDay, 0).UTC() },
	func(t time.Time) int64 { return t.Unix() / secondsInDay },
	hasFourDigitYear,
}.scalar("DATE", arrowType{Kind: arrowDate, Slots: slots(0)})

// sinceEpoch returns a clock that starts at a second of Unix time.
func sinceEpoch(layout string, width int, unit time.Duration, epoch int64) clock {
	perSecond := int64(time.Second / unit)
	return clock{layout, width,
		func(n int64) time.Time { return time.Unix(epoch+n/perSecond, n%perSecond*int64(unit)).UTC() },
		func(t time.Time) int64 { return (t.Unix()-epoch)*perSecond + int64(t.Nanosecond())/int64(unit) },
		hasFourDigitYear,
	}
}

var arrowUnits = map[time.Duration]int{time.Millisecond: 1, time.Microsecond: 2, time.Nanosecond: 3}

func times(width int, unit time.Duration) *scalar {
	midnight := time.Date(0, time.January, 1, 0, 0, 0, 0, time.UTC) // where time.Parse puts a time with no date
	c := sinceEpoch("15:04:05.999999999", width, unit, midnight.Unix())
	c.shows = func(t time.Time) bool { return t.Year() == 0 && t.YearDay() == 1 }
	return c.scalar("TEXT", arrowType{Kind: arrowTime, Slots: slots(arrowUnits[unit], 8*width)})
}

func timestamps(unit time.Duration, utc bool) *scalar {
	layout, arrow := localTime, arrowType{Kind: arrowTimestamp, Slots: slots(arrowUnits[unit])}
	if utc {
		layout, arrow.Zone = localTime+"Z", "UTC"
	}
	return sinceEpoch(layout, 8, unit, 0).scalar("DATETIME", arrow)
}

// julianTimestamps are Spark's: the nanoseconds since midnight, then the day.
var julianTimestamps = &scalar{"DATETIME", arrowType{Kind: arrowTimestamp, Slots: slots(arrowUnits[time.Nanosecond])},
	func(text, value []byte, _ *codec.Notes) []byte {
		t := time.Unix((integer(value[8:])-julianEpoch)*secondsInDay, integer(value[:8])).UTC()
		return append(t.AppendFormat(append(text, '"'), localTime), '"')
	},
	func(data []byte, v geo.Value) ([]byte, bool) {
		t, err := time.Parse(localTime, v.Text())
		midnight := t.Truncate(24 * time.Hour)
		return appendInteger(appendInteger(data, int64(t.Sub(midnight)), 8), midnight.Unix()/secondsInDay+julianEpoch, 4), err == nil
	},
}

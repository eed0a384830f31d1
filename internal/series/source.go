// Package series reads samples over time out of monitoring exports, and reduces each series to the traffic to plan
// for. There are three steps: Source.Read gathers the rows under their names, Set.Clean turns one series into rates
// and doubts them, and Set.Summarise takes the statistic.
//
// It knows no scenario, but a refusal names the measured.* key that settles it.
package series

import (
	"cmp"
	"errors"
	"iter"
	"math"
	"time"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/series/formats"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
)

// A Spec says how to read an export. Each field is the measured.* key of its name, and zero if that is absent.
type Spec struct {
	Time, Traffic, By      []string
	Direction, Uptime, End string
	Period                 string
	Where                  []table.Condition

	Unit      string
	Counter   int // its bits, or NoCounter
	Interval  time.Duration
	Decimal   byte
	DateOrder table.DateOrder
	Statistic Statistic
	Sampling  Sampling
	Sum       bool
	Stamps    formats.Stamps

	Utilisation, UtilisationOf, UtilisationUnit string
	Throughput, ThroughputUnit                  string

	unitAssumed     bool // Unit only stands in, so that the other questions can be found
	intervalAssumed bool // likewise
}

// A Sampling says how many packets each counted one stands for: by a column, or else by one rate for all rows.
type Sampling struct {
	Column string
	Rate   float64
}

// NoCounter says that the traffic is no running counter, whatever it looks like.
const NoCounter = -1

// TrafficDimensions are a rate, a volume per interval, and a share of the link's capacity.
var TrafficDimensions = []units.Dimension{units.Rate, units.Size, units.Share}

// A Source is one export, or several that are read as one table.
type Source struct {
	Name string // for messages
	Spec Spec

	// Exports opens each in turn. It may be called more than once.
	Exports iter.Seq2[*formats.Export, error]

	// Names are those of an inventory's rows. Unless columns name the series, the headers must be among them.
	Names []string

	// Limits says what is known of the link or cell of a series, by its name, for the choices that a question
	// offers. It may be nil.
	Limits func(name string) Limits
}

// Limits are what samples are judged against.
type Limits struct {
	Capacity    float64 // installed; 0 if it is not known
	IsLineRate  bool    // no sample can truly be above Capacity
	ShareOf     float64 // what a percentage is of, if Capacity is not known
	MostTraffic float64 // that is plausible; 0 for any

	EachWay *Capacities // in place of Capacity, if the directions differ
}

func (src *Source) limitsOf(s *Series) Limits {
	if src.Limits == nil {
		return Limits{}
	}
	return src.Limits(s.Name)
}

// Read gathers the samples. If keys are missing, the error joins a *Question for each.
func (src *Source) Read() (*Set, error) {
	set, err := src.read(src.Spec, math.MaxInt)
	if q, _ := errors.AsType[*Question](err); q != nil && q.Key == keys.MeasuredDateOrder {
		if set := src.readInOnlyOrder(); set != nil {
			return set, nil
		}
	}
	if err != nil {
		return nil, src.WithOtherQuestions(err)
	}
	return set, nil
}

// readInOnlyOrder reads files of which one leaves the order of day and month open, and another settles it.
func (src *Source) readInOnlyOrder() (only *Set) {
	for _, order := range []table.DateOrder{table.DayFirst, table.MonthFirst} {
		spec := src.Spec
		spec.DateOrder = order
		set, err := src.read(spec, math.MaxInt)
		if err != nil {
			continue
		}
		if only != nil || set.files == 1 {
			return nil
		}
		only = set
		set.tally.fact("dates are in the order " + string(order) + ", as one of the files shows")
	}
	return only
}

// A Set is the series of a source.
type Set struct {
	Series  []*Series
	Skipped []string // columns that name no row of the inventory
	Headers []string // of the columns of traffic

	CutShort bool // a survey that had questions read only the start of a long export

	source *Source
	spec   Spec // with the usual columns of the format filled in
	format format
	extras []role // of the columns after the traffic, in each row of a log
	files  int
	named  map[string]*Series
	last   int64 // the latest time in any series
	tally  tally

	otherWindowKey string // in place of measured.window
}

// A format is what all the exports of a set have in common.
type format struct {
	timed       bool
	unreadTimes string // why a column that seems to hold times does not, if there are none
	stampsEnd   bool
	sums        bool // each value adds up a period's observations
	periods     periodSource
	means       bool          // a column says that the values are means or extremes
	step        time.Duration // if it is stated
	ranges      time.Duration // the longest of the first times that are written as ranges
	rowsDiffer  bool          // other columns tell equal figures apart
}

// Spec returns the source's, with the columns that its format chose.
func (set *Set) Spec() Spec { return set.spec }

// A Series is the rows of one link or cell, as they were read.
type Series struct {
	Name   string
	Parts  []string // of the name, if several columns give it
	tracks []*track
}

// A track is rows that share their times: all of a series, or one direction where each has its own rows or column.
type track struct {
	direction string
	channels  []channel // the columns of traffic
	logs      []*log    // the last is being written; there are more where spellings of the name were joined
	labels    []labelWatch
	files     fileWatch

	unreadable faultCount
}

// A channel is what a column of traffic has shown of itself.
type channel struct {
	header    string
	counter   int // its bits, or 0
	dimension units.Dimension
	unit      string // of its bare numbers
	unitByKey bool   // nothing in the file confirms it

	lastDigit float64 // the least worth of one in a counter that is written with an exponent, in octets

	positive bool
	negative faultCount
}

type faultCount struct {
	count int
	first string
}

func (f *faultCount) add(other faultCount) {
	f.count += other.count
	f.first = cmp.Or(f.first, other.first)
}

// about starts a message on the series.
func (s *Series) about() string {
	if s.Name == "" {
		return ""
	}
	return "for " + s.Name + ", "
}

// tooMany reports a share of bad samples that is more likely a misread file than a faulty poller.
func tooMany(bad, all int) bool { return bad > 1 && 5*bad >= all }

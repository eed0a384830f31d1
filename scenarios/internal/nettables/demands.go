package nettables

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/network"
)

// Demands is a table of demands: a list, a series of lists, or a matrix.
type Demands struct {
	Record
	List    []network.Demand // one with no growth of its own has NaN
	Lines   []int32          // of each
	Moments []table.Moment   // of each sample, in order; none without a column of times

	OwnGrowth bool     // some demand has one
	Doubts    []string // signs that the table was misread, which bear on every link
}

var (
	fromNames = []string{From, "source", "src", "origin"}
	toNames   = []string{To, "destination", "dst", "dest", "target"}
)

// ReadDemands reads a table between the given nodes. checkGrowth says what is wrong with a rate of growth.
func ReadDemands(f *table.File, nodes *Names, format Format, checkGrowth func(float64) error) (*Demands, error) {
	r := &demandReader{reader: reader{File: f}, nodes: nodes, checkGrowth: checkGrowth, demands: &Demands{}}
	var err error
	if header := r.headerWith(fromNames, toNames); header >= 0 {
		f.SetHeader(header)
		err = r.readList(format)
	} else {
		err = r.readMatrix(format)
	}
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(r.demands.List, func(d network.Demand) bool { return d.Traffic > 0 }) {
		return nil, f.Errorf(0, "it has no traffic between two nodes; add the demands")
	}
	if r.toSelf > 0 {
		r.Facts = append(r.Facts, fmt.Sprint("demands from a node to itself, which are ignored: ", r.toSelf))
	}
	r.demands.Record = r.Record
	return r.demands, nil
}

type demandReader struct {
	reader
	nodes       *Names
	checkGrowth func(float64) error
	demands     *Demands

	from, to        int
	traffic, growth *table.Column
	clock           *table.Times
	sampleAt        map[int64]int

	statuses            []int // the columns that no condition tests
	toSelf, blank, idle int
	strays              []strayColumn
	unknown             []string // the pairs whose cell in a matrix says such as n/a
}

func (r *demandReader) add(d network.Demand, line int) error {
	if d.From == d.To {
		r.toSelf++
		return nil
	}
	if len(r.demands.List) == network.MaxDemands {
		return r.Errorf(0, "it has more than %d demands, which is the limit; use fewer samples", network.MaxDemands)
	}
	r.demands.List, r.demands.Lines = append(r.demands.List, d), append(r.demands.Lines, int32(line))
	return nil
}

func (r *demandReader) readList(format Format) error {
	if err := format.Pick(r.File); err != nil {
		return err
	}
	if err := r.findColumns(format); err != nil {
		return err
	}
	r.sampleAt = map[int64]int{}
	r.statuses = slices.DeleteFunc(r.InRole(table.StatusRole), r.PicksBy)
	if err := r.eachRow(r.readRow); err != nil {
		return err
	}
	if r.clock != nil {
		r.Facts = append(r.Facts, r.clock.Facts...)
		r.sortSamples()
	}
	if r.idle > 0 {
		const format = "the demands have %s not in service, which are routed all the same; pick rows with %s"
		r.demands.Doubts = append(r.demands.Doubts, fmt.Sprintf(format, phrase.Counted(r.idle, "row"), r.Headers[r.statuses[0]].Under(keys.Where)))
	}
	r.Facts = append(r.Facts, r.UnusedRoles(func(column int) bool {
		return column == r.from || column == r.to || slices.Contains(r.statuses, column)
	})...)
	r.describeList()
	return nil
}

func (r *demandReader) findColumns(format Format) error {
	var traffic, growth int
	var errs [5]error
	r.from, errs[0] = r.find(fromNames...)
	r.to, errs[1] = r.find(toNames...)
	traffic, errs[2] = r.find(Traffic, "demand")
	growth, errs[3] = r.find(Growth)
	r.clock, errs[4] = r.times(format)
	if err := errors.Join(errs[:]...); err != nil {
		return err
	}
	if traffic < 0 {
		return r.Errorf(0, "it has no column %q, only %s; rename the one that has the traffic", Traffic, r.Listed())
	}
	r.traffic, r.growth = r.column(traffic, format.of(units.Rate)), r.column(growth, format.of(units.Share))
	return nil
}

func (r *demandReader) readRow(row *table.Row) error {
	from, fromErr := r.nodes.node(row.At(r.from).Text)
	to, toErr := r.nodes.node(row.At(r.to).Text)
	if fromErr != nil || toErr != nil {
		if isAside(row, r.nodes) && (isComment(row) || row.At(r.from).Text == "" || row.At(r.to).Text == "") {
			return errNotData
		}
		return cmp.Or(fromErr, toErr)
	}
	if slices.ContainsFunc(r.statuses, func(column int) bool { return r.OutOfService(row, column) }) {
		r.idle++
	}
	amount, found, err := traffic(r.traffic, row)
	switch {
	case err != nil:
		return err
	case !found && r.clock == nil && from != to:
		return errors.New("the traffic is missing; give it, or write 0")
	case !found:
		r.blank++
	}
	d := network.Demand{From: from, To: to, Traffic: amount}
	d.Growth, err = r.readGrowth(row)
	if err == nil && r.clock != nil {
		d.Sample, err = r.readSample(row)
	}
	if err != nil {
		return err
	}
	return r.add(d, row.Line)
}

func (r *demandReader) readGrowth(row *table.Row) (float64, error) {
	growth, found, err := number(r.growth, row)
	if !found {
		return math.NaN(), err
	}
	r.demands.OwnGrowth = true
	if err := r.checkGrowth(growth); err != nil {
		return 0, fmt.Errorf("column %q: %w", r.growth.Header(), err)
	}
	return growth, nil
}

func (r *demandReader) readSample(row *table.Row) (int, error) {
	moment, err := readTime(r.clock, row)
	if err != nil {
		return 0, err
	}
	sample, known := r.sampleAt[moment.Nanos]
	if known {
		return sample, nil
	}
	sample = len(r.demands.Moments)
	if sample == network.MaxSamples {
		return 0, r.Errorf(0, "it has more than %d times, which is the limit; use a shorter period", network.MaxSamples)
	}
	r.sampleAt[moment.Nanos], r.demands.Moments = sample, append(r.demands.Moments, moment)
	return sample, nil
}

// sortSamples numbers the samples in order of time, where they were in order of meeting.
func (r *demandReader) sortSamples() {
	d := r.demands
	slices.SortFunc(d.Moments, func(a, b table.Moment) int { return cmp.Compare(a.Nanos, b.Nanos) })
	rank := make([]int, len(d.Moments))
	for i, moment := range d.Moments {
		rank[r.sampleAt[moment.Nanos]] = i
	}
	for i := range d.List {
		d.List[i].Sample = rank[d.List[i].Sample]
	}
}

// sparseShare is the share of a series' rows below which absent ones are more likely a fault than idle pairs.
const sparseShare = 0.5

// describeList tells of the rows that add up and of those that are absent, since either can hide a misread table.
func (r *demandReader) describeList() {
	d, nodes := r.demands, len(r.nodes.Spelt)
	samples := max(len(d.Moments), 1)
	cells := make([]int64, len(d.List))
	for i, demand := range d.List {
		cells[i] = int64(demand.From*nodes+demand.To)*int64(samples) + int64(demand.Sample)
	}
	slices.Sort(cells)
	cells = slices.Compact(cells)
	filled, repeats := len(cells), len(d.List)-len(cells)
	pairs := len(slices.CompactFunc(cells, func(a, b int64) bool { return a/int64(samples) == b/int64(samples) }))
	r.Facts = append(r.Facts, fmt.Sprintf("pairs of nodes: %d", pairs))
	if repeats > 0 {
		r.tellOfRepeats(repeats)
	}
	if r.clock == nil {
		return
	}
	r.Facts = append(r.Facts, fmt.Sprintf("times: %d", samples))
	absent := pairs*samples - filled + r.blank
	text := fmt.Sprintf("%d of the pairs' %d samples are absent or blank, and count as zero", absent, pairs*samples)
	if float64(absent) >= (1-sparseShare)*float64(pairs*samples) {
		d.Doubts = append(d.Doubts, text+"; rows of one matrix must have exactly the same time")
	} else if r.blank > 0 {
		r.Warnings = append(r.Warnings, text)
	} else if absent > 0 {
		r.Facts = append(r.Facts, text)
	}
}

func (r *demandReader) tellOfRepeats(repeats int) {
	text := fmt.Sprint("rows that repeat a pair, and are added to it: ", repeats)
	if r.clock != nil {
		r.Warnings = append(r.Warnings, text+"; if a time is there twice, remove one copy")
		return
	}
	for i, header := range r.Headers {
		isTime := func(row table.Row) bool { return row.At(i).IsClock() || row.At(i).IsTime() && !row.At(i).Numeric() }
		if slices.ContainsFunc(r.Head, isTime) {
			r.demands.Doubts = append(r.demands.Doubts, fmt.Sprintf("%s; if they are samples, rename %q to %q", text, header, Time))
			return
		}
	}
	r.Facts = append(r.Facts, text)
}

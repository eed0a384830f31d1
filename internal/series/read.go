package series

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/series/formats"
	"github.com/dimension/dimension/internal/table"
)

// read gathers the first rows of each export.
func (src *Source) read(spec Spec, mostRows int) (*Set, error) {
	set := &Set{source: src, named: map[string]*Series{}, last: math.MinInt64}
	r := &reader{Set: set, cadenceRoom: mostCadences}
	var empty []string
	for x, err := range src.Exports {
		if err != nil {
			return nil, err
		}
		if len(x.Head) == 0 || len(x.Head) == 1 && x.Headers == nil && !hasNumber(&x.Head[0]) {
			empty = append(empty, x.Name)
			set.tally.notes = distinct.Append(set.tally.notes, x.Notes...)
			continue
		}
		if err := r.readExport(x, spec, mostRows); err != nil {
			return nil, err
		}
	}
	if set.files == 0 {
		cause := strings.Join(append(set.tally.notes, "it has no samples"), "; ")
		return nil, &table.Error{Place: src.Name, Cause: cause + "; export a table of times and traffic"}
	}
	if len(empty) > 0 {
		set.tally.warn("without samples: " + phrase.Quoted(empty, "and"))
	}
	set.dropTotals()
	set.joinSpellings()
	return set, nil
}

func (set *Set) dropTotals() {
	if len(set.Series) < 2 {
		return
	}
	set.Series = slices.DeleteFunc(set.Series, func(s *Series) bool {
		total := table.IsTotal(s.Name)
		if total {
			set.tally.warn(fmt.Sprintf("%q is taken for a total, and is not planned", s.Name))
		}
		return total
	})
}

// A reader adds the rows of one export after another to a set.
type reader struct {
	*Set
	*layout
	cadenceRoom int

	rows, unplaced int
	firstUnplaced  table.Row

	// Scratch space for one row.
	name  []byte
	words []word
	known []*Series // that of each group, in the row before
}

func (r *reader) readExport(x *formats.Export, spec Spec, mostRows int) (err error) {
	r.layout, err = findLayout(x, spec, r.source.Names)
	if err != nil {
		return err
	}
	if err := r.adoptLayout(spec); err != nil {
		return err
	}
	r.rows, r.unplaced, r.known = 0, 0, make([]*Series, len(r.groups))
	for row, err := range r.RowsAhead() {
		if err == nil {
			err = r.readRow(row)
		}
		if err != nil {
			return err
		}
		if r.rows*len(r.groups) >= mostRows {
			r.CutShort = true
			break
		}
	}
	r.record()
	return r.checkPlaced()
}

// adoptLayout takes on the first export's, and refuses a later one that would put other things in the same series.
func (r *reader) adoptLayout(given Spec) error {
	set, l := r.Set, r.layout
	var headers []string
	for _, g := range l.groups {
		for _, c := range g.traffic {
			headers = append(headers, string(c.Header()))
		}
	}
	set.files++
	if set.files == 1 {
		set.spec, set.extras, set.Headers = l.spec, l.extras(), headers
		set.format = format{
			timed: l.times != nil, unreadTimes: l.unreadTimes, stampsEnd: l.stampsEnd, step: l.Step, ranges: l.longestRange(),
			sums: l.Sums, means: l.labelsMeans(), rowsDiffer: len(l.titles()) >= 2 || l.spec.Sum,
		}
		if l.span.column >= 0 {
			set.format.periods = periodSource{string(l.Headers[l.span.column]), l.span.times != nil}
		}
		return nil
	}
	sameSubject := func(a, b string) bool {
		return table.Fold(table.Header(a).Subject()) == table.Fold(table.Header(b).Subject())
	}
	wide := l.groups[0].name != ""
	switch {
	case set.format.timed != (l.times != nil) || set.format.stampsEnd != l.stampsEnd || !slices.Equal(set.extras, l.extras()):
		return l.Errorf(0, "its times are not laid out as in the files before it; list only exports of one kind")
	case wide:
		set.Headers = distinct.Append(set.Headers, headers...)
	case given.Traffic == nil && !slices.EqualFunc(headers, set.Headers, sameSubject), len(headers) != len(set.Headers):
		return l.Errorf(0, "its traffic is in %s, and that of the files before it in %s; list only exports of one kind",
			phrase.Quoted(headers, "and"), phrase.Quoted(set.Headers, "and"))
	}
	if set.format.step != l.Step {
		set.format.step = 0
	}
	return nil
}

const skippedRemarks = "skipped as totals, headings or notes"

func (r *reader) readRow(row *table.Row) (err error) {
	var moment table.Moment
	if r.times != nil {
		moment, err = r.times.Read(row)
	}
	switch {
	case table.IsDoubt(err):
		return questionOf(err)
	case err != nil || !r.readName(row):
		return r.skip(row)
	case r.times == nil && (table.IsTotal(row.FirstText()) || r.RepeatsHeader(row)):
		r.tally.add(1, "row", skippedRemarks)
		return nil
	}
	if err := r.Overflows(row); err != nil {
		return err
	}
	r.rows++
	r.countIdle(row)
	r.last = max(r.last, moment.Nanos)
	for i := range r.groups {
		t, err := r.trackOf(i, row)
		if err != nil {
			return err
		}
		if err := r.add(t, &r.groups[i], row, moment); err != nil {
			return err
		}
		t.files.see(r.files, moment.Nanos)
		for _, c := range r.labels {
			t.watch(r.layout.Headers[c.index], c.declared).see(row.At(c.index).Text, moment.Nanos, &r.cadenceRoom)
		}
	}
	return nil
}

// readName joins the parts of the row's name, and reports whether it has them all, and a direction if there is one.
// In a format that has labels, a series may lack some.
func (r *reader) readName(row *table.Row) bool {
	r.name = r.name[:0]
	for _, column := range r.names {
		part := row.At(column).Text
		if part == "" && r.Labels == nil {
			return false
		}
		if part != "" && len(r.name) > 0 {
			r.name = append(r.name, ' ')
		}
		r.name = append(r.name, part...)
	}
	named := len(r.name) > 0 || len(r.names) == 0
	return named && (r.direction < 0 || row.At(r.direction).Text != "")
}

func (r *reader) partsOfName(row *table.Row) (parts []string) {
	if len(r.names) < 2 {
		return nil
	}
	for _, column := range r.names {
		parts = append(parts, strings.Clone(row.At(column).Text))
	}
	return parts
}

func (r *reader) trackOf(group int, row *table.Row) (*track, error) {
	g := &r.groups[group]
	if g.name != "" {
		r.name = append(r.name[:0], g.name...)
	}
	s := r.known[group]
	if s == nil || s.Name != string(r.name) {
		s = r.named[string(r.name)]
	}
	if s == nil {
		s = &Series{Name: string(r.name), Parts: r.partsOfName(row)}
		r.named[s.Name], r.Series = s, append(r.Series, s)
	}
	r.known[group] = s

	direction := g.direction
	if r.direction >= 0 {
		written := row.At(r.direction).Text
		direction = cmp.Or(directionKeys[table.DirectionOf(written)], strings.ToLower(written))
	}
	if t := s.track(direction); t != nil {
		return t, nil
	}
	if len(s.tracks) == 2 {
		return nil, r.Errorf(row.Line, "%s%q is a third direction, after %q and %q; keep the rows of in and out, "+
			"or name the column in measured.by", s.about(), direction, s.tracks[0].direction, s.tracks[1].direction)
	}
	t := &track{direction: strings.Clone(direction), logs: []*log{{}}}
	for _, c := range g.traffic {
		t.channels = append(t.channels, channel{
			header: string(c.Header()), counter: c.counter, unit: c.BareUnit(),
			unitByKey: c.Unit != "" && c.BareUnit() == c.Unit && c.Companions() == nil,
		})
	}
	s.addTrack(t)
	return t, nil
}

func (s *Series) track(direction string) *track {
	for _, t := range s.tracks {
		if t.direction == direction {
			return t
		}
	}
	return nil
}

// addTrack keeps in before out.
func (s *Series) addTrack(t *track) {
	isIn := func(word string) bool { return table.DirectionOf(word) == table.In }
	if slices.ContainsFunc(table.Header(t.direction).Words(), isIn) {
		s.tracks = slices.Insert(s.tracks, 0, t)
	} else {
		s.tracks = append(s.tracks, t)
	}
}

// skip counts a row that has no time or no name. A header that comes again must not change the unit.
func (r *reader) skip(row *table.Row) error {
	c := r.groups[0].traffic[0]
	cell := row.At(c.Index)
	again := table.Header(cell.Text)
	sameSubject := hasUnit(again) && c.Header().Match(again.Subject()) == table.WithUnit
	if sameSubject && again.Match(string(c.Header())) == table.NoMatch {
		return r.Errorf(row.Line, "the header changes from %q to %q; export all rows in one unit", c.Header(), again)
	}
	if table.IsTotal(row.FirstText()) || !cell.Numeric() {
		r.tally.add(1, "row", skippedRemarks)
		return nil
	}
	if r.unplaced == 0 {
		r.firstUnplaced = row.Clone()
	}
	r.unplaced++
	return nil
}

func (r *reader) checkPlaced() error {
	first := &r.firstUnplaced
	nameless := len(r.names) > 0 && !slices.ContainsFunc(r.names, func(i int) bool { return first.At(i).Text != "" })
	switch {
	case r.rows == 0 && r.unplaced > 0 && r.times != nil:
		return r.Errorf(first.Line, "this row, which starts with %q, has no readable time or no name, and nor has any "+
			"other; write times as in 2026-03-04 20:00, or check measured.time and measured.by",
			phrase.Clipped(first.FirstText(), 60))
	case r.rows == 0:
		return r.Errorf(0, "it has no samples; check the export, and measured.time")
	case nameless && tooMany(r.unplaced, r.rows+r.unplaced):
		return r.Errorf(first.Line, "this sample has nothing under %s, and %d more have no name or time either; "+
			"leave those out of the export, or add to measured.by a column or label that they have",
			r.Listed(r.names...), r.unplaced-1)
	case tooMany(r.unplaced, r.rows+r.unplaced):
		return r.Errorf(first.Line, "this row and %d more have no readable time or name; "+
			"check the export, measured.time and measured.by", r.unplaced-1)
	}
	return nil
}

// rowName says where a row is, in a message about the whole source.
func (r *reader) rowName(line int) string {
	if r.File.Name == r.source.Name {
		return fmt.Sprint("row ", line)
	}
	return r.Place(line)
}

// record keeps what reading the export had to assume.
func (r *reader) record() {
	t := &r.tally
	t.rows += r.rows
	if r.unplaced > 0 {
		t.unplaced.add(faultCount{r.unplaced, r.rowName(r.firstUnplaced.Line)})
	}
	r.Skipped = distinct.Append(r.Skipped, r.skipped...)
	t.fact("read as " + r.Export.Format())
	t.fact(r.Layout.Facts...)
	r.recordRoles()
	t.notes = distinct.Append(t.notes, r.Layout.Notes...)
	if r.TrafficNote != "" && r.source.Spec.Traffic == nil {
		t.notes = distinct.Append(t.notes, r.TrafficNote)
	}
	if r.times != nil {
		t.fact(r.times.Facts...)
	}
	columns := []*table.Column{r.utilisation, r.available, r.throughput}
	for _, g := range r.groups {
		for _, c := range g.traffic {
			columns = append(columns, c.Column)
			if c.BareUnit() != "" && c.ReadBare() {
				t.bareUnits = distinct.Append(t.bareUnits, c.BareUnit())
			}
			if c.counter > 0 && r.layout.spec.Counter == 0 {
				t.fact(fmt.Sprintf("column %q is read as a %d-bit counter, as its name says", c.Header(), c.counter))
			}
		}
	}
	for _, c := range slices.DeleteFunc(columns, func(c *table.Column) bool { return c == nil }) {
		t.fact(c.Facts...)
		t.columnNotes(string(c.Header()), r.groups[0].name != "", slices.Concat(c.Clashes, c.Warnings))
	}
}

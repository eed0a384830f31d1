package reports

import (
	"context"
	"fmt"
	"io"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/grid"
)

// A run of up to mostSheets elements gives each a sheet. A larger one gives sheets to its worstSheets most urgent.
const (
	mostSheets  = 12
	worstSheets = 8
)

const (
	overviewSheet = "Overview"
	summarySheet  = "Summary"
	resultsSheet  = "Results"
	inputsSheet   = "Inputs and notes"
	dataSheet     = "Chart data"
)

// A Workbook is the Excel report.
type Workbook struct {
	*outline
	out  io.Writer
	book *grid.Book
	flat *flatTable

	digests     digestList
	urgent      []*result // those that may get a sheet
	points      map[*planner.Element][]sweepPoint
	sensitivity []*sensitivityEntry
	sheetOf     map[*planner.Element]string
}

// NewWorkbook starts a workbook, unless the study has more results than a sheet holds. Close it when done.
func NewWorkbook(out io.Writer, study *planner.Study, options planner.Options) (*Workbook, error) {
	points, err := study.Points()
	if err != nil {
		return nil, err
	}
	if points >= grid.MaxRows {
		return nil, fmt.Errorf("there are %s results, and an Excel sheet holds %s; write CSV, as with -o results.csv, or sweep fewer points", grouped(points), grouped(grid.MaxRows-1))
	}
	w := &Workbook{outline: newOutline(study, options), out: out, points: map[*planner.Element][]sweepPoint{}, sheetOf: map[*planner.Element]string{}}
	if w.isReview() {
		w.book = grid.NewBook(study.Title, overviewSheet)
		w.book.Add(summarySheet, "")
	} else {
		w.book = grid.NewBook(study.Title, summarySheet)
	}
	w.book.Add(resultsSheet, "")
	w.flat = newFlatTable(w.book, w.outline)
	return w, nil
}

// isReview reports a study of an estate: rows of a table, or several elements that grow.
func (w *Workbook) isReview() bool {
	elements := w.study.Elements
	return len(elements) > 1 && len(w.swept) == 0 && w.some(func(d *description) bool { return d.Complete() && (d.Brief || d.Growth > 0) })
}

// Close removes the workbook's temporary files.
func (w *Workbook) Close() error { return w.book.Close() }

func mostUrgent(results []*result) []*result {
	slices.SortStableFunc(results, func(a, b *result) int { return urgencyOf(a).compare(urgencyOf(b)) })
	return results[:min(len(results), mostSheets)]
}

// Stage is a planner.Stage.
func (w *Workbook) Stage(results []planner.Result) func() error {
	batch, writeRows := digests(results), w.flat.stage(results)
	var urgent []*result
	var sensitivity []*sensitivityEntry
	points := map[*planner.Element][]sweepPoint{}
	for i := range results {
		switch r := &results[i]; {
		case len(r.Swept) == 0 && r.Status != planner.Failed:
			if urgent = append(urgent, r); len(r.Sensitivity) > 0 {
				sensitivity = append(sensitivity, &sensitivityEntry{r.Element, r.Unknown, r.Sensitivity})
			}
		case len(r.Swept) == 1 || len(r.Swept) == 2:
			points[r.Element] = append(points[r.Element], sweepPointOf(r))
		}
	}
	urgent = mostUrgent(urgent)
	for i, r := range urgent {
		urgent[i] = kept(r)
	}
	return func() error {
		w.digests.add(batch)
		w.urgent, w.sensitivity = mostUrgent(append(w.urgent, urgent...)), append(w.sensitivity, sensitivity...)
		for e, some := range points {
			w.points[e] = append(w.points[e], some...)
		}
		writeRows()
		return w.book.Err()
	}
}

// Finish lays out the other sheets, and writes the workbook.
func (w *Workbook) Finish(ctx context.Context) error {
	ranked := w.digests.byUrgency()
	w.book.Add(inputsSheet, "")
	var sheets []*grid.Sheet
	if w.severalFiles() {
		sheets = append(sheets, w.comparison(w.book.Add("Comparison", resultsSheet)))
	}
	own, err := w.ownSheets(ctx, ranked)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(w.sensitivity, func(s *sensitivityEntry) bool { return w.sheetOf[s.element] == "" }) {
		own = append(own, w.sensitivityTable(w.book.Add("Sensitivity", resultsSheet)))
	}
	if sheets = append(append(sheets, own...), w.summary(ranked), w.inputs()); w.isReview() {
		sheets = append(sheets, w.overview(ranked))
	}
	data := &grid.Sheet{Layout: grid.Layout{Across: 1, Ruled: true, Hidden: true}}
	data.Add(grid.Text("The numbers behind the charts").As(grid.Title))
	if slices.ContainsFunc(sheets, (*grid.Sheet).HasCharts) {
		data.Name, sheets = w.book.Add(dataSheet, ""), append(sheets, data)
	}
	w.flat.stream.Close()
	for _, s := range sheets {
		w.book.Fill(s, data)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return w.book.Write(w.out)
}

// ownSheets lays out the sheets of single elements and of sweeps.
func (w *Workbook) ownSheets(ctx context.Context, ranked digestList) ([]*grid.Sheet, error) {
	var sheets []*grid.Sheet
	files := w.severalFiles()
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, d := range ranked {
		e := d.element
		i := slices.IndexFunc(w.urgent, func(r *result) bool { return r.Element == e })
		if len(ranked) > mostSheets && len(w.sheetOf) == worstSheets {
			break
		} else if i < 0 && w.points[e] == nil {
			continue
		}
		s := newPage(w.book.Add(e.Name, resultsSheet))
		s.Tab, w.sheetOf[e], sheets = verdictColours[d.status], s.Name, append(sheets, s.Sheet)
		s.title(e.Name + phrase.If(files, " ("+e.Scenario+")"))
		if i < 0 {
			s.sweep(d, w.points[e])
			continue
		}
		r := w.urgent[i]
		if r.Subject().Description.ShowFlows && len(r.Subject().Sojourns) > 0 {
			sheets = append(sheets, flowsTable(w.book.Add(e.Name+" flows", resultsSheet), r.Subject()))
		}
		group.Go(func() error {
			details, err := planner.Explore(ctx, r)
			s.element(r, &details)
			return err
		})
	}
	return sheets, group.Wait()
}

var verdictColours = map[planner.Status]string{
	planner.OK: "C8E6C9", planner.Short: "FFE0A3", planner.Overloaded: "F5B7B1", planner.Infeasible: "E1BEE7", planner.Unbounded: "D6E6F5", planner.Failed: "D5D8DC",
}

func verdictCell(status planner.Status) grid.Cell {
	return grid.Text(status.String()).Filled(verdictColours[status])
}

// quantity is a table's cell for a value that may not apply.
func quantity(o planner.Optional, unit units.Dimension, digits int) grid.Cell {
	if !o.Known {
		return grid.Text("")
	}
	return grid.Quantity(o.Value, unit, digits)
}

func exactly(o planner.Optional, unit units.Dimension) grid.Cell {
	if !o.Known {
		return grid.Text("")
	}
	return grid.Exact(o.Value, unit)
}

func count[T int | int64](n T) grid.Cell { return grid.Quantity(float64(n), units.Count, 1) }

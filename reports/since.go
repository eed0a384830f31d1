package reports

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/dimension/dimension/planner"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// savedResult is the part of a JSON result, of any release, that a later run is compared with.
type savedResult struct {
	Name, Scenario, Network, Kind, Status string

	Swept   map[string]json.RawMessage
	Current struct{ Capacity, Traffic *float64 }
	Growth  *float64
	Horizon float64
	AsOf    savedDate `json:"as_of"`
	RunsOut struct {
		Date savedDate
	} `json:"runs_out"`
	Forecast    struct{ Low, High float64 }
	PresentCost *float64 `json:"present_cost"`
	Periods     []struct {
		Date    savedDate
		Traffic float64
	}
	Schedule []struct {
		NeededBy     savedDate `json:"needed_by"`
		OrderBy      savedDate `json:"order_by"`
		Rate, Cost   float64
		Count, Added int
		Late         bool
	}
}

type savedDate struct{ time.Time }

func (d *savedDate) UnmarshalJSON(text []byte) (err error) {
	d.Time, err = time.Parse(`"`+time.DateOnly+`"`, string(text))
	return err
}

// mostEarlierBytes bounds the memory that an earlier run takes.
const mostEarlierBytes = 512 << 20

// ReadEarlier reads the JSON results of this or any earlier release, for Study.Earlier.
func ReadEarlier(in io.Reader, name string) (*planner.EarlierRun, error) {
	fail := func(cause string) error {
		return fmt.Errorf("%s: %s; give a file that dimension wrote, with -o NAME.json or --format json", name, cause)
	}
	text, err := io.ReadAll(io.LimitReader(in, mostEarlierBytes+1))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if len(text) > mostEarlierBytes {
		return nil, fmt.Errorf("%s: it is over %d MiB, which is the limit; compare the study in parts", name, mostEarlierBytes>>20)
	}
	var saved struct {
		Format      int
		Alternative string
		Results     []savedResult
	}
	text, _, _ = transform.Bytes(unicode.BOMOverride(transform.Nop), text) // PowerShell saves output as UTF-16
	err = json.Unmarshal(text, &saved)
	switch syntax, isSyntax := errors.AsType[*json.SyntaxError](err); {
	case isSyntax:
		return nil, fail(fmt.Sprintf("it is not JSON, or is cut short, at line %d", 1+bytes.Count(text[:syntax.Offset], []byte("\n"))))
	case saved.Format > resultsFormat:
		return nil, fmt.Errorf("%s: it has format %d, and this version reads format %d; upgrade dimension", name, saved.Format, resultsFormat)
	case err != nil || saved.Format == 0 || saved.Results == nil:
		return nil, fail("it does not hold results")
	}
	run := &planner.EarlierRun{Name: name, Alternative: saved.Alternative}
	for i := range saved.Results {
		if r := &saved.Results[i]; r.Swept != nil {
			run.Swept++
		} else {
			run.Results = append(run.Results, r.earlier())
		}
	}
	return run, nil
}

func (r *savedResult) earlier() planner.EarlierResult {
	e := planner.EarlierResult{
		Name: r.Name, Scenario: r.Scenario, Network: r.Network, AsOf: r.AsOf.Time, RunsOut: r.RunsOut.Date.Time,
		Scheduled: r.PresentCost != nil,
	}
	if r.Kind == planner.Cell.String() {
		e.Kind = planner.Cell
	}
	for status := planner.OK; status <= planner.Failed; status++ {
		if status.String() == r.Status {
			e.Status = status
		}
	}
	e.Judged = r.Current.Capacity != nil || e.Status != planner.OK
	if r.Current.Traffic != nil {
		e.Levels = []planner.Level{{Time: e.AsOf, Traffic: *r.Current.Traffic}}
	}
	for _, p := range r.Periods {
		e.Levels = append(e.Levels, planner.Level{Time: p.Date.Time, Traffic: p.Traffic})
	}
	if r.Growth != nil {
		e.Growth = planner.Optional{Value: *r.Growth, Known: true}
	}
	if f := r.Forecast; f.Low > 0 && f.High > f.Low && r.Horizon > 0 {
		e.Spread = math.Log(f.High/f.Low) / 2 / math.Sqrt(r.Horizon)
	}
	for _, s := range r.Schedule {
		e.Steps = append(e.Steps, planner.Step{
			NeededBy: s.NeededBy.Time, OrderBy: s.OrderBy.Time, Rate: s.Rate, Count: s.Count, Added: s.Added, Cost: s.Cost, Late: s.Late,
		})
	}
	return e
}

package reports

import (
	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/columns"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

type regionRow struct {
	MaxFlows            int      `json:"max_flows"`
	CapacityForRate     *float64 `json:"capacity_for_rate,omitempty"`
	CapacityForBlocking *float64 `json:"capacity_for_blocking,omitempty"`
}

type sensitivityItem struct {
	Key  string   `json:"key"`
	Less *float64 `json:"less,omitempty"`
	More *float64 `json:"more,omitempty"`
}

type bandRow struct {
	From     float64 `json:"load_from"`
	To       float64 `json:"load_to"`
	Samples  int     `json:"samples"`
	Measured float64 `json:"measured"`
	Modelled float64 `json:"modelled"`
	Ratio    float64 `json:"ratio"`
}

type flowRow struct {
	Arrival      float64  `json:"arrival"`
	Size         float64  `json:"size"`
	TransferTime *float64 `json:"transfer_time,omitempty"`
	Rate         *float64 `json:"rate,omitempty"`
}

type stepRow struct {
	Years    float64 `json:"years"`
	NeededBy string  `json:"needed_by"`
	OrderBy  string  `json:"order_by"`
	Late     bool    `json:"late"`
	Rate     float64 `json:"rate,omitempty"`
	Count    int     `json:"count"`
	Added    int     `json:"added"`
	MaxFlows int     `json:"max_flows,omitempty"`
	Cost     float64 `json:"cost"`
	Reason   string  `json:"reason"`
	Change   string  `json:"change,omitempty"`
	Failure  string  `json:"failure,omitempty"`
}

type periodRow struct {
	Date    string  `json:"date"`
	Traffic float64 `json:"traffic"`
}

func (o *object) addSchedule(name string, schedule *planner.Schedule) {
	addList(o, name, summary.Steps(schedule), func(_ int, s planner.Step) stepRow {
		return stepRow{
			Years: s.Years, NeededBy: words.Date(s.NeededBy), OrderBy: words.Date(s.OrderBy), Late: s.Late,
			Rate: s.Rate, Count: s.Count, Added: s.Added, MaxFlows: s.MaxFlows, Cost: s.Cost, Reason: s.Reason(),
			Change: s.Change, Failure: s.Failure.Name,
		}
	})
}

// addLists writes the parts of a result that do not fit in one row.
func (o *object) addLists(r *planner.Result) {
	if l := r.Limits; l != nil {
		largest := pointer(summary.Known(float64(l.Largest), l.Largest > 0))
		o.text = appendJSON(o.field(columns.RangeField), []*float64{new(float64(l.Smallest)), largest})
	}
	o.addSchedule("schedule", r.Schedule)
	o.addSchedule("high_schedule", summary.HighSchedule(r))
	addList(o, "periods", r.Levels(), func(_ int, l planner.Level) periodRow { return periodRow{words.Date(l.Time), l.Traffic} })
	addList(o, "region", r.Region, func(_ int, row guarantees.RegionRow) regionRow {
		forRate, forBlocking := summary.Known(row.CapacityForRate, true), summary.Known(row.CapacityForBlocking, true)
		return regionRow{row.MaxFlows, pointer(forRate), pointer(forBlocking)}
	})
	addList(o, "sensitivity", r.Sensitivity, func(_ int, s planner.Sensitivity) sensitivityItem {
		return sensitivityItem{s.Key.Name, pointer(s.Less), pointer(s.More)}
	})
	if m := r.Element.Measured; m != nil {
		addList(o, "throughput_by_load", m.Bands, func(_ int, b planner.LoadBand) bandRow { return bandRow(b) })
	}
	if s := r.Subject(); s.Description.ShowFlows {
		addList(o, "flows", s.Sojourns, func(i int, sojourn float64) flowRow {
			flow := s.System.Trace[i]
			time, rate := summary.Known(sojourn, sojourn > 0), summary.Known(flow.Size/sojourn, sojourn > 0)
			return flowRow{flow.Arrival, flow.Size, pointer(time), pointer(rate)}
		})
	}
}

package planner

import (
	"fmt"
	"strings"

	"github.com/dimension/dimension/internal/units"
)

func (x *explorer) dailyProfile() {
	m := x.result.Element.Measured
	if m == nil {
		return
	}
	hours := spaced(0, 23, 24)
	c := Curve{Title: "Measured traffic over the day", X: axis("hour of the day", units.Count), Y: axis("traffic", units.Rate)}
	c.trace("mean", hours, func(hour float64) Optional { return m.HourlyMean[int(hour)] })
	c.trace("highest sample", hours, func(hour float64) Optional { return m.HourlyPeak[int(hour)] })
	c.level("taken as the traffic: "+strings.ReplaceAll(m.Statistic, "_", " "), hours, x.result.Element.Description.Demand.amount)
	x.keep(c)
}

func (x *explorer) measuredThroughput() {
	m := x.result.Element.Measured
	if m == nil || len(m.Bands) == 0 {
		return
	}
	const title = "User throughput: measured against the ideal model"
	c := Curve{Title: title, X: axis("load", units.Number), Y: axis("median throughput", units.Rate)}
	measured, modelled := Series{Name: "measured", Style: Bars}, Series{Name: "ideal model", Style: Bars}
	for _, band := range m.Bands {
		c.Categories = append(c.Categories, fmt.Sprintf("%.0f–%.0f%%", 100*band.From, 100*band.To))
		measured.Y, modelled.Y = append(measured.Y, band.Measured), append(modelled.Y, band.Modelled)
	}
	c.Series = []Series{measured, modelled}
	x.keep(c)
}

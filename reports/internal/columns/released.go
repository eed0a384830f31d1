package columns

import (
	"slices"
	"strings"
)

// The columns that have been released, with * for a name of the user's. Scripts read them by position, so a flat table
// gives these first and all others after them. The lists must never change.
const (
	releasedInAState = `
	capacity traffic arrival_rate traffic_density flow_size max_flows peak_rate users percentile round_trip
	initial_window inner_radius exponent radius bandwidth layers overhead carriers area carrier_capacity
	edge_rate sites contention_ratio load rate_over_time rate_over_jobs flow_throughput assured_rate
	edge_throughput blocking mean_transfer_time tail_transfer_time mean_flows transfer_time_sd
	flow_throughput_low flow_throughput_high ideal.flow_throughput ideal.edge_throughput
	ideal.mean_transfer_time ideal.tail_transfer_time best.flow_throughput best.mean_transfer_time`
	releasedInAClass = `
	traffic flow_size weight flow_throughput mean_transfer_time mean_flows flows_variance mean_flows_time_scale
	mean_flows_heavy_traffic mean_flows_time_scale_error mean_flows_heavy_traffic_error`
	releasedSimulated = `
	rate_over_time rate_over_jobs flow_throughput assured_rate edge_throughput blocking mean_transfer_time
	tail_transfer_time mean_flows transfer_time_sd classes.*.flow_throughput classes.*.mean_transfer_time
	classes.*.mean_flows classes.*.flows_variance`
	releasedOthers = `
	name scenario kind status today caution method network from to failure.name failure.kind plan.failure
	under_failure.target.rate_over_time under_failure.target.rate_over_jobs
	under_failure.target.flow_throughput under_failure.target.assured_rate under_failure.target.blocking
	under_failure.target.mean_transfer_time under_failure.target.tail_transfer_time under_failure.target.load
	horizon target.rate_over_time target.rate_over_jobs target.flow_throughput target.assured_rate
	target.edge_throughput target.blocking target.mean_transfer_time target.tail_transfer_time target.load
	target.classes.*.flow_throughput target.classes.*.mean_transfer_time growth forecast.weeks forecast.fitted
	forecast.weight forecast.low forecast.high solve binding marginal_capacity max_flows_range.smallest
	max_flows_range.largest interval.low interval.high weights.equal_capacity weights.saving
	weights.whole_capacity weights.whole.* headroom years_left order.rate order.count order.cost order.due
	order.added order.added_cost order.max_flows as_of runs_out.date runs_out.earliest runs_out.latest order_by
	schedule schedule_cost present_cost high_schedule_cost high_present_cost new_site_by measured.samples
	measured.dropped measured.throughput_ratio measured.busy_throughput measured.busy_utilisation
	measured.misses_target measured.far_from_model calibration.idle_throughput calibration.slope
	calibration.low calibration.high calibration.samples calibration.plan_low calibration.plan_high inexact
	reason notes`
)

var releasedPaths = func() map[string]bool {
	paths := map[string]bool{}
	add := func(prefix, names, suffix string) {
		for name := range strings.FieldsSeq(names) {
			paths[prefix+name+suffix] = true
		}
	}
	for _, state := range []string{"current.", "spares_down.", "failure.", "plan."} {
		add(state, releasedInAState, "")
		add(state+"classes.*.", releasedInAClass, "")
	}
	for _, part := range []string{".value", ".low", ".high", ".agrees", ".imprecise"} {
		add("simulated.", releasedSimulated, part)
	}
	add("", releasedOthers, "")
	return paths
}()

func (c *Column) isReleased() bool {
	path := slices.Clone(c.Path)
	switch {
	case path[0] == "columns" || path[0] == "swept":
		return true
	case len(path) > 2 && (path[1] == "classes" || path[1] == "whole"):
		path[2] = "*"
	}
	return releasedPaths[strings.Join(path, ".")]
}

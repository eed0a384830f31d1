package inspect

import (
	"fmt"
	"testing"
	"time"
)

func TestPeriodsUnderManyHeaders(t *testing.T) {
	// 95 × 900 MB in a quarter of an hour are 760 Mbit/s.
	for header, period := range map[string]string{
		"Granularity Period (Minute)": "15", "Duration (msec)": "900000", "Duration (milliseconds)": "900000", "Period (hr)": "0.25",
		"Duration": "00:15:00", "Duration (hh:mm:ss)": "00:15:00", "TimeGrain": "PT15M",
		"Sample length (s)": "900", "Window (s)": "900", "delta_t (s)": "900", "Acct-Session-Time (s)": "900",
	} {
		t.Run(header, func(t *testing.T) {
			export := timed("time,"+header+",volume (MB)", 100, time.Hour, func(i int) string { return fmt.Sprint("@,", period, ",", 900*level(i)) })
			wantLines(t, inspected(t, Options{}, file{"x.csv", export}), "760 Mbit/s 800 Mbit/s")
		})
	}
}

func TestSwitchedTimesThatNeverOverlapArePeriods(t *testing.T) {
	export := "first_switched,last_switched,in_bytes\n"
	for hour := range 24 {
		export += fmt.Sprintf("2026-05-18 %02[1]d:00:00,2026-05-18 %02[1]d:15:00,45000000000\n", hour)
	}
	wantLines(t, inspected(t, Options{}, file{"x.csv", export}), "400 Mbit/s 400 Mbit/s")
}

func TestARangeShorterThanTheStepIsNoted(t *testing.T) {
	for end, want := range map[string]string{"15:00": "a range of 15 min", "59:59": "!a range of"} {
		export := "Time,volume (MB)\n"
		for hour := range 24 {
			export += fmt.Sprintf("2026-05-18 %02[1]d:00:00 - %02[1]d:%s,4500\n", hour, end)
		}
		wantLines(t, inspected(t, Options{}, file{"x.csv", export}), want)
	}
}

func TestAnIntervalBesideDatesIsTheTimeOfDay(t *testing.T) {
	export := "Date,Interval,volume (MB)\n"
	for hour := range 24 {
		export += fmt.Sprintf("2026-05-18,%02d:00:00,4500\n", hour)
	}
	wantLines(t, inspected(t, Options{}, file{"x.csv", export}), "step 1 h", "10 Mbit/s 10 Mbit/s")
}

func TestSamplingUnderManyHeaders(t *testing.T) {
	for _, header := range []string{"Sampling rate (1:N)", "Sampling (1 in N)", "Sample Multiplier", "sflow_sampling", "samplingPacketInterval", "meanSkipCount"} {
		t.Run(header, func(t *testing.T) {
			export := hours("time,"+header+",volume (MB)", "@,100,%d")
			wantLines(t, inspected(t, Options{}, file{"x.csv", export}), "Still to set, below: measured.sampling", "!p95")
		})
	}
}

func TestAColumnThatNamesTheStatistic(t *testing.T) {
	for statistic, want := range map[string]string{"Average": "Still to set, below: measured.interval", "Sum": "21.1 Mbit/s"} {
		export := hours("time,Statistic,Value,Unit", "@,"+statistic+",%d00000000,Bytes")
		wantLines(t, inspected(t, Options{}, file{"x.csv", export}), want)
	}
}

func TestRowsOutOfService(t *testing.T) {
	for _, c := range []struct{ header, live, idle string }{
		{"Status", "Active", "Offered"}, {"Status", "Active", "Not active"}, {"Status", "Active", "Expired"},
		{"deleted", "0", "1"}, {"Disabled", "false", "true"},
	} {
		links := fmt.Sprintf("Name,%s,Capacity (Mbps),Traffic (Mbps)\na,%s,100,4\nb,%s,100,4\n", c.header, c.live, c.idle)
		wantLines(t, inspected(t, Options{}, file{"x.csv", links}), fmt.Sprintf("says %q in 1 row", c.idle), fmt.Sprintf("# where.%s = %q", c.header, c.live))
	}
}

func TestADurationBesideDatesIsALength(t *testing.T) {
	export := "Date,Duration,volume (MB)\n"
	for day := 13; day < 28; day++ {
		export += fmt.Sprintf("2026-05-%d,12:00:00,54000\n", day)
	}
	wantLines(t, inspected(t, Options{}, file{"x.csv", export}), "10 Mbit/s 10 Mbit/s")
}

func TestAnUnusedUpstreamSpeedIsNamed(t *testing.T) {
	links := "Name,Capacity (Mbps),Upstream speed (Mbps),Peak in (Mbps),Peak out (Mbps)\na,500,20,150,19\nb,100,,1,1\n"
	wantLines(t, inspected(t, Options{}, file{"x.csv", links}), `set columns.capacity = ["Capacity (Mbps)", "Upstream speed (Mbps)"]`)
}

func TestManyEqualVolumesGetANote(t *testing.T) {
	for header, want := range map[string]string{"volume (MB)": "set measured.sum = true", "Mbps": "!measured.sum"} {
		wantLines(t, inspected(t, Options{}, file{"x.csv", hours("time,"+header, "@,%[1]d\n@,%[1]d")}), want)
	}
}

package series

import (
	"strings"
	"testing"
	"time"

	"github.com/dimension/dimension/internal/table"
)

// FuzzRoles checks that no mix of columns and keys panics, or gives a traffic that is no number.
func FuzzRoles(f *testing.F) {
	for header, cells := range map[string]string{
		"value,unit,status": "#,Mbps,up", "period,volume (MB)": "300,#", "end,volume (MB)": "2026-03-17 00:00,#",
		"sampling rate,source,bytes (B)": "1:100,a,#", "x,x(RAW)": "# Mbit/s,#000000", "To,duration (s),volume (MB)": "00:05,9,#",
	} {
		for keys := range 5 {
			f.Add(export(header, 6, poll, func(i int) string { return strings.ReplaceAll(cells, "#", samples(i)) }), uint8(1)<<keys)
		}
	}
	f.Fuzz(func(t *testing.T, content string, keys uint8) {
		spec := Spec{Sum: keys&1 > 0}
		if keys&2 > 0 {
			spec.Sampling.Column = "sampling rate"
		}
		if keys&4 > 0 {
			spec.End, spec.Interval = []string{"end", "duration"}[keys>>7], 24*time.Hour
		}
		if keys&8 > 0 {
			spec.Where = []table.Condition{{Column: "status", Values: []string{"up"}}}
		}
		if s, err := review(sourceOf(spec, Limits{}, content), 0); err == nil && !(s.Traffic >= 0) {
			t.Errorf("the traffic is %v", s.Traffic)
		}
	})
}

package formats

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dimension/dimension/internal/check"
)

func TestWhatRRDToolWrites(t *testing.T) {
	program, folder := check.Tool(t, "rrdtool"), t.TempDir()
	rrdtool := func(arguments string) string {
		command := exec.Command(program, strings.Fields(arguments)...)
		command.Dir, command.Stderr = folder, t.Output()
		return string(check.Must(command.Output()))
	}
	const start, step, count = 1779062400, 300, 500
	rrdtool(fmt.Sprintf("create t.rrd --start %d --step %d DS:in:GAUGE:600:0:U DS:out:GAUGE:600:0:U RRA:AVERAGE:0.5:1:900", start, step))
	random, updates := check.Seeded(1), "update t.rrd"
	var want []string
	for i := 1; i <= count; i++ {
		at, in, out := start+step*i, random.IntN(1e8), random.IntN(1e8)
		written, read := fmt.Sprint(out), fmt.Sprint(8*float64(out), " bit/s")
		if random.OneIn(10) {
			written, read = "U", "gap"
		}
		updates += fmt.Sprintf(" %d:%d:%s", at, in, written)
		want = append(want, fmt.Sprintf("%s|%v bit/s|%s", time.Unix(int64(at), 0).UTC().Format("01-02T15:04:05"), 8*float64(in), read))
	}
	rrdtool(updates)

	period := fmt.Sprintf(" --start %d --end %d ", start, start+step*count)
	xport := "xport --maxrows 1000 --step 300" + period + "DEF:a=t.rrd:in:AVERAGE DEF:b=t.rrd:out:AVERAGE XPORT:a:in XPORT:b:out"
	for _, arguments := range []string{
		"fetch t.rrd AVERAGE" + period, xport, xport + " --showtime --enumds", xport + " --json", xport + " --json --showtime",
	} {
		got, err := read(rrdtool(arguments), "B/s")
		got = slices.DeleteFunc(got, func(row string) bool { return strings.HasSuffix(row, "gap|gap") }) // past the last update
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %d rows from %q, and %v", arguments, len(got), got[:min(len(got), 1)], err)
		}
	}
	if _, err := open(rrdtool("dump t.rrd")); err == nil || !strings.Contains(err.Error(), "xport") {
		t.Errorf("a dump: got %v", err)
	}
}

package formats

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
)

// mrtgHeaders answer to the numbers that any table without a header has.
var mrtgHeaders = []string{"column 1 (time)", "column 2 (mean in)", "column 3 (mean out)", "column 4 (most in)", "column 5 (most out)"}

// pollRows is the number of rows, after the counters, that stand at the times of polls and not on the clock's steps.
const pollRows = 2

func mrtgTime(r *table.Row) int64 {
	seconds, _ := strconv.ParseInt(r.Cells[0].Text, 10, 64)
	return seconds
}

// isMRTG knows a log by its first line, of a time and two counters, above rows of five numbers that go back in time.
func isMRTG(f *table.File) bool {
	if len(f.Head) < 3 || len(f.Head[0].Cells) != 3 {
		return false
	}
	for i := range f.Head[:3] {
		r := &f.Head[i]
		if mrtgTime(r) < 1e8 || mrtgTime(r) > 1e10 || i > 0 && (len(r.Cells) != 5 || mrtgTime(r) > mrtgTime(&f.Head[i-1])) {
			return false
		}
	}
	return true
}

func readMRTG(log *table.File) (*Export, error) {
	step := mrtgStep(log.Head[1:])
	last, coarser, zeros, err := lastFineRow(log, step)
	if err != nil {
		return nil, err
	}
	f, err := log.Reshaped(mrtgHeaders, func(yield rowFunc) error {
		return eachRow(log, func(r *table.Row) (bool, error) {
			return r.Line == log.Head[0].Line || r.Line <= last && yield(r.Line, r.Cells), nil
		})
	})
	if err != nil {
		return nil, err
	}
	for column := 1; column < len(mrtgHeaders); column++ {
		f.Define(column, table.Definition{Unit: "B/s", Source: "MRTG"})
	}
	layout := Layout{Time: mrtgHeaders[:1], Traffic: mrtgHeaders[1:3], Step: time.Duration(step) * time.Second}
	if coarser > 0 {
		layout.Facts = []string{fmt.Sprintf("left out, as means over longer times that hide the peaks: %d older rows", coarser)}
	}
	if zeros > 0 {
		layout.Facts = append(layout.Facts, "left out, as zeros from before the log began: "+phrase.Counted(zeros, "row"))
	}
	return &Export{f, layout}, nil
}

// mrtgStep is the median of the first gaps between rows on the clock's steps, in seconds.
func mrtgStep(rows []table.Row) int64 {
	var gaps []int64
	for i := pollRows + 1; i < min(len(rows), 20); i++ {
		if gap := mrtgTime(&rows[i-1]) - mrtgTime(&rows[i]); gap > 0 && gap < 1e6 {
			gaps = append(gaps, gap)
		}
	}
	if len(gaps) == 0 {
		return 300
	}
	slices.Sort(gaps)
	return gaps[(len(gaps)-1)/2]
}

// lastFineRow returns the line of the oldest row that counts, and how many are coarser or empty. A row is the mean
// since the time of the next. MRTG fills a new log with zeros, so those at the old end are no samples.
func lastFineRow(log *table.File, step int64) (last, coarser, zeros int, err error) {
	var count, fine, previousLine, busy int
	var previousTime int64
	ended := false
	err = eachRow(log, func(r *table.Row) (bool, error) {
		count++
		if count == 1 {
			return true, nil
		}
		if len(r.Cells) != len(mrtgHeaders) || mrtgTime(r) == 0 {
			return false, table.Faultf(r.Line, "a row of an MRTG log has a time and four numbers, and this has not; copy the log again")
		}
		ended = ended || count > pollRows+2 && previousTime-mrtgTime(r) > step*3/2
		if !ended {
			fine = previousLine
		}
		if r.Cells[1].Text != "0" || r.Cells[2].Text != "0" {
			busy, zeros = r.Line, -1
		}
		zeros++
		if ended {
			coarser++
		}
		previousLine, previousTime = r.Line, mrtgTime(r)
		return true, nil
	})
	if !ended {
		fine = previousLine
	}
	if err == nil && busy == 0 {
		err = errors.New("the MRTG log holds only zeros, as a new one does; check that MRTG reaches the device")
	}
	return min(fine, busy), max(coarser-zeros, 0), zeros, err
}

package table

import (
	"errors"
	"slices"
	"strconv"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

func TestRowsAheadAreTheRows(t *testing.T) {
	const count = 30_000
	broken := errors.New("cut short")
	scanned := 0 // shared by all scans, so the race detector sees any two that run at once
	f := check.Must(New("t", "made", []string{"a", "b"}, func(yield func(int, []Cell) bool) error {
		cells := make([]Cell, 2)
		for line := 1; line <= count; line++ {
			scanned++
			cells[0].Text, cells[1].Text = strconv.Itoa(line), strconv.Itoa(-line)
			if !yield(line, cells) {
				return nil
			}
		}
		return broken
	}))
	read := 0
	var last error
	for row, err := range f.RowsAhead() {
		if err != nil {
			last = err
			continue
		}
		read++
		if read%7000 == 1 { // a second scan amid the first
			for range f.Rows() {
				break
			}
		}
		if want := []Cell{{Text: strconv.Itoa(read)}, {Text: strconv.Itoa(-read)}}; row.Line != read || !slices.Equal(row.Cells, want) {
			t.Fatalf("row %d is %v", read, row)
		}
	}
	if read != count || !errors.Is(last, broken) {
		t.Errorf("read %d rows, and then %v", read, last)
	}

	scanned = 0
	for range f.RowsAhead() {
		break
	}
	if scanned >= count {
		t.Errorf("%d rows were scanned for one", scanned)
	}
}

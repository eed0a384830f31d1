package table

import (
	"iter"
	"sync"
)

// A batch is consecutive rows, with cells of their own, and any error that ended them.
type batch struct {
	rows  []Row
	cells []Cell
	bytes int
	err   error
}

const batchBytes = 256 << 10

func (b *batch) add(r *Row) {
	const cellBytes = 32
	start := len(b.cells)
	b.cells = append(b.cells, r.Cells...)
	b.rows = append(b.rows, Row{r.Line, b.cells[start:len(b.cells):len(b.cells)], r.AfterBlank})
	for i := range r.Cells {
		b.bytes += cellBytes + len(r.Cells[i].Text)
	}
}

// batches yields two in turn, so that one stays valid while the next is filled.
func (f *File) batches(yield func(*batch) bool) {
	filling, spare := new(batch), new(batch)
	for row, err := range f.scanRows {
		if err != nil {
			filling.err = err
			break
		}
		filling.add(row)
		if filling.bytes < batchBytes {
			continue
		}
		if !yield(filling) {
			return
		}
		filling, spare = spare, filling
		*filling = batch{rows: filling.rows[:0], cells: filling.cells[:0]}
	}
	yield(filling)
}

// RowsAhead is Rows for a long table: another goroutine parses the next rows while the caller works on these.
func (f *File) RowsAhead() iter.Seq2[*Row, error] {
	return func(yield func(*Row, error) bool) {
		next, stop := iter.Pull(f.batches)
		defer stop()
		f.ahead = new(sync.WaitGroup)
		defer f.awaitAhead()
		for current, _ := next(); current != nil; {
			var following *batch
			f.ahead.Go(func() { following, _ = next() })
			for i := range current.rows {
				if !yield(&current.rows[i], nil) {
					return
				}
			}
			if current.err != nil {
				yield(nil, current.err)
				return
			}
			f.awaitAhead()
			current = following
		}
	}
}

// awaitAhead returns once no other goroutine is using the format. A caller may need it between two rows, as when a
// doubtful cell has its whole column surveyed.
func (f *File) awaitAhead() {
	if f.ahead != nil {
		f.ahead.Wait()
	}
}

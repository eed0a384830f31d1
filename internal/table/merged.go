package table

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
)

const maxMerges = 1_000_000

// A merge is a cell that spans rows. Only the first holds its value.
type merge struct{ column, first, last int }

var mergeTag = regexp.MustCompile(`^(?:\w+:)?mergeCell\s[^>]*?ref=["']([A-Z]+)(\d+):[A-Z]+(\d+)`)

// readMerges lists the sheet's merges from the top down. They come after the rows, which are too slow to decode twice.
func (w *workbook) readMerges() error {
	if w.parts[w.part] == nil {
		return nil // the scan will say so
	}
	part, err := w.parts[w.part].Open()
	if err != nil {
		return damaged(err)
	}
	defer part.Close()
	for tags := bufio.NewReaderSize(part, maxLine); err == nil; {
		var tag []byte
		if tag, err = tags.ReadSlice('<'); len(tag) < 20 || !bytes.Contains(tag[:20], []byte("mergeCell")) {
			continue
		}
		if match := mergeTag.FindStringSubmatch(string(tag)); match != nil {
			first, _ := strconv.Atoi(match[2])
			last, _ := strconv.Atoi(match[3])
			if column := columnOf(match[1], 0); last > first && column < maxColumns {
				w.merges = append(w.merges, merge{column, first, last})
			}
		}
		if len(w.merges) > maxMerges {
			return errors.New("it has more than a million merged cells, which is the limit; unmerge them")
		}
	}
	if err != io.EOF && err != bufio.ErrBufferFull { // the scan names a cell that is too long
		return damaged(err)
	}
	slices.SortFunc(w.merges, func(a, b merge) int { return cmp.Compare(a.first, b.first) })
	return nil
}

// A mergeFiller repeats each merged cell in the rows that it spans.
type mergeFiller struct {
	ahead []merge
	open  map[int]openMerge // by column
}

type openMerge struct {
	cell Cell
	last int
}

func (m *mergeFiller) fill(line int, cells []Cell) []Cell {
	row := Row{Cells: cells}
	for ; len(m.ahead) > 0 && m.ahead[0].first <= line; m.ahead = m.ahead[1:] {
		if next := m.ahead[0]; next.first == line {
			cell := row.At(next.column)
			cell.merged = true
			m.open[next.column] = openMerge{cell, next.last}
		}
	}
	if len(m.open) == 0 || row.Filled() == 0 {
		return cells
	}
	for column, o := range m.open {
		if o.last < line {
			delete(m.open, column)
		} else if row.At(column).Text == "" {
			cells = append(cells, make([]Cell, max(column+1-len(cells), 0))...)
			cells[column] = o.cell
		}
	}
	return cells
}

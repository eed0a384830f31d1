package nettables

import (
	"errors"
	"slices"

	"github.com/dimension/dimension/internal/table"
)

var timeNames = []string{Time, "timestamp", "datetime", "date time", "date"}

// times prepares to read the table's times, from one column or from a date and a clock. It is nil if there are none.
func (r *reader) times(format Format) (*table.Times, error) {
	index, err := r.find(timeNames...)
	if index < 0 {
		return nil, err
	}
	date, err := r.find("date", "day")
	if err != nil {
		return nil, err
	}
	isClock := func(row table.Row) bool { return row.At(index).IsClock() }
	if date >= 0 && date != index && slices.ContainsFunc(r.Head, isClock) {
		return r.Times(date, index, format.Order, format.OrderKey), nil
	}
	if hour, _ := r.find("hour"); date == index && hour >= 0 {
		return r.Times(date, hour, format.Order, format.OrderKey), nil
	}
	return r.Times(index, -1, format.Order, format.OrderKey), nil
}

func readTime(times *table.Times, row *table.Row) (table.Moment, error) {
	moment, err := times.Read(row)
	if errors.Is(err, table.ErrNoTime) {
		return moment, errors.New("its time is missing or cannot be read; write it as in 2026-05-04 13:00")
	}
	return moment, err
}

// Package formats reads what monitoring tools export. Each format is recognised by its content and presented as a
// table, with what its definition says about units, times and columns.
package formats

import (
	"time"

	"github.com/dimension/dimension/internal/table"
)

// An Export is a table of samples. Its Headers are nil if it is a plain table, whose header is still to be found.
type Export struct {
	*table.File
	Layout
}

// A Layout is what a format says about its table.
type Layout struct {
	Tool string // "MRTG log"; empty for a plain table

	// The columns to use where the scenario names none. Rows that have an End are flow records.
	Time, Traffic, By []string
	End               string

	Labels    []string      // columns that name series, and so hold neither traffic nor times
	StampsEnd bool          // a time marks the end of its interval
	Step      time.Duration // if the file states it

	Notes []string // what makes a verdict mislead, such as partial data
	Facts []string // what was left out or assumed
}

// Format says in words how the file was read.
func (x *Export) Format() string {
	if x.Tool == "" {
		return x.File.Format()
	}
	return x.File.Format() + " (" + x.Tool + ")"
}

// A format is read either from the text, if it is no table, or from the table that the text or workbook holds. Its
// function returns nil for a file of another format.
type format struct {
	tool      string
	fromText  func(*table.Content) (*Export, error)
	fromTable func(*table.Content, *table.File) (*Export, error)
}

var formats = []format{}

// Open recognises an export and reads its first rows. A sheet is needed only in a workbook that has several with data.
func Open(source table.Source, name, sheet string) (*Export, error) {
	content, err := table.Unpack(source, name)
	if err != nil {
		return nil, err
	}
	var plain *table.File
	for _, f := range formats {
		_ = f
	}
	plain, err = content.Table(sheet)
	if err != nil {
		return nil, err
	}
	plain.Monitored = true
	return &Export{File: plain}, nil
}

package scenarios

import (
	"strings"

	"github.com/dimension/dimension/scenarios/internal/fault"
)

// A Fault is one thing wrong with the input.
type Fault struct {
	File       string // with the row or column, in a table
	Line       int    // 0 if the fault has none
	Key        string
	Cause, Fix string
}

func (f Fault) Error() string { return fault.Fault(f).Error() }

// Faults is all that is wrong with the input.
type Faults []Fault

func (f Faults) Error() string {
	lines := make([]string, len(f))
	for i, each := range f {
		lines[i] = each.Error()
	}
	return strings.Join(lines, "\n")
}

func exported(faults []fault.Fault) Faults {
	all := make(Faults, len(faults))
	for i, f := range faults {
		all[i] = Fault(f)
	}
	return all
}

// Package series reads samples over time out of monitoring exports, cleans and doubts them, and reduces each series to
// the traffic to plan for. It knows no scenario, but its messages name the measured.* key that settles a doubt.
package series

import (
	"time"

	"github.com/dimension/dimension/internal/table"
)

// An Export is a monitoring file, or a server's answer, as a table with what its format defines. Every format is
// presented so, which leaves one way to choose columns, settle units and doubt samples.
type Export struct {
	// File has its Headers set if the format gives them. Otherwise they are looked for above the first samples.
	*table.File

	Format      string // its name; empty for a plain table
	StampsAtEnd bool   // a time marks the end of its sample's interval

	// The usual columns, which count where the Spec names none.
	Time, Traffic, By []string
	End, Direction    string

	Labels   []string       // columns that tell series apart
	Ignored  []string       // columns that are never a time, the traffic or a label
	Units    map[int]string // of columns, where the format defines them
	Interval time.Duration  // that a volume covers, if it is stated

	Facts []string // what was assumed or left out in reading it
	Notes []string // what puts every figure from it in doubt, such as a partial answer
}

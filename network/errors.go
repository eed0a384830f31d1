package network

import (
	"errors"
	"fmt"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

// What can be wrong with a node, a link or a demand. Each comes wrapped in an error that says which one.
var (
	ErrRepeatedName = errors.New("the name is used twice")
	ErrUnknownNode  = errors.New("there is no such node")
	ErrSelfLoop     = errors.New("it joins a node to itself")
	ErrMetric       = errors.New("the metric must be above zero, and finite")
	ErrMetricRange  = errors.New("the metric is over a billion times the least, which would count for nothing")
	ErrCapacity     = errors.New("the capacity must be zero or more, and finite")
	ErrDelay        = errors.New("the delay must be zero or more, and finite")
	ErrFailover     = errors.New("its failover must be other nodes, each named once")
	ErrOpposite     = errors.New("it is one of several parallel rows, and its opposite row cannot be told")
	ErrTwoLANs      = errors.New("it joins two LANs")
	ErrTraffic      = errors.New("the traffic must be zero or more, and finite")
	ErrGrowth       = errors.New("the growth must be above -100% and at most 10,000% a year")
	ErrSample       = errors.New("the sample is outside the series")
	ErrNoPath       = errors.New("there is no path, even with every link up")
)

// A NodeError is a fault in the node at Index.
type NodeError struct {
	Index int
	Name  string
	Err   error
}

func (e *NodeError) Error() string { return fmt.Sprintf("node %q: %v", e.Name, e.Err) }
func (e *NodeError) Unwrap() error { return e.Err }

// A LinkError is a fault in the link at Index.
type LinkError struct {
	Index int
	Name  string
	Err   error
}

func (e *LinkError) Error() string { return fmt.Sprintf("link %q: %v", e.Name, e.Err) }
func (e *LinkError) Unwrap() error { return e.Err }

// A DemandError is a fault in the demand at Index.
type DemandError struct {
	Index int
	Name  string // "A > B"
	Err   error
}

func (e *DemandError) Error() string { return fmt.Sprintf("demand %s: %v", e.Name, e.Err) }
func (e *DemandError) Unwrap() error { return e.Err }

// A LimitError refuses a job that is too large.
type LimitError struct {
	What        string // what there is too much of
	Size, Limit int64
	Hint        string // how to make the job smaller; may be empty
}

func (e *LimitError) Error() string {
	text := message.NewPrinter(language.English).Sprintf("too many %s: %d, and the limit is %d", e.What, e.Size, e.Limit)
	if e.Hint != "" {
		text += "; " + e.Hint
	}
	return text
}

func tooMany(what string, size, limit int) *LimitError {
	return &LimitError{What: what, Size: int64(size), Limit: int64(limit)}
}

// tooSlow words steps of work as time, which is what they stand for.
func tooSlow(job string, steps int64, hint string) *LimitError {
	const stepsPerSecond = 1e9
	what := "seconds of work on one core for " + job + ", at a guess"
	return &LimitError{what, (steps-1)/stepsPerSecond + 1, MaxWork / stepsPerSecond, hint}
}

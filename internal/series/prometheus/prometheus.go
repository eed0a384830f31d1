// Package prometheus reads samples from a server that speaks the Prometheus query API, as VictoriaMetrics and Thanos do.
//
// It contacts the given address and no other: it uses no proxy, and follows no redirect that leaves the server.
package prometheus

import (
	"bytes"
	"cmp"
	"compress/flate"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"time"

	"github.com/dimension/dimension/internal/series/formats"
)

const (
	pageSteps  = 10_000 // a server refuses more than 11,000
	maxSteps   = 10_000_000
	maxBytes   = 1 << 30  // of one answer, and of all as they are held
	plainBytes = 64 << 20 // that are held as they came; the rest are packed

	// defaultTimeout lets a server reach its own limit of 2 minutes first, so that it can say so.
	defaultTimeout = 130 * time.Second
)

// A Query asks for the values of an expression at each Step of the Range that finishes at End.
type Query struct {
	URL      string // of the server, perhaps with a path, a user and a password
	Query    string // in PromQL
	TokenEnv string // the environment variable that holds a bearer token, if one is needed
	Tenant   string // for a server that has several

	Range, Step time.Duration
	End         time.Time     // the last whole step before now if zero
	Timeout     time.Duration // for one request; 130 s if zero
}

// Fetch returns all the samples or an error, never the pages that came before a failure. No error or note holds the
// token or the password.
func (q Query) Fetch(ctx context.Context) (*formats.Export, error) {
	if err := q.checkTimes(); err != nil {
		return nil, fmt.Errorf("%s: %w", q.Name(), err)
	}
	s, err := q.connect()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", q.Name(), err)
	}
	defer s.client.CloseIdleConnections()

	// The API's times are in milliseconds. Whole ones keep every page on one grid.
	step := q.Step.Round(time.Millisecond)
	// On the step's own grid, no sample lies across two hours, and runs within a step agree.
	end := cmp.Or(q.End, time.UnixMilli(time.Now().UnixMilli()/step.Milliseconds()*step.Milliseconds())).Truncate(time.Millisecond)
	first := end.Add(step - q.Range.Round(time.Millisecond))
	answers := formats.Answers{Hide: s.hide}
	for start, most := first, int64(pageSteps); !start.After(end); {
		steps := min(int64(end.Sub(start)/step), most-1)
		last := start.Add(time.Duration(steps) * step)
		err := s.page(ctx, &answers, map[string]string{
			"query": q.Query, "start": seconds(start.UnixMilli()), "end": seconds(last.UnixMilli()), "step": seconds(step.Milliseconds()),
		})
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if failure, reported := errors.AsType[*formats.ServerError](err); reported && steps > 0 && tooLarge.MatchString(failure.Words) {
			most = (steps + 2) / 2
			continue
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %s", q.Name(), s.hide(err.Error()))
		}
		start = last.Add(step)
	}
	x, err := answers.Export(q.Name())
	if err != nil {
		return nil, err
	}
	x.Step = step
	x.Facts = append(x.Facts, fmt.Sprintf("asked for %s, from %s to %s", q.Query, clock(first), clock(end)))
	from, to := time.UnixMilli(int64(1e3*answers.First)), time.UnixMilli(int64(1e3*answers.Last))
	// A rate needs a step or two of readings before it has a value.
	if lacking := from.Sub(first) + end.Sub(to); lacking > max(q.Range/20, 2*step) {
		x.Notes = append(x.Notes, fmt.Sprintf("the server has samples only from %s to %s, of the range asked for from %s to %s",
			clock(from), clock(to), clock(first), clock(end)))
	}
	return x, nil
}

// tooLarge matches how Prometheus, Thanos, Mimir and VictoriaMetrics refuse a query that a shorter range would let pass.
var tooLarge = regexp.MustCompile(`(?i)too many samples|maxSamplesPer|maxPointsPer|maximum resolution|maximum number of (samples|chunks)|exceeded (samples|chunks) limit`)

func (q Query) checkTimes() error {
	switch {
	case q.Step < time.Millisecond:
		return errors.New(`the step is under a millisecond; give one such as "5 min"`)
	case q.Range < q.Step:
		return errors.New(`the range is shorter than the step; give one such as "7 days"`)
	case q.Range/q.Step > maxSteps:
		return errors.New("the range has more than 10 million steps, which is the limit; lengthen the step")
	}
	return nil
}

func seconds(milliseconds int64) string {
	return strconv.FormatFloat(float64(milliseconds)/1e3, 'f', -1, 64)
}

func clock(t time.Time) string { return t.UTC().Format("2006-01-02 15:04 UTC") }

// page asks for one stretch of the range, and adds it to the answers.
func (s *server) page(ctx context.Context, answers *formats.Answers, parameters map[string]string) error {
	status, body, err := s.ask(ctx, parameters)
	if err != nil {
		return err
	}
	if !bytes.HasPrefix(bytes.TrimSpace(body), []byte("{")) {
		return s.notAnAnswer(status, body)
	}
	open, err := s.hold(body)
	if err != nil {
		return err
	}
	err = answers.Add(open)
	if failure, reported := errors.AsType[*formats.ServerError](err); reported {
		return fmt.Errorf("%w%s", failure, s.advice(status))
	}
	if status != 200 || !bytes.Contains(body, []byte(`"result"`)) && err == nil {
		return s.notAnAnswer(status, body)
	}
	if err != nil {
		return fmt.Errorf("the server's answer cannot be read: %w", err)
	}
	return nil
}

// hold keeps an answer, to be read again. A month of some thousand ports is gigabytes of JSON, and far less packed.
func (s *server) hold(body []byte) (open func() io.Reader, err error) {
	if s.held+len(body) <= plainBytes {
		s.held += len(body)
		return func() io.Reader { return bytes.NewReader(body) }, nil
	}
	var packed bytes.Buffer
	w, _ := flate.NewWriter(&packed, flate.BestSpeed) // the level is valid, and a Buffer takes all
	w.Write(body)
	w.Close()
	kept := bytes.Clone(packed.Bytes())
	if s.held += len(kept); s.held > maxBytes {
		return nil, errTooMuch
	}
	return func() io.Reader { return flate.NewReader(bytes.NewReader(kept)) }, nil
}

var errTooMuch = errors.New("the answers pass 1 GiB, which is the limit; narrow the query, or lengthen the step")
